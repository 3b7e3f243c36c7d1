// Measures a diagram's geometry. Each machine's tests can call `illegibleViews` on its netlist.
import ELK from "elkjs/lib/elk.bundled.js";
import { drawDiagram } from "../../compiler/draw/draw.ts";
import { stateMachines } from "../../compiler/draw/state-machine.ts";
import { pathIn } from "../../compiler/netlist.ts";
import { FIRST_NET } from "../../compiler/nets.ts";

const elk = new ELK();

export function draw(netlist, view = {}) {
  return drawDiagram(netlist, { path: "", ...view }, { elk });
}

function overlap(a, b) {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

function holds(outer, inner) {
  const across = outer.x <= inner.x && inner.x + inner.width <= outer.x + outer.width;
  return across && outer.y <= inner.y && inner.y + inner.height <= outer.y + outer.height;
}

function* pairs(things) {
  for (const [i, a] of things.entries()) for (const b of things.slice(i + 1)) yield [a, b];
}

/** Every straight stretch of every wire, once, as a box with no thickness. */
function stretchesOf({ wires }) {
  const stretches = new Map();
  for (const [index, wire] of wires.entries()) {
    for (const { points, from, to } of wire.routes) {
      for (const [i, b] of points.slice(1).entries()) {
        const a = points[i];
        const box = {
          x: Math.min(a.x, b.x),
          y: Math.min(a.y, b.y),
          width: Math.abs(a.x - b.x),
          height: Math.abs(a.y - b.y),
        };
        const ends = [i === 0 && from?.part, i === points.length - 2 && to?.part];
        stretches.set(`${index} ${Object.values(box)} ${ends}`, { ...box, wire, trunk: wire.parent ?? index, ends });
      }
    }
  }
  return [...stretches.values()];
}

function overlaps(diagram) {
  const { parts, wires, frames } = diagram;
  const faults = [];
  const solid = parts.filter(({ outline }) => outline !== "");
  const labels = [...parts, ...wires].flatMap((owner) => owner.labels.map((label) => ({ ...label, owner })));
  labels.push(...frames.map(({ label }) => label));
  const named = (label) => `label "${label.text || `value of ${label.owner.path}`}"`;
  const page = { x: 0, y: 0, width: diagram.width, height: diagram.height };
  for (const thing of [...solid, ...labels])
    if (!holds(page, thing)) faults.push(`${thing.id ?? named(thing)} is off the page`);
  for (const [a, b] of pairs(labels)) if (overlap(a, b)) faults.push(`${named(a)} overlaps ${named(b)}`);
  for (const [a, b] of pairs(solid)) {
    const nested = (a.opened && b.id.startsWith(`${a.id}.`) && holds(a, b)) || (b.opened && holds(b, a));
    if (overlap(a, b) && !nested) faults.push(`${a.id} overlaps ${b.id}`);
  }
  for (const part of solid) {
    for (const frame of frames) {
      if (overlap(frame, part) && !holds(frame, part) && !holds(part, frame)) faults.push(`${part.id} is on a frame`);
    }
    for (const label of labels) {
      const isOwn =
        label.owner === part || (label.style === "value" && parts[label.owner.routes[0].from.part] === part);
      if (overlap(label, part) && !((isOwn || part.opened) && holds(part, label)))
        faults.push(`${named(label)} overlaps ${part.id}`);
    }
  }
  const stretches = stretchesOf(diagram);
  for (const stretch of stretches) {
    const { path } = stretch.wire;
    if (stretch.width > 0 && stretch.height > 0) faults.push(`${path} runs at a slant`);
    if (!holds(page, stretch)) faults.push(`${path} is off the page`);
    for (const label of labels) if (overlap(stretch, label)) faults.push(`${path} runs through ${named(label)}`);
    for (const [index, part] of parts.entries()) {
      const belongs = stretch.ends.includes(index) || (part.opened && holds(part, stretch));
      if (part.outline !== "" && overlap(stretch, part) && !belongs) faults.push(`${path} runs through ${part.id}`);
    }
  }
  for (const [a, b] of pairs(stretches)) {
    // Transitions merge where they share a state.
    const shareState = a.wire.transition?.some((code, end) => code === b.wire.transition[end]);
    if (a.trunk === b.trunk || shareState || (a.width === 0) !== (b.width === 0)) continue;
    const thick = a.width === 0 ? { ...a, x: a.x - 5, width: 10 } : { ...a, y: a.y - 5, height: 10 };
    if (overlap(thick, b)) faults.push(`${a.wire.path} runs along ${b.wire.path}`);
  }
  return faults;
}

/** Each input must be the end of a wire that carries its nets, and each wire must start at what drives them. */
function looseEnds({ parts, wires, register }) {
  if (register) return [];
  const faults = [];
  const touches = (points, pin) => points.some(({ x, y }) => x === pin.x && y === pin.y);
  const arriving = parts.map(({ inputs }) => inputs.map(() => []));
  for (const wire of wires) {
    for (const { from, to, points } of wire.routes) {
      if (to) arriving[to.part][to.pin].push({ wire, points });
      const pin = from && parts[from.part].outputs[from.pin];
      if (pin && parts[from.part].outline !== "" && !touches(points, pin))
        faults.push(`${wire.path} misses its driver`);
      if (pin && !wire.rail && `${pin.nets}` !== `${wire.nets}`) faults.push(`${wire.path} starts at the wrong pin`);
    }
    const carried = [...(wires[wire.parent]?.nets ?? wire.nets), 0, 1, 2, 3];
    if (!wire.nets.every((net) => carried.includes(net))) faults.push(`${wire.path} is not part of its word`);
  }
  for (const [index, part] of parts.entries()) {
    if (part.outline === "") continue;
    for (const [k, pin] of part.inputs.entries()) {
      const own = arriving[index][k].find(
        ({ wire, points }) => `${wire.nets}` === `${pin.nets}` && touches(points, pin),
      );
      const fed = arriving[index][k].some(
        ({ wire, points }) => own && wire === wires[own.wire.parent] && touches(points, own.points[0]),
      );
      if (!own) faults.push(`no wire reaches input ${k} of ${part.id}`);
      else if (!own.wire.routes[0].from && !fed && own.wire.labels.length === 0)
        faults.push(`input ${k} of ${part.id} has no label`);
    }
  }
  return faults;
}

/** What makes a diagram hard to read, in words. A good one gives an empty list. */
export function legibilityFaults(diagram) {
  return [...new Set([...overlaps(diagram), ...looseEnds(diagram)])];
}

/** The connections of the module that a diagram leaves out. Those within a folded table, expression or array do not count. */
export function missingConnections(netlist, { view, parts }) {
  const scope = netlist.findScope(view.path);
  const { cells, cellNames, cellSpans, instances, memories } = scope.definition;
  const readers = [
    ...instances,
    ...cellNames.map((name, cell) => {
      const { inputs, attributes } = cells.at(cell);
      return { name: memories[attributes.memory]?.name ?? name, inputs, span: cellSpans[cell] };
    }),
    ...scope.definition.outputs.map(({ name, nets, span }) => ({ name: `${name}$port`, inputs: [nets], span })),
  ];
  const folds = parts.filter(({ copies, id, about }) => copies || id.endsWith("{}") || about.startsWith("table of"));
  const drawn = new Set(parts.flatMap(({ inputs, outputs }) => [...inputs, ...outputs].flatMap(({ nets }) => nets)));
  return readers.flatMap(({ name, inputs, span }) => {
    const own = parts.filter(({ id }) => id.replace(/'+$/, "") === pathIn(scope, name));
    const around = folds.filter(({ place }) => place.start <= span.start && span.end <= place.end);
    const reached = new Set([...own, ...around].flatMap((part) => part.inputs.flatMap(({ nets }) => nets)));
    const nets = inputs.flatMap((local) => [...netlist.netsIn(scope, local)]).filter((net) => net >= FIRST_NET);
    const isInner = (net) =>
      around.length > 0 &&
      (!drawn.has(net) || around.some(({ outputs }) => outputs.some((pin) => pin.nets.includes(net))));
    const missing = nets.find((net) => !reached.has(net) && !isInner(net));
    return missing === undefined ? [] : [`${netlist.netName(missing)} does not reach ${name}`];
  });
}

/** How often one wire crosses another. */
export function crossingsOf(diagram) {
  const stretches = stretchesOf(diagram);
  const places = new Set();
  for (const level of stretches.filter(({ height }) => height === 0)) {
    for (const upright of stretches.filter(({ width }) => width === 0))
      if (level.trunk !== upright.trunk && overlap(level, upright)) places.add(`${upright.x} ${level.y}`);
  }
  return places.size;
}

/** The faults of one instance of each module and of each state graph, as the viewer draws them. `paths` picks fewer. */
export async function illegibleViews(netlist, paths = undefined) {
  const firsts = new Map(
    netlist.scopes.toReversed().flatMap((scope) => (scope.probe ? [] : [[scope.definition.name, pathIn(scope, "")]])),
  );
  const views = [...(paths ?? firsts.values())].map((path) => ({ path }));
  const faults = [];
  for (const view of [...views, ...stateMachines(netlist).map((hit) => hit.view)]) {
    const diagram = await draw(netlist, { ...view, radix: "hex" });
    const whole = !diagram.notice && !diagram.register;
    const found = [...legibilityFaults(diagram), ...(whole ? missingConnections(netlist, diagram) : [])];
    faults.push(...found.map((fault) => `${diagram.title}: ${fault}`));
  }
  return faults;
}
