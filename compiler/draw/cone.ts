// The logic around one net, for modules too large to lay out whole.
import type { Definition } from "../design.ts";
import { FIRST_NET, type Nets } from "../nets.ts";
import type { Names } from "./names.ts";
import { driversAmong, type Port, portUnit, type Unit } from "./units.ts";

const CONE_UNITS = 28;
const MOST_READERS = 6;

/** Stands for a unit that is left out, and leads to its own cone. */
function edge(unit: Unit, port: Port, side: "in" | "out", names: Names): Unit {
  const name = (side === "in" ? names.of(port.nets)[0]?.name : undefined) ?? unit.name;
  const type = names.typeOf(port.nets, port.type);
  const stub = portUnit({ name, nets: port.nets, type, span: unit.span }, side);
  return { ...stub, family: "wiring", about: `${unit.about}, outside this cone`, leadsTo: unit.name };
}

/**
 * The nearest units that `focus` depends on, as far back as registers, and the first of those that read it.
 * `units` includes the definition's ports.
 */
export function coneOf(units: readonly Unit[], focus: Nets, names: Names): Unit[] {
  const drivers = driversAmong(units);
  const roots = new Set(Array.from(focus, (net) => drivers.get(net) ?? []).flat());
  const kept = new Set([...roots].slice(0, CONE_UNITS));
  const edges = new Map<Port, Unit>();
  let size = kept.size;
  for (const unit of kept) {
    for (const net of unit.inputs.flatMap(({ nets }) => [...nets])) {
      const driver = drivers.get(net);
      if (!driver || kept.has(driver)) continue;
      if (driver.symbol === "in" || (driver.family !== "storage" && size++ < CONE_UNITS)) kept.add(driver);
      else {
        const port = driver.outputs.find(({ nets }) => nets.includes(net));
        if (port) edges.set(port, edge(driver, port, "in", names));
      }
    }
  }
  const watched = new Set([...focus].filter((net) => net >= FIRST_NET && kept.has(drivers.get(net) as Unit)));
  const readers: Unit[] = [];
  for (const unit of units) {
    const nets = [...new Set(unit.inputs.flatMap((port) => [...port.nets]))].filter((net) => watched.has(net));
    if (nets.length === 0 || kept.has(unit)) continue;
    const whole = unit.symbol === "out" && nets.length === unit.inputs[0].nets.length;
    if (whole) readers.unshift(unit);
    else readers.push(edge(unit, { name: "", use: "data", nets }, "out", names));
  }
  return [...edges.values(), ...kept, ...readers.slice(0, MOST_READERS)];
}

/** Where a cone starts when none is chosen: at the last output that some logic drives. */
export function usualFocus({ outputs, inputs, cellNames, instances }: Definition): string {
  const given = new Set(inputs.flatMap(({ nets }) => [...nets]));
  const output = outputs.findLast(({ nets }) => nets.some((net) => net >= FIRST_NET && !given.has(net)));
  return output?.name ?? cellNames.at(-1) ?? instances.at(-1)?.name ?? inputs[0]?.name ?? "";
}
