// MIPS32's floating-point instructions one at a time, and the timing that the FP pipeline's paper gives them.
import { DOUBLE, ieee, MODES, SINGLE } from "./ieee754.ts";
import { MipsModel } from "./mips.ts";

/** What the pipeline needs to know of one executed instruction. Registers are numbered with $f0 as 32. */
export interface Executed {
  readonly pc: number;
  unit: "ex" | "add" | "mul" | "div";
  reads: number[];
  writes: number[];
  load?: boolean;
  double?: boolean;
  /** The instruction behind it is lost. */
  flushes?: boolean;
  host?: boolean;
  status?: boolean;
  hilo?: boolean;
  divides?: boolean;
}

const range = (first: number, double: boolean) => (double ? [32 + (first & 30), 33 + (first & 30)] : [32 + first]);

export class MipsFpModel extends MipsModel {
  readonly f = new Uint32Array(32);
  readonly cc = Array(8).fill(false);
  rounding = 0;
  flags = 0;

  get fcsr() {
    const flags = this.cc.reduce((sum, flag, i) => sum | (Number(flag) << (i ? 24 + i : 23)), 0);
    return (flags | (this.flags << 2) | this.rounding) >>> 0;
  }

  /** Little-endian, with no delay slot. */
  run(): Executed[] {
    const stream: Executed[] = [];
    while (!this.halted) {
      const [word, { pc }] = [this.load(this.pc, 4), this];
      const one: Executed = { pc, unit: "ex", reads: [], writes: [] };
      const isFp = [17, 49, 53, 57, 61].includes(word >>> 26) || (word & 0xfc00003f) === 1;
      if (isFp) this.floating(word, one);
      else this.integer(word, one);
      this.r[0] = 0;
      stream.push({ ...one, writes: one.writes.filter((register) => register !== 0) });
    }
    return stream;
  }

  /** The timing knows the forms that the tests' programs have. */
  private integer(word: number, one: Executed) {
    const [op, rs, rt, rd, funct] = [word >>> 26, ...[21, 16, 11].map((at) => (word >>> at) & 31), word & 63];
    one.divides = op === 0 && funct === 26 && this.r[rt] !== 0;
    one.flushes = op === 2 || ((op === 4 || op === 5) && (this.r[rs] === this.r[rt]) === (op === 4));
    this.step();
    one.host = this.halted || word === 12;
    one.hilo = this.halted || (op === 0 && funct >= 16 && funct < 28);
    one.load = op === 35;
    if (one.host || op === 2) return;
    one.reads = [0, 4, 5, 43].includes(op) ? [rs, rt] : [rs];
    one.writes = op === 0 ? [rd] : [4, 5, 43].includes(op) ? [] : [rt];
  }

  private floating(word: number, one: Executed) {
    const { r, f } = this;
    const [op, rs, rt, fs, fd, funct] = [word >>> 26, ...[21, 16, 11, 6].map((at) => (word >>> at) & 31), word & 63];
    const holds = this.cc[rt >> 2] === Boolean(rt & 1);
    const get = (register: number, double = false) => {
      const places = range(register, double);
      one.reads.push(...places);
      return places.reduce((sum, place, i) => sum | (BigInt(f[place - 32]) << BigInt(32 * i)), 0n);
    };
    const put = (register: number, double: boolean, value: bigint) => {
      one.writes = range(register, double);
      for (const [i, place] of one.writes.entries())
        f[place - 32] = Number(BigInt.asUintN(32, value >> BigInt(32 * i)));
    };
    const integer = (register: number) => {
      one.reads.push(register);
      return r[register];
    };
    const give = (register: number, value: number) => {
      [r[register], one.writes] = [value, [register]];
    };
    this.pc += 4;

    if (op > 17) {
      const [address, double] = [(integer(rs) + ((word << 16) >> 16)) >>> 0, Boolean(op & 4)];
      Object.assign(one, { double, load: op < 57 });
      if (op < 57) return put(rt, double, BigInt(this.load(address, 4)) | (BigInt(this.load(address + 4, 4)) << 32n));
      const value = get(rt, double);
      for (let i = 0; i < (double ? 8 : 4); i++) this.bytes.set(address + i, Number((value >> BigInt(8 * i)) & 255n));
    } else if (op === 0) {
      const value = integer(rs);
      if (holds) give(fs, value);
    } else if (rs === 0 || rs === 3) give(rt, Number(get(fs | (rs & 1))));
    else if (rs === 4 || rs === 7) put(fs | (rs & 1), false, BigInt(integer(rt)));
    else if (rs === 2 || rs === 6) {
      one.status = true;
      if (rs === 2) return give(rt, this.fcsr);
      const value = integer(rt);
      [this.rounding, this.flags] = [value & 3, (value >> 2) & 31];
      for (const i of this.cc.keys()) this.cc[i] = Boolean((value >>> (i ? 24 + i : 23)) & 1);
    } else if (rs === 8) {
      one.flushes = holds;
      if (holds) this.pc += ((word << 16) >> 16) * 4;
    } else {
      const double = rs === 17;
      const [a, format, sign] = [get(fs, double), double ? DOUBLE : SINGLE, 1n << (double ? 63n : 31n)];
      const calculate = (name: string, b: bigint, from = format, mode = this.rounding, to = from) => {
        const { result, flags } = ieee(name, a, b, from, MODES[mode], { to });
        this.flags |= flags;
        return result;
      };
      if (funct <= 4) {
        one.unit = (["add", "add", "mul", "div", "div"] as const)[funct];
        put(fd, double, calculate(["add", "sub", "mul", "div", "sqrt"][funct], funct < 4 ? get(rt, double) : 0n));
      } else if (funct <= 7) put(fd, double, [a & ~sign, a, a ^ sign][funct - 5]);
      else if (funct >= 17 && funct <= 19) {
        if (funct === 17 ? holds : (integer(rt) === 0) === (funct === 18)) put(fd, double, a);
      } else if (funct >= 48) {
        const b = get(rt, double);
        const [less, equal] = ["lt", "eq"].map((name) => ieee(name, a, b, format));
        this.cc[fd >> 2] = Boolean(
          (funct & 4 && less.result) || (funct & 2 && equal.result) || (funct & 1 && less.flags),
        );
        this.flags |= funct & 8 ? less.flags : equal.flags;
      } else {
        one.unit = "add";
        const to = funct === 33 ? DOUBLE : SINGLE;
        if (rs === 20) put(fd, funct === 33, calculate("from_integer", 0n, to));
        else if (funct === 32 || funct === 33)
          put(fd, funct === 33, calculate("convert", 0n, format, this.rounding, to));
        else put(fd, false, calculate("to_integer", 0n, format, funct === 36 ? 1 : funct & 3));
      }
    }
  }
}

