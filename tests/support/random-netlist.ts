// Seeded random netlists with every kind of cell. None has a race or an X, so every engine must agree on them.
import { DefinitionBuilder } from "../../compiler/builder.ts";
import { GATES } from "../../compiler/cells/cell.ts";
import { flatten } from "../../compiler/flatten.ts";
import { ones } from "../../compiler/logic.ts";
import { constantNets, ONE, ZERO } from "../../compiler/nets.ts";
import { bits } from "../../compiler/types.ts";
import { designOf } from "./design.ts";
import { seeded } from "./seeded.ts";

const span = { source: { path: "random.lw", text: "random" }, start: 0, end: 6 };
const WIDTHS = [1, 1, 1, 1, 2, 3, 5, 8, 8, 13, 16, 31, 32, 32, 33, 48, 63, 64, 65, 70, 128, 130];
/** Long enough for any of these netlists to settle within a quarter. */
const PERIOD = 1_000_000_000;

/** A pseudo-random word, often one at an extreme. */
export function randomWord(below, width: number): bigint {
  let value = 0n;
  for (let bit = 0; bit < width; bit += 16) value = (value << 16n) | BigInt(below(65536));
  return [0n, ones(width), 1n << BigInt(below(width)), BigInt(below(70))][below(14)] ?? value;
}

class Maker {
  readonly builder = new DefinitionBuilder();
  /** The words that logic may read. */
  readonly pool: number[][] = [];
  readonly widths: number[];

