// Yosys's memories, whether one cell holds all the ports or each port is a cell.
import { fail } from "../../../hdl/diagnostics.ts";
import { constantNets, constantOf, type Nets, ONE, ZERO } from "../../nets.ts";
import { bits } from "../../types.ts";
import { repeat, resize, type YosysCell } from "./cell.ts";
import { type JsonObject, malformed, numberOf } from "./json.ts";
import { placeStorage } from "./storage.ts";

export const MEMORY_CELL = /^\$mem(rd|wr|init)?(_v2)?$/;

interface Shape {
  readonly name: string;
  readonly words: number;
  readonly width: number;
  readonly offset: number;
}

/** Port `index` of the `count` whose signals and parameters a cell lists side by side under `prefix`. */
class Port {
  constructor(
    readonly cell: YosysCell,
    private readonly prefix = "",
    private readonly index = 0,
    private readonly count = 1,
  ) {}

  private part<T>(all: ArrayLike<T>, size = all.length / this.count): T[] {
    if (!Number.isInteger(size)) malformed(this.cell.json.span, "this memory's ports differ in width");
    return Array.from(all).slice(this.index * size, (this.index + 1) * size);
  }

  bits(name: string, size?: number): ReturnType<YosysCell["bits"]> {
    return this.part(this.cell.bits(this.prefix + name, size === undefined ? undefined : size * this.count));
  }

  nets(name: string, size?: number): number[] {
    return this.cell.wiring.nets(this.bits(name, size));
  }

  /** Older versions of the cells lack the resets. */
  control(name: string): number {
    return this.cell.has(this.prefix + name) ? this.nets(name, 1)[0] : ZERO;
  }

  digits(name: string, size: number): string {
    return this.part(this.cell.parameters.digits(this.prefix + name), size)
      .join("")
      .padEnd(size, "x");
  }

  flag(name: string): boolean {
    return this.digits(name, 1) === "1";
  }

  clock(): number {
    return this.cell.control(this.nets("CLK", 1)[0], this.flag("CLK_POLARITY"));
  }

  /** A wide port reaches several neighbouring words at once. */
  addresses({ width }: Shape): Nets[] {
    const count = this.bits("DATA").length / width;
    const low = Math.log2(count);
    if (!Number.isInteger(low) || low < 0) malformed(this.cell.json.span, "this port is not as wide as its memory");
    const high = this.nets("ADDR").slice(low);
    return Array.from({ length: count }, (_, i) => [...constantNets(BigInt(i), low), ...high]);
  }
}

interface Write {
  readonly port: Port;
  /** Its place in the read ports' transparency masks. */
  readonly id: number;
  readonly address: Nets;
  readonly data: Nets;
  readonly enables: Nets;
}

/** The address as the memory counts it, and the high bits that must be 0 for it to exist. */
function wordAddress(cell: YosysCell, { words, offset }: Shape, address: Nets): [address: Nets, beyond: Nets] {
  const size = Math.ceil(Math.log2(words));
  const full = resize(address, Math.max(size, address.length));
  const counted = offset === 0 ? full : cell.subtract(full, constantNets(BigInt(offset), full.length));
  return [counted.slice(0, size), counted.slice(size).filter((net) => net !== ZERO)];
}

/** The fewest equal lanes within each of which all bits share an enable. */
function lanesOf(enables: Nets): Nets {
  let size = enables.length;
  while (enables.length % size > 0 || enables.some((net, i) => net !== enables[i - (i % size)])) size--;
  return enables.filter((_, i) => i % size === 0);
}

function placeWrite(shape: Shape, memory: number, { port, address, data, enables }: Write, priority: number): void {
  const { cell } = port;
  if (!port.flag("CLK_ENABLE")) {
    const help = "write it at a clock edge, or have Yosys turn it into latches with `read_verilog -mem2reg`";
    fail("unsupported", cell.json.span, `the memory \`${shape.name}\` is written without a clock`, help);
  }
  const [word, beyond] = wordAddress(cell, shape, address);
  const inside = beyond.length > 0 ? cell.reduce("nor", beyond) : ONE;
  const lanes = lanesOf(enables);
  const controls = lanes.length === 1 ? [[cell.both(inside, lanes[0])], [ONE]] : [[inside], lanes];
  cell.place("write", [word, data, [port.clock()], ...controls], 0, { memory, priority });
}

/** A transparent port sees what is written at the same edge. */
function forward(cell: YosysCell, old: Nets, address: Nets, write: Write): number[] {
  const size = Math.max(address.length, write.address.length);
  const same = cell.compare("eq", resize(address, size), resize(write.address, size));
  const mask = cell.gate("and", write.enables, repeat(same, old.length));
  return cell.gate("or", cell.glue("and", mask, write.data), cell.glue("and", cell.glue("not", mask), old));
}