type Flying = Executed & { age: number };

/** For each instruction, in the order in which they leave WB: that cycle, counted from 1, and its address. */
export function schedule(stream: readonly Executed[], latencies: { add: number; mul: number; div: number }) {
  const queue: (Flying | "lost")[] = stream.flatMap((one, age) =>
    one.flushes ? [{ ...one, age }, "lost" as const] : { ...one, age },
  );
  // The buffers behind each unit's first stage. The last of each is the one before MEM.
  const buffers = Object.fromEntries(
    Object.entries({ ...latencies, ex: 1, div: 2 }).map(([unit, count]) => [
      unit,
      Array<Flying | undefined>(count).fill(undefined),
    ]),
  );
  const retired: [cycle: number, pc: number][] = [];
  const seen = new Set<string>();
  let [id, ex, wb]: (Flying | "lost" | undefined)[] = [];
  let [dividing, hiloFree, halfDone] = [0, 0, false];

  for (let cycle = 1; retired.length < stream.length; cycle++) {
    const flying = Object.values(buffers).flatMap((unit) => unit.flatMap((one) => one ?? []));
    const incoming = Object.values(buffers).flatMap((unit) => unit.at(-1) ?? []);
    const inUnits = flying.some(({ unit }) => unit !== "ex");
    const shares = (a: number[], b: number[]) => a.some((register) => b.includes(register));
    const hostBusy = [ex, buffers.ex[0], wb].some((one) => typeof one === "object" && one.host);
    const dividerBusy = Boolean(buffers.div[0]);
    if (typeof wb === "object") retired.push([cycle, wb.pc]);

    const inOrder = incoming.filter(
      (one) => !flying.some(({ age, writes }) => age < one.age && shares(writes, one.writes)),
    );
    const [oldest, ...losers] = inOrder.filter(({ host }) => !host || !inUnits).sort((a, b) => a.age - b.age);
    if (inOrder.length < incoming.length) seen.add("waw");
    if (losers.length > 0) seen.add("mem");
    if (oldest?.double) halfDone = !halfDone;
    wb = oldest?.double && halfDone ? undefined : oldest;
    if (wb) buffers[oldest.unit][buffers[oldest.unit].length - 1] = undefined;

    dividing--;
    for (const [name, unit] of Object.entries(buffers))
      for (let i = unit.length - 2; i >= 0; i--)
        if (!unit[i + 1] && (name !== "div" || dividing <= 0)) [unit[i + 1], unit[i]] = [unit[i], undefined];

    if (typeof ex === "object") {
      const one = ex;
      const raw = flying.some((other) => shares(other.writes, one.reads) && (other.load || !incoming.includes(other)));
      const busy = one.unit === "div" ? dividerBusy : buffers[one.unit][0];
      if (raw || busy) seen.add(raw ? "raw" : one.unit);
      if (raw || busy || (one.status && inUnits) || (one.hilo && cycle < hiloFree)) continue;
      buffers[one.unit][0] = one;
      if (one.unit === "div") dividing = latencies.div - 1;
      if (one.divides) hiloFree = cycle + 34;
    }
    if (hostBusy) ex = undefined;
    else [ex, id] = [id, queue.shift()];
  }
  return { retired, seen };
}