  constructor(
    readonly below: (bound: number) => number,
    widest: number,
  ) {
    this.widths = WIDTHS.filter((width) => width <= widest);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  several<T>(least: number, most: number, make: (index: number) => T): T[] {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, index) => make(index));
  }

  value(width: number): bigint {
    return randomWord(this.below, width) & ones(width);
  }

  /** Slices, copies and constants, joined. Recent words are likelier, which makes the logic deep. */
  word(width: number, pool = this.pool): number[] {
    const nets: number[] = [];
    while (nets.length < width) {
      const source = pool[pool.length - 1 - this.below(this.below(3) ? Math.min(pool.length, 5) : pool.length)];
      const way = this.below(14);
      if (way === 0 && width > 1) nets.push(...constantNets(this.value(width), 1 + this.below(width)));
      else if (way === 1) nets.push(...new Array(1 + this.below(width)).fill(this.pick(source)));
      else if (way < 6 || width === 1) nets.push(...source.slice(this.below(source.length)));
      else nets.push(...source);
    }
    return nets.slice(0, width);
  }

  cell(kind, inputs, width: number, more = {}): number[] {
    const name = `${kind}${this.builder.cells.count}`;
    const nets = this.builder.cell({ kind, inputs, width, name: width > 0 ? `w_${name}` : name, span, ...more });
    if (width > 0) this.builder.signal({ name: `w_${name}`, role: "wire", type: bits(width), nets, span });
    return nets;
  }

  gate(width: number): number[] {
    const kind = this.pick(GATES);
    if (width === 1 && this.below(4) === 0 && kind !== "not" && kind !== "buf")
      return this.cell(
        kind,
        this.word(3 + this.below(9)).map((net) => [net]),
        1,
      );
    const count = kind === "not" || kind === "buf" ? 1 : 2 + this.below(3);
    return this.cell(
      kind,
      this.several(count, count, () => this.word(width)),
      width,
    );
  }

  mux(width: number): number[] {
    const select = this.word(1 + this.below(3));
    const way = this.below(5) ? () => this.word(width) : () => constantNets(this.value(width), width);
    return this.cell("mux", [select, ...this.several(2, 2 ** select.length, way)], width);
  }

  table(width: number): number[] {
    const input = this.word(this.pick([1, 3, 6, 12, 20, 70].filter((size) => size <= 2 * this.widths.at(-1) + 4)));
    const rows = this.several(1, this.below(6) ? 7 : 80, () => {
      const mask = this.several(1, 7, () => 1n << BigInt(this.below(input.length))).reduce((all, bit) => all | bit);
      return { mask, value: this.value(input.length) & mask, output: this.value(width) };
    });
    return this.cell("table", [input], width, { attributes: { rows, otherwise: this.value(width) } });
  }

  arithmetic(width: number): number[] {
    const kind = this.pick(["add", "sub", "mul", "eq", "ne", "lt", "lts", "shl", "shr", "sar"]);
    const a = this.word(width);
    if (kind === "add") return this.cell(kind, [a, this.word(width), this.below(2) ? [ZERO] : this.word(1)], width);
    if (kind === "sub") return this.cell(kind, [a, this.word(width)], width);
    if (kind.startsWith("s")) return this.cell(kind, [a, this.word(this.pick([1, 3, 5, 6, 7, 8, 9]))], width);
    if (kind === "mul") {
      const b = this.word(Math.min(this.pick(this.widths), 66));
      return this.cell(kind, [a, b], width + b.length);
    }
    // Words that differ in few bits are sometimes equal.
    const near = a.with(this.below(width), this.word(1)[0]);
    return this.cell(kind, [a, this.below(2) ? near : this.word(width)], 1);
  }

  bus(width: number): number[] {
    const kind = this.pick(["bus", "wor", "wand"]);
    const select = this.word(2);
    const enable = (way) =>
      kind === "bus" ? this.cell("eq", [select, constantNets(BigInt(way), 2)], 1) : this.word(1);
    const tri = (size, on) => this.cell("tri", [this.word(size), on], size);
    // The first two drivers each have parts with different enables.
    const cut = this.below(width);
    const parts = (way) => [...(cut > 0 ? tri(cut, enable(way)) : []), ...tri(width - cut, enable(1 - way))];
    const drivers = [parts(0), parts(1), tri(width, enable(2)), tri(width, enable(3))];
    return this.cell(kind, drivers, width);
  }

  /** A word whose higher bits are made from its own lower ones. */
  falseLoop(width: number, bitwise: boolean): number[] {
    const own = this.builder.wire(width);
    const by = 1 + this.below(Math.ceil(width / 2));
    const shifted = [...this.word(by), ...own.slice(0, -by)];
    const mixed = this.pick([
      () => this.cell("xor", [shifted, this.word(width)], width),
      () => this.cell("mux", [this.word(1), shifted, this.word(width)], width),
      ...(bitwise ? [] : this.carrying(shifted)),
    ])();
    this.builder.connect(own, this.cell(this.pick(["and", "or", "xnor"]), [mixed, this.word(width)], width));
    return own;
  }

  /** Ways to make a word whose every bit depends on those of `a` up to it. */
  carrying(a: number[]): (() => number[])[] {
    const width = a.length;
    return [
      () => this.cell("add", [a, this.word(width), this.word(1)], width),
      () => this.cell("sub", [this.word(width), a], width),
      () => this.cell("mul", [a, this.word(width)], 2 * width).slice(0, width),
      () => this.cell("shl", [a, this.word(2)], width),
    ];
  }

  /** Returns what adds the write ports, once there is logic to feed them. */
  memory(): (clock: () => number[]) => void {
    const { memories } = this.builder;
    const [words, width] = [this.pick([2, 5, 16, 1500, 2 ** 20]), this.pick(this.widths)];
    const init = new Map(this.several(0, 4, (i) => [1 + (i % (words - 1)), this.value(width)]));
    const memory = memories.length;
    const kind = this.pick(["ram", "regfile"]);
    const zero = kind === "regfile" && this.below(2) === 0;
    memories.push({ name: `memory${memory}`, kind, words, type: bits(width), zero, order: "big", init, span });
    // Few free bits make reads meet earlier writes.
    const size = Math.ceil(Math.log2(words));
    const address = () => {
      const free = this.word(3);
      return Array.from({ length: size }, (_, bit) => free[Math.min(bit, 2)]);
    };
    this.several(1, 2, () => this.pool.push(this.cell("read", [address()], width, { attributes: { memory } })));
    return (clock) => {
      const edge = clock();
      this.several(1, 2, (priority) => {
        const lanes = width % 4 === 0 && this.below(2) ? this.word(4) : [ONE];
        const inputs = [address(), this.word(width), edge, this.word(1), lanes];
        this.cell("write", inputs, 0, { attributes: { memory, priority: 1 - priority } });
      });
    };
  }

  register(kind, width: number, inputs): number[] {
    return this.cell(kind, inputs, width, { attributes: { init: this.value(width) } });
  }
}

