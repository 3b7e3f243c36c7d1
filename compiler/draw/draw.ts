// From a netlist and a view of it to a diagram.
import type { Netlist } from "../netlist.ts";
import { FIRST_NET } from "../nets.ts";
import { annotateDelays, type Delays } from "../timing/delays.ts";
import type { Crumb, Diagram, View } from "./diagram.ts";
import type { Elk } from "./layout.ts";
import { drawSheet, type Sheet } from "./sheet.ts";
import { type Site, Sites } from "./site.ts";
import { drawStateGraph } from "./state-graph.ts";
import { stateMachineAt } from "./state-machine.ts";

export interface DrawOptions {
  /** An instance of elkjs. It is given, since a browser has to run it in a worker of its own. */
  readonly elk: Elk;
  /** Those that the simulator uses. */
  readonly delays?: Delays;
}

const usualDelays = new WeakMap<Netlist, Delays>();

function crumbsTo(site: Site, { hideClocks, radix }: View): Crumb[] {
  const crumbs: Crumb[] = [];
  for (let at: Site | undefined = site; at; at = at.parent)
    crumbs.unshift({ name: at.name, view: { path: at.path, hideClocks, radix } });
  return crumbs;
}

function netsToSample({ parts, wires }: Sheet, others: readonly number[], netCount: number): Int32Array {
  const pins = parts.flatMap(({ inputs, outputs }) => [...inputs, ...outputs]);
  const words = [
    others,
    ...wires.map(({ nets }) => nets),
    ...pins.flatMap(({ nets, when, guards = [] }) => [nets, when?.nets ?? [], ...guards.map((guard) => guard.nets)]),
    ...parts.flatMap(({ cell }) => cell?.inputs.map((nets) => [...nets]) ?? []),
  ];
  return Int32Array.from(new Set(words.flat())).filter((net) => net >= FIRST_NET && net < netCount);
}

/** Throws a `LatchworkError` if the view names something that the design does not have. */
export async function drawDiagram(netlist: Netlist, view: View, options: DrawOptions): Promise<Diagram> {
  const sites = new Sites(netlist);
  if (view.states !== undefined) {
    const machine = stateMachineAt(netlist, view.states);
    const sheet = await drawStateGraph(machine, options.elk);
    const { register } = machine;
    const title = `States of ${view.states}`;
    const crumbs = [...crumbsTo(sites.find(machine.home), view), { name: title, view }];
    const nets = netsToSample(sheet, [...register.now, ...register.next, register.enable], netlist.netCount);
    return { ...sheet, view, title, crumbs, nets, derived: [], register };
  }
  const site = sites.find(view.path);
  const delays = options.delays ?? usualDelays.get(netlist) ?? annotateDelays(netlist);
  if (!options.delays) usualDelays.set(netlist, delays);
  const sheet = await drawSheet(site, { view, sites, elk: options.elk, delays });
  const { derived } = sites;
  const operands = derived.flatMap(({ inputs }) => inputs.flatMap((nets) => [...nets]));
  const { name } = site.scope.definition;
  const title = site.parent ? `${site.path}: ${name}` : name;
  const nets = netsToSample(sheet, operands, netlist.netCount);
  return { ...sheet, view, title, crumbs: crumbsTo(site, view), nets, derived };
}
