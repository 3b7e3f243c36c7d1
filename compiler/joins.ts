import { Column } from "./column.ts";
import { FIRST_NET, FLOATING } from "./nets.ts";

const OPEN = -1;
const VISITING = -2;

/** Tracks which nets are only other names for a driven net. */
export class Joins {
  /** For each net: itself if driven, the net that it is joined to, or `OPEN`. */
  private readonly sources = new Column();
  /** After `resolve`: one net from each ring of connections that has no driver. */
  readonly rings: number[] = [];

  constructor() {
    this.addDriven(FIRST_NET);
  }

  get count(): number {
    return this.sources.length;
  }

  /** Both return the first of the new nets. */
  addDriven(count: number): number {
    for (let i = 0; i < count; i++) this.sources.push(this.count);
    return this.count - count;
  }

  addOpen(count: number): number {
    for (let i = 0; i < count; i++) this.sources.push(OPEN);
    return this.count - count;
  }

  isOpen(net: number): boolean {
    return this.sources.data[net] === OPEN;
  }

  join(net: number, source: number): void {
    // A net joined to itself would pass for a driven one.
    if (net === source) this.rings.push(net);
    this.sources.data[net] = net === source ? FLOATING : source;
  }

  /** Numbers the driven nets in order, without gaps, and maps every net to its driver's number. */
  resolve(): { map: Int32Array; count: number } {
    const sources = this.sources.data;
    const map = new Int32Array(this.count).fill(OPEN);
    let count = 0;
    for (let net = 0; net < map.length; net++) {
      if (sources[net] === net) map[net] = count++;
      else if (sources[net] === OPEN) map[net] = FLOATING;
    }
    for (let net = 0; net < map.length; net++) {
      let end = net;
      for (; map[end] === OPEN; end = sources[end]) map[end] = VISITING;
      if (map[end] === VISITING) this.rings.push(end);
      const driver = map[end] === VISITING ? FLOATING : map[end];
      for (let at = net; map[at] === VISITING; at = sources[at]) map[at] = driver;
    }
    return { map, count };
  }
}