/** Places state first, so that logic can read it. Returns what connects its inputs, once that logic exists. */
function addState(maker: Maker, clocking: string, inputs: number[][]) {
  const { builder, pool, below } = maker;
  const instant = (kind, ...nets) => maker.cell(kind, nets, 1, { rise: 0 });
  const clock = (phase) =>
    maker.cell("clock", [], 1, { attributes: { clock: { period: PERIOD, phase, high: PERIOD / 4 } } });
  const first = clocking === "clk" ? builder.input("clk", bits(1), span) : clock(0);
  const second = clocking === "clk" ? instant("not", first) : clock(PERIOD / 2);
  const later: (() => void)[] = [];
  const pending = (width: number, make = () => maker.word(width)) => {
    const wire = builder.wire(width);
    later.push(() => builder.connect(wire, make()));
    return wire;
  };
  const optional = (idle: number) => (below(2) ? [idle] : pending(1));
  const plain = (clk, width, d) => maker.register("dff", width, [d, clk, [ONE], [ZERO], [ZERO]]);

  // These enables and clears come from a flip-flop or a closed latch, so they cannot glitch.
  const gated = instant("and", first, maker.register("latch", 1, [plain(first, 1, pending(1)), second]));
  const clear = plain(
    first,
    1,
    pending(1, () => maker.cell("and", [maker.word(1), maker.word(1)], 1)),
  );
  const reset = builder.input("reset", bits(1), span);
  const clocks = [first, first, first, second, gated, instant("not", first)];
  const words = maker.several(3, 7, () => {
    const width = maker.pick(maker.widths);
    const controls = [optional(ONE), below(2) ? reset : optional(ZERO), below(4) ? [ZERO] : clear];
    return maker.register("dff", width, [pending(width), maker.pick(clocks), ...controls]);
  });

  // A loop through latches of both phases.
  const width = maker.pick(maker.widths);
  const slaveInput = builder.wire(width);
  const slave = maker.register("latch", width, [slaveInput, below(2) ? first : gated]);
  const master = maker.register("latch", width, [pending(width), second]);
  builder.connect(slaveInput, maker.cell("xor", [master, maker.word(width, words)], width));

  // A ripple counter, each stage of which clocks the next.
  let carry = first;
  const ripple = maker.several(0, 3, () => {
    const d = builder.wire(1);
    const q = maker.register("dff", 1, [d, carry, maker.word(1, inputs), [ZERO], [ZERO]]);
    carry = maker.cell("not", [q], 1);
    builder.connect(d, carry);
    return q;
  });
  // A bank of registers and a constant, behind one mux.
  const size = maker.pick(maker.widths);
  const bank = maker.several(5, 7, () =>
    maker.register("dff", size, [pending(size), first, optional(ONE), [ZERO], [ZERO]]),
  );
  pool.push(...words, slave, ...ripple, reset, ...inputs);
  const chosen = maker.cell("mux", [maker.word(3), constantNets(maker.value(size), size), ...bank], size);
  pool.push(chosen, maker.register("latch", size, [chosen, first]));
  return { clock: () => maker.pick(clocks), connect: () => later.map((connect) => connect()) };
}

/**
 * `clocking` is "clk", "two-phase" (with `clock` components) or "none", and by default follows from the seed.
 * `bitwise` keeps to gates, muxes and tables. Set inputs only between cycles.
 */
export function randomNetlist(
  seed: number,
  { cells = 30, widest = 130, bitwise = false, clocking = ["clk", "clk", "two-phase", "none"][seed % 4] } = {},
) {
  const maker = new Maker(seeded(seed), widest);
  const { builder, pool, below } = maker;
  const inputs = maker.several(2, 4, (i) => builder.input(`in${i}`, bits(maker.pick(maker.widths)), span));
  pool.push(...inputs);
  const state = clocking === "none" ? undefined : addState(maker, clocking, inputs);
  const writers = [];
  const ways = bitwise
    ? ["gate", "gate", "mux", "table", "falseLoop"]
    : ["gate", "gate", "mux", "mux", "table", "arithmetic", "arithmetic", "arithmetic", "bus", "falseLoop"];
  for (let i = 0; i < cells; i++) {
    const [way, width] = [maker.pick(ways), maker.pick(maker.widths)];
    if (state && below(16) === 0) writers.push(maker.memory());
    else pool.push(maker[way](way === "falseLoop" ? Math.min(width, 8) : width, bitwise));
  }
  state?.connect();
  for (const write of writers) write(state.clock);
  if (!bitwise) {
    const word = maker.word(3);
    maker.cell("assert", [maker.cell("eq", [maker.cell("buf", [word], 3), word], 1)], 0);
  }
  maker.several(2, 4, (i) => {
    const nets = maker.word(maker.pick(maker.widths));
    builder.signal({ name: `out${i}`, role: "out", type: bits(nets.length), nets, span });
  });
  return flatten({ top: builder.finish("Random", span), elaborate: library() });
}

let elaborate: ReturnType<typeof designOf>["elaborate"] | undefined;

/** Shared, since the delays of word cells come from their expansions. */
function library() {
  elaborate ??= designOf("module Empty {}").elaborate;
  return elaborate;
}