function placeRead(shape: Shape, memory: number, port: Port, writes: readonly Write[], writers: number): void {
  const { cell } = port;
  const clocked = port.flag("CLK_ENABLE");
  const mask = port.digits("TRANSPARENCY_MASK", writers);
  const sameClock = (other: Port): boolean => other.control("CLK") === port.control("CLK");
  const seen = writes.filter((write) => mask[write.id] === "1" || (port.flag("TRANSPARENT") && sameClock(write.port)));
  const d = port.addresses(shape).flatMap((address) => {
    const word = cell.place("read", [wordAddress(cell, shape, address)[0]], shape.width, { memory });
    return clocked ? seen.reduce((old, write) => forward(cell, old, address, write), word) : word;
  });
  let data = d;
  if (clocked) {
    const [enable, sync, async] = [port.control("EN"), port.control("SRST"), port.control("ARST")];
    const when = port.flag("CE_OVER_SRST") ? cell.both(sync, enable) : sync;
    const value = constantNets(numberOf(port.digits("ARST_VALUE", d.length)), d.length);
    data = placeStorage(cell, {
      d,
      enable,
      clock: port.clock(),
      initial: port.digits("INIT_VALUE", d.length),
      reset: when === ZERO ? undefined : { when, digits: port.digits("SRST_VALUE", d.length) },
      load: async === ZERO ? undefined : { when: async, value },
    });
  }
  cell.drive(port.bits("DATA"), data);
}

function contents(shape: Shape, cells: readonly YosysCell[]): Map<number, bigint> {
  const { width, words, offset } = shape;
  const init = new Map<number, bigint>();
  const store = (address: number, value: bigint, mask: bigint): void => {
    const word = ((init.get(address) ?? 0n) & ~mask) | (value & mask);
    if (word !== 0n && address >= 0 && address < words) init.set(address, word);
    else init.delete(address);
  };
  const byPriority = (a: YosysCell, b: YosysCell): number =>
    a.parameters.number("PRIORITY") - b.parameters.number("PRIORITY");
  for (const cell of cells.toSorted(byPriority)) {
    const digits = cell.parameters.digits("INIT");
    for (let at = 0; at < digits.length; at += width) store(at / width, numberOf(digits.slice(at, at + width)), -1n);
    if (!cell.type.startsWith("$meminit")) continue;
    const constant = (nets: Nets): bigint =>
      constantOf(nets)?.value ?? malformed(cell.json.span, `the contents of \`${shape.name}\` are not constant`);
    const [first, data] = [Number(constant(cell.port("ADDR"))) - offset, cell.port("DATA")];
    const mask = cell.has("EN") ? constant(cell.port("EN")) : -1n;
    for (let at = 0; at < data.length; at += width)
      store(first + at / width, constant(data.slice(at, at + width)), mask);
  }
  return init;
}

/** `cells` are all those of one memory, and `declared` is its entry in the module's `memories`, if it has one. */
export function placeMemory(name: string, cells: readonly YosysCell[], declared: JsonObject): void {
  const whole = cells.find(({ type }) => type === "$mem" || type === "$mem_v2");
  const [size, width, offset] = whole
    ? ["SIZE", "WIDTH", "OFFSET"].map((key) => whole.parameters.number(key))
    : ["size", "width", "start_offset"].map((key) => declared.number(key));
  const { json, wiring } = cells[0];
  if (size === 0 || width === 0 || width > 1 << 16) malformed(json.span, `the memory \`${name}\` has no usable size`);
  const shape = { name, words: Math.max(size, 2), width, offset: offset | 0 };

  const portsOf = (prefix: "RD" | "WR"): Port[] => {
    if (!whole) return cells.filter(({ type }) => type.includes(prefix.toLowerCase())).map((cell) => new Port(cell));
    const count = whole.bits(`${prefix}_CLK`, whole.parameters.number(`${prefix}_PORTS`)).length;
    return Array.from({ length: count }, (_, index) => new Port(whole, `${prefix}_`, index, count));
  };
  const writes = portsOf("WR")
    .flatMap((port, index) => {
      const { parameters } = port.cell;
      const id = whole ? index : parameters.number("PORTID") + parameters.number("PRIORITY");
      const data = port.nets("DATA");
      const enables = port.nets("EN", data.length);
      const word = (nets: Nets, i: number): Nets => nets.slice(i * width, (i + 1) * width);
      return port
        .addresses(shape)
        .map((address, i) => ({ port, id, address, data: word(data, i), enables: word(enables, i) }));
    })
    .sort((a, b) => a.id - b.id);

  const memory = wiring.builder.memories.length;
  const [kind, init] = [writes.length > 0 ? "ram" : "rom", contents(shape, cells)] as const;
  const { words } = shape;
  wiring.builder.memories.push({
    name,
    kind,
    words,
    type: bits(width),
    zero: false,
    order: "little",
    init,
    span: json.span,
  });
  for (const [priority, write] of writes.entries()) placeWrite(shape, memory, write, priority);
  for (const port of portsOf("RD")) {
    const writers = whole
      ? whole.parameters.number("WR_PORTS")
      : port.cell.parameters.digits("TRANSPARENCY_MASK").length;
    placeRead(shape, memory, port, writes, writers);
  }
}
