// A stage as a tree of what to do, cut into functions.
import { type Block, cutBlocks } from "./blocks.ts";
import { Graph } from "./graph.ts";
import { placeInRegions } from "./guards.ts";
import { TRUE } from "./nodes.ts";
import { COST, FIELD, REFRESH, SLOT } from "./operations.ts";
import { Postponer } from "./postpone.ts";
import { gatherRegisterFiles } from "./register-files.ts";
import { type Branch, schedule } from "./schedule.ts";
import { type Assignment, type Exit, type MemoryWrite, mapStage, rootsOf, type Stage } from "./stage.ts";

export interface Call {
  readonly call: Item[];
}

export type Item = number | Exit | Assignment | MemoryWrite | Branch<Item> | Call;

export interface Plan {
  /** Holds the stage's own nodes, numbered afresh. */
  readonly graph: Graph;
  readonly items: readonly Item[];
  readonly blocks: readonly Block[];
  readonly cost: number;
}

/** Gives 1 for each node of a graph that often changes. */
export type FindBusy = (graph: Graph) => Uint8Array;

function extract(source: Graph, stage: Stage): { graph: Graph; stage: Required<Stage> } {
  const graph = new Graph(source.store, { ...source.tuning, hashing: false });
  const image = source.copyCone(graph, rootsOf(stage));
  return { graph, stage: mapStage(stage, image, (slot) => graph.copy(source, slot, image)) };
}

/** The changes, which come last, with neighbours of one condition under one test. */
function commits({ exits, assignments, writes }: Required<Stage>): Item[] {
  const items: Item[] = [...exits];
  let [body, condition] = [items, TRUE];
  for (const change of [...assignments.toSorted((a, b) => a.when - b.when), ...writes]) {
    if (change.when !== condition) {
      condition = change.when;
      body = condition === TRUE ? items : [];
      if (condition !== TRUE) items.push({ guard: [[2 * condition]], body });
    }
    body.push(change);
  }
  return items;
}

class Packer {
  constructor(private readonly graph: Graph) {}

  /** Drops the guards of scraps of regions, and moves what does not fit one function into several. */
  pack(items: readonly Item[]): { items: Item[]; cost: number } {
    const { guardCost, functionCost } = this.graph.tuning;
    const runs: Item[][] = [[]];
    let filled = 0;
    const add = (item: Item, cost: number): void => {
      if (filled > 0 && filled + cost > functionCost) [runs[runs.length], filled] = [[], 0];
      runs[runs.length - 1].push(item);
      filled += cost;
    };
    for (const item of items) {
      if (typeof item === "number" || !("guard" in item)) {
        add(item, this.costOf(item));
        continue;
      }
      const inner = this.pack(item.body);
      const isScrap = inner.cost < guardCost / 4 && inner.items.every((one) => this.isPlain(one));
      if (isScrap) for (const one of inner.items) add(one, this.costOf(one));
      else add({ guard: item.guard, body: inner.items }, inner.cost + 2);
    }
    if (runs.length === 1) return { items: runs[0], cost: filled };
    return { items: runs.map((call) => ({ call })), cost: 2 * runs.length };
  }

  private costOf(item: Item): number {
    return typeof item === "number" ? COST[this.graph.ops[item]] : "bank" in item ? 8 : 1;
  }

  private isPlain(item: Item): boolean {
    return typeof item === "number" && this.graph.ops[item] !== REFRESH;
  }
}

/** Blocks are cut only where `findBusy` shows logic to be idle. */
export function planStage(source: Graph, whole: Stage, findBusy?: FindBusy): Plan {
  let { graph, stage } = extract(source, gatherRegisterFiles(source, whole));
  const cut = findBusy && cutBlocks(graph, stage, findBusy(graph));
  const blocks = cut?.blocks ?? [];
  if (cut && blocks.length > 0) ({ graph, stage } = extract(graph, cut.stage));
  // A slot is read where it is used, so one that is assigned too needs a copy from before.
  const assigned = new Set(whole.assignments?.map(({ slot }) => source.operand(slot, 0)));
  const isAssigned = (node: number): boolean => graph.ops[node] === SLOT && assigned.has(graph.operand(node, 0));
  const copies = new Map<number, number>();
  for (const node of rootsOf(stage))
    if (isAssigned(node) && !copies.has(node)) copies.set(node, graph.intern(FIELD, graph.widths[node], node, 0, 0));
  if (copies.size > 0) stage = mapStage(stage, (node) => copies.get(node) ?? node);

  const costs = blocks.map(({ cost }) => cost / 2);
  const regions = placeInRegions(graph, stage, costs, graph.tuning.guardCost, findBusy !== undefined);
  const items = [...schedule(graph, regions), ...commits(stage)];
  return { graph, blocks, ...new Packer(graph).pack(new Postponer(graph).reorder(items)) };
}
