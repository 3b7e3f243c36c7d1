import { fail } from "../hdl/diagnostics.ts";
import { CellTable } from "./cell-table.ts";
import type { Definition, Design, Instance, Memory } from "./design.ts";
import { Joins } from "./joins.ts";
import { PROBE_SCOPE } from "./machine.ts";
import { locate, Netlist, pathIn, type Scope } from "./netlist.ts";
import { FIRST_NET, type Nets } from "./nets.ts";
import { checkFlatSize } from "./size.ts";

/** Stamps out a copy of each instance's definition and joins the ports. */
export function flatten(design: Design): Netlist {
  checkFlatSize(design.top);
  const joins = new Joins();
  const cells = new CellTable();
  const scopes: Scope[] = [];
  const memories: Memory[] = [];

  function joinAll(scope: Scope, nets: Nets, from: Scope, sources: Nets): void {
    for (let i = 0; i < nets.length; i++) joins.join(scope.netBase + nets[i], from.netBase + sources[i]);
  }

  function stamp(name: string, definition: Definition, parent: Scope | undefined, probe: boolean): Scope {
    const netBase = joins.addDriven(definition.netCount);
    for (let net = 0; net < FIRST_NET; net++) joins.join(netBase + net, net);
    const [firstCell, firstMemory] = [cells.count, memories.length];
    const scope: Scope = { name, parent, definition, children: [], netBase, firstCell, firstMemory, probe };
    cells.append(definition.cells, netBase, firstMemory);
    for (const memory of definition.memories) memories.push({ ...memory, name: pathIn(scope, memory.name) });
    scopes.push(scope);
    parent?.children.push(scope);
    return scope;
  }

  function stampTree(root: Scope): void {
    const pending: [Scope, Instance][] = [];
    const queueChildren = (scope: Scope): void => {
      const { instances } = scope.definition;
      for (let i = instances.length - 1; i >= 0; i--) pending.push([scope, instances[i]]);
    };
    queueChildren(root);
    for (let next = pending.pop(); next; next = pending.pop()) {
      const [parent, { name, definition, inputs, outputs }] = next;
      const scope = stamp(name, definition, parent, parent.probe);
      for (let i = 0; i < inputs.length; i++) joinAll(scope, definition.inputs[i].nets, parent, inputs[i]);
      for (let i = 0; i < outputs.length; i++) joinAll(parent, outputs[i], scope, definition.outputs[i].nets);
      queueChildren(scope);
    }
  }

  const top = stamp(design.top.name, design.top, undefined, false);
  stampTree(top);
  if (design.machine) {
    const probes = stamp(PROBE_SCOPE, design.machine.probes, top, true);
    for (const tap of probes.definition.inputs) {
      const { scope, signal } = locate(top, tap.name);
      if (!signal) throw new Error(`the probed signal ${tap.name} is gone`);
      joinAll(probes, tap.nets, scope, signal.nets);
    }
    stampTree(probes);
  }

  const { map, count } = joins.resolve();
  if (joins.rings.length > 0) reportRing(scopes, joins.rings[0]);
  cells.renumber(map);
  return new Netlist({ design, cells, scopes, netCount: count, netMap: map, memories });
}

function reportRing(scopes: readonly Scope[], net: number): never {
  const scope = scopes.findLast(({ netBase }) => netBase <= net) ?? scopes[0];
  const { signals, instances } = scope.definition;
  const local = net - scope.netBase;
  const { name, span } =
    [...signals.values()].find(({ nets }) => nets.includes(local)) ??
    instances.find(({ outputs }) => outputs.some((nets) => nets.includes(local))) ??
    scope.definition;
  const message = `nothing drives \`${pathIn(scope, name)}\`: it is only connected to itself`;
  return fail("undriven", span, message, "put a component in the loop, or drive it from outside");
}
