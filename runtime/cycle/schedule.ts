// Orders a stage's nodes so that each region's run together, under one test of its guard where possible.
import { Column } from "../../compiler/column.ts";
import { netRange } from "../../compiler/nets.ts";
import type { Guard, Region } from "./guards.ts";
import type { Nodes } from "./nodes.ts";
import { ARITY } from "./operations.ts";

export interface Branch<T> {
  readonly guard: Guard;
  readonly body: T[];
}

/** A node to compute, or some to compute only if a guard holds. */
export type Scheduled = number | Branch<Scheduled>;

/** Gives out the lowest number first. Nodes are numbered depth first, which keeps values short-lived. */
class Heap extends Column {
  add(value: number): void {
    let at = this.push(value);
    for (const { data } = this; at > 0 && data[(at - 1) >> 1] > value; at = (at - 1) >> 1) {
      data[at] = data[(at - 1) >> 1];
      data[(at - 1) >> 1] = value;
    }
  }

  take(): number {
    const { data } = this;
    const lowest = data[0];
    const last = data[--this.length];
    let at = 0;
    for (let child = 1; child < this.length; child = 2 * at + 1) {
      if (child + 1 < this.length && data[child + 1] < data[child]) child++;
      if (data[child] >= last) break;
      data[at] = data[child];
      at = child;
    }
    data[at] = last;
    return lowest;
  }
}

/** A region's progress. */
class Work {
  readonly ready = new Heap();
  /** Inner regions with something ready, and those among them that lack nothing from outside. */
  readonly started = new Set<Work>();
  readonly supplied = new Set<Work>();
  /** How many of the guard's nodes are yet to be computed. */
  untested = 0;
  /** How many reads from outside, by the region and those within it, are yet to be met. */
  lacking = 0;

  constructor(
    readonly guard: Guard,
    readonly depth: number,
    readonly parent?: Work,
  ) {}

  /** Lets the regions around know if there is something to do here. */
  announce(): void {
    const { parent } = this;
    if (!parent || this.untested > 0 || this.ready.length + this.started.size === 0) return;
    if (this.lacking === 0) parent.supplied.add(this);
    if (parent.started.has(this)) return;
    parent.started.add(this);
    parent.announce();
  }

  /** Counts a read of a node of `source`, up or down, in each region that it enters on its way here. */
  expect(source: Work, change: number): void {
    if (source === this) return;
    let from: Work | undefined = source;
    for (let at: Work | undefined = this; at; at = at.parent) {
      while (from && from.depth > at.depth) from = from.parent;
      if (from === at) return;
      at.lacking += change;
      if (at.lacking === 0) at.announce();
    }
  }
}

/** For each node, the nodes that read it, in `readers` from `first[node]` up to `first[node + 1]`. */
function readersOf({ count, ops, fields }: Nodes): { first: Int32Array; readers: Int32Array } {
  const first = new Int32Array(count + 1);
  for (let node = 0; node < count; node++) for (let i = 0; i < ARITY[ops[node]]; i++) first[fields[3 * node + i]]++;
  for (let node = 0; node < count; node++) first[node + 1] += first[node];
  const readers = new Int32Array(first[count]);
  for (let node = 0; node < count; node++)
    for (let i = 0; i < ARITY[ops[node]]; i++) readers[--first[fields[3 * node + i]]] = node;
  return { first, readers };
}

export function schedule(graph: Nodes, regions: readonly (Region | undefined)[]): Scheduled[] {
  // Without guards, the nodes' own order will do.
  if (!regions.some((region) => region?.parent)) return netRange(0, graph.count).filter((node) => regions[node]);
  const works = new Map<Region, Work>();
  const top = new Work([], 0);
  const workOf = (region: Region): Work => {
    if (!region.parent) return top;
    const work = works.get(region) ?? new Work(region.guard, region.depth, workOf(region.parent));
    works.set(region, work);
    return work;
  };
  const homes = regions.map((region) => region && workOf(region));
  const guarded = new Map<number, Work[]>();
  for (const work of works.values()) {
    for (const node of new Set(work.guard.flat().map((literal) => literal >> 1))) {
      const source = homes[node];
      if (!source) continue;
      work.untested++;
      work.parent?.expect(source, 1);
      if (!guarded.get(node)?.push(work)) guarded.set(node, [work]);
    }
  }
  const waiting = new Uint8Array(graph.count);
  let left = 0;
  for (let node = 0; node < graph.count; node++) {
    for (let i = 0; homes[node] && i < ARITY[graph.ops[node]]; i++) {
      const source = homes[graph.operand(node, i)];
      if (!source) continue;
      waiting[node]++;
      homes[node]?.expect(source, 1);
    }
    if (homes[node]) left++;
  }
  const release = (node: number): void => {
    homes[node]?.ready.add(node);
    homes[node]?.announce();
  };
  for (let node = 0; node < graph.count; node++) if (waiting[node] === 0) release(node);

  const { first, readers } = readersOf(graph);
  const finish = (node: number, work: Work): void => {
    left--;
    for (let at = first[node]; at < first[node + 1]; at++) {
      const reader = readers[at];
      homes[reader]?.expect(work, -1);
      if (--waiting[reader] === 0) release(reader);
    }
    if (!guarded.has(node)) return;
    for (const inner of guarded.get(node) ?? []) {
      inner.parent?.expect(work, -1);
      inner.untested--;
      inner.announce();
    }
  };
  // This recurses only as deep as regions nest.
  const run = (work: Work): Scheduled[] => {
    const body: Scheduled[] = [];
    while (work.ready.length + work.started.size > 0) {
      if (work.ready.length > 0) {
        const node = work.ready.take();
        body.push(node);
        finish(node, work);
        continue;
      }
      const [inner] = work.supplied.size > 0 ? work.supplied : work.started;
      body.push({ guard: inner.guard, body: run(inner) });
      work.started.delete(inner);
      work.supplied.delete(inner);
    }
    return body;
  };
  const body = run(top);
  if (left > 0) throw new Error("a guard depends on what it guards");
  return body;
}
