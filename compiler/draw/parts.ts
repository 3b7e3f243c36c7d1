// The parts of a sheet, with what the viewer needs to bring them to life.
import type { Cell } from "../cells/cell.ts";
import { CELL_KINDS } from "../cells/kinds.ts";
import { ones } from "../logic.ts";
import { ONE } from "../nets.ts";
import type { Arrangement } from "./arrange.ts";
import type { Part, Pin, View } from "./diagram.ts";
import { moved } from "./geometry.ts";
import { guardsOf } from "./guards.ts";
import { armingNets } from "./roles.ts";
import type { Drawing } from "./sheet.ts";
import { netsAt, pathAt, placeAt, type Site } from "./site.ts";
import type { Port, Unit } from "./units.ts";

function conditionOf({ ways, enable }: Port, unit: Unit, site: Site): Pin["when"] {
  const select = unit.inputs.find(({ use }) => use === "select");
  if (ways && select) return { nets: netsAt(site, select.nets), values: ways };
  if (enable === undefined || enable === ONE) return undefined;
  const [net] = netsAt(site, [enable]);
  const nets = site.outer || unit.symbol === "tri" ? [net] : armingNets(site.netlist, net);
  return nets.length > 0 ? { nets, values: [ones(nets.length)] } : undefined;
}

function guardsBeyond({ nets }: Port, unit: Unit, site: Site): Pin["guards"] {
  const { netlist, scope, outer } = site;
  if (outer || unit.opened || unit.copies) return undefined;
  if (unit.symbol === "out") return scope.parent && guardsOf(netlist, netsAt(site, nets), scope, "outside");
  const inner = unit.family === "module" ? scope.children.find(({ name }) => name === unit.name) : undefined;
  return inner && guardsOf(netlist, netsAt(site, nets), inner, "inside");
}

/** The cell behind a unit, if the simulator has it and it has no state. */
function timedCell({ cell }: Unit, { netlist, scope, outer }: Site, { delays }: Drawing): Cell | undefined {
  if (cell === undefined || outer) return undefined;
  const index = scope.firstCell + cell;
  const found = netlist.cells.at(index);
  if (!CELL_KINDS[found.kind].evaluate) return undefined;
  const inputs = found.inputs.map((nets) => [...nets]);
  return { ...found, inputs, rise: delays.rise[index], fall: delays.fall[index] };
}

function holdsState({ family, name, copies }: Unit, { scope }: Site): boolean {
  if (family !== "module") return family === "storage";
  const first = copies ? name.slice(0, -1) : name;
  const definitions = new Set(scope.definition.instances.flatMap((one) => (one.name === first ? one.definition : [])));
  for (const { cells, instances } of definitions) {
    for (let cell = 0; cell < cells.count; cell++) if (!CELL_KINDS[cells.kind(cell)].evaluate) return true;
    for (const { definition } of instances) definitions.add(definition);
  }
  return false;
}

function insideOf(unit: Unit, site: Site, view: View): View | undefined {
  const { hideClocks, radix, open = [] } = view;
  const id = pathAt(site, unit.name);
  if (unit.leadsTo !== undefined) return { ...view, focus: pathAt(site, unit.leadsTo), cone: true };
  if (unit.holds === "units") return { ...view, open: [...open, id] };
  return unit.holds && { path: id, hideClocks, radix };
}

export function partsOf({ footprints, layout }: Arrangement, site: Site, drawing: Drawing): Part[] {
  const taken = new Set<string>();
  return footprints.map(({ unit, shape, origin }, i) => {
    const corner = moved(origin, layout.blocks[i]);
    // A port often has the name of the part that drives it.
    const isPort = unit.symbol === "boundary" || unit.symbol === "out";
    let id = pathAt(site, isPort ? `${unit.name}$port` : unit.name);
    while (taken.has(id)) id += "'";
    taken.add(id);
    const pin = (port: Port, { x, y }: Pick<Pin, "x" | "y">): Pin => {
      return { ...moved({ x, y }, corner), name: port.name, use: port.use, nets: netsAt(site, port.nets) };
    };
    return {
      ...corner,
      id,
      about: unit.about,
      family: unit.family,
      width: shape.width,
      height: shape.height,
      outline: shape.outline,
      detail: shape.detail,
      labels: shape.labels.map((label) => moved(label, corner)),
      inputs: unit.inputs.map((port, k) => ({
        ...pin(port, shape.inputs[k]),
        when: conditionOf(port, unit, site),
        guards: guardsBeyond(port, unit, site),
        through: shape.inputs[k].through,
      })),
      outputs: unit.outputs.map((port, k) => pin(port, shape.outputs[k])),
      place: placeAt(unit.span),
      inside: insideOf(unit, site, drawing.view),
      opened: unit.holds && (unit.opened ?? false),
      foldsInto: unit.foldsInto && pathAt(site, unit.foldsInto),
      copies: unit.copies,
      sink: unit.outputs.length === 0 || unit.opened || holdsState(unit, site),
      input: site.parent === undefined && unit.symbol === "in" && unit.leadsTo === undefined ? unit.name : undefined,
      cell: unit.opened ? undefined : timedCell(unit, site, drawing),
    };
  });
}
