// V8 puts arithmetic off until it is needed, but leaves each load where it stands, and keeps the value on the stack
// meanwhile. So everything is put off here first, up to the branch or the change that needs it.
import { Column } from "../../compiler/column.ts";
import { eachComponent } from "./components.ts";
import type { Nodes } from "./nodes.ts";
import { ARITY, LOAD, REFRESH, SLOT } from "./operations.ts";
import type { Item } from "./plan.ts";

/** What an item holds. Each is a bit, and an item's highest says when it is due. */
const INDIRECT = 1;
const EXIT = 2;
const ASSIGNMENT = 4;
const WRITE = 8;

/** Reorders lists of items, each of which comes after those that it reads. Exits and changes keep their order. */
export class Postponer {
  /** By node: the item that computes it. Items are numbered on from list to list, so that older entries can be told. */
  private readonly makers: Int32Array;
  private numbered = 1;
  /** By slot: its last entry in `readers`, which holds pairs of an item and the entry before. */
  private readonly lastReaders: Int32Array;
  private readonly readers = new Column();

  constructor(private readonly graph: Nodes) {
    [this.makers, this.lastReaders] = [new Int32Array(graph.count), new Int32Array(graph.count).fill(-1)];
  }

  reorder(items: readonly Item[]): Item[] {
    const { first, earlier, kinds } = this.link(items);
    const roots = new Column();
    const due = (kind: number): void => {
      for (let i = 0; i < items.length; i++) if (kinds[i] >= kind && kinds[i] < 2 * kind) roots.push(i);
    };
    for (const kind of [EXIT, INDIRECT, ASSIGNMENT]) due(kind);
    // A write may change what any item reads.
    for (let i = items.length - 1; i >= 0; i--) if (kinds[i] === 0) roots.push(i);
    due(WRITE);
    const dependencies = {
      size: items.length,
      degree: (i: number) => first[i + 1] - first[i],
      edge: (i: number, k: number) => earlier[first[i] + k],
    };
    const order: Item[] = [];
    eachComponent(dependencies, roots.data.subarray(0, roots.length), (i) => {
      const item = items[i];
      const computes = typeof item !== "number" && "guard" in item && kinds[i] <= INDIRECT;
      order.push(computes ? { guard: item.guard, body: this.reorder(item.body) } : item);
    });
    return order;
  }

  /** Item `i` must follow the items in `earlier` from `first[i]` up to `first[i + 1]`. */
  private link(items: readonly Item[]): { first: Int32Array; earlier: Int32Array; kinds: Uint8Array } {
    const { makers, lastReaders, readers, numbered: base } = this;
    const { ops, fields } = this.graph;
    const [first, earlier, kinds] = [new Int32Array(items.length + 1), new Column(), new Uint8Array(items.length)];
    let at = 0;
    const read = (node: number): void => {
      if (makers[node] >= base && makers[node] !== base + at) earlier.push(makers[node] - base);
      // Only the outermost list has changes.
      if (ops[node] !== SLOT || base > 1) return;
      readers.push(at);
      lastReaders[node] = readers.push(lastReaders[node]) - 1;
    };
    const visit = (item: Item): void => {
      if (typeof item === "number") {
        for (let i = 0; i < ARITY[ops[item]]; i++) read(fields[3 * item + i]);
        makers[item] = base + at;
        // These may read slots that they do not name.
        if (ops[item] === REFRESH || (ops[item] === LOAD && fields[3 * item + 1] === 0)) kinds[at] |= INDIRECT;
      } else if ("guard" in item) {
        for (const term of item.guard) for (const literal of term) read(literal >> 1);
        for (const inner of item.body) visit(inner);
      } else if ("slot" in item) {
        for (let entry = lastReaders[item.slot]; entry >= 0; entry = readers.data[entry + 1])
          earlier.push(readers.data[entry]);
        read(item.value);
        kinds[at] |= ASSIGNMENT;
      } else if ("bank" in item) {
        for (const node of [item.index, item.value, item.mask]) read(node);
        kinds[at] |= WRITE;
      } else if ("code" in item) {
        read(item.when);
        kinds[at] |= EXIT;
      }
    };
    for (; at < items.length; at++) {
      visit(items[at]);
      first[at + 1] = earlier.length;
    }
    this.numbered += items.length;
    return { first, earlier: earlier.data, kinds };
  }
}
