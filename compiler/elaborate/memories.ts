// `ram`, `rom` and `regfile`, and their ports.
import { fail, suggest } from "../../hdl/diagnostics.ts";
import { resolvePath } from "../../hdl/files.ts";
import type { Span } from "../../hdl/source.ts";
import type { Call, Name } from "../../hdl/syntax.ts";
import type { Memory } from "../design.ts";
import { readImage } from "../image.ts";
import { type Nets, ONE, ZERO } from "../nets.ts";
import { arrayOf, bits, type Type } from "../types.ts";
import { type BuiltIn, Given } from "./arguments.ts";
import { bitLength, constantIn, countOf, expected, integerOf, stringOf, wordOf } from "./conversions.ts";
import { evaluateType } from "./expressions.ts";
import { LIMITS } from "./limits.ts";
import type { Site } from "./site.ts";
import { type MemoryValue, type Value, word } from "./values.ts";

function itemsIn(value: Value, span: Span): readonly Value[] {
  return value.kind === "list" ? value.items : expected("a list", value, span, "write it as `[1, 2, 3]`");
}

function byteOrder(value: Value, span: Span): Memory["order"] {
  const order = stringOf(value, span);
  if (order === "big" || order === "little") return order;
  return fail("bad-value", span, `"${order}" is not a byte order`, 'write "big" or "little"');
}

function contents(site: Site, given: Given, words: number, type: Type, order: Memory["order"]): Map<number, bigint> {
  const loaded = given.option("image", (value, span) => {
    const path = stringOf(value, span);
    const shape = { width: type.width, words, order };
    return path === ""
      ? undefined
      : readImage(site.compilation.files, resolvePath(span.source.path, path), shape, span);
  });
  const init = loaded ?? new Map<number, bigint>();
  const store = (address: bigint, value: Value, span: Span): void => {
    if (address < 0 || address >= words)
      fail("index-range", span, `this memory has no word ${address}`, `addresses run from 0 to ${words - 1}`);
    const stored = constantIn(value, type, span, "a word of the memory");
    if (stored === 0n) init.delete(Number(address));
    else init.set(Number(address), stored);
  };
  const fill = (value: Value, span: Span): void => {
    for (const [address, item] of itemsIn(value, span).entries()) store(BigInt(address), item, span);
  };
  given.option("init", fill, arrayOf(type, 1));
  given.option("at", (value, span) => {
    for (const pair of itemsIn(value, span)) {
      if (pair.kind !== "list" || pair.items.length !== 2) expected("a list of [address, value] pairs", value, span);
      store(integerOf(pair.items[0], span), pair.items[1], span);
    }
  });
  return init;
}

function memory(kind: Memory["kind"]): BuiltIn {
  return (site, node) => {
    const given = new Given(site.dry, node, [], ["words", "width", "zero", "order", "init", "image", "at"]);
    const type = evaluateType(site, given.item("width").node);
    const most = Math.min(2 ** 30, Math.floor(LIMITS.memoryBits / type.width));
    const words = given.read("words", (value, span) => countOf(value, span, "the number of words", 1, most));
    const order = given.option("order", byteOrder) ?? "big";
    const zero = (given.option("zero", integerOf) ?? 0n) !== 0n;
    const init = contents(site, given, words, type, order);
    site.problems.spend(LIMITS.stepsFor.memory + LIMITS.stepsFor.storedWord * init.size, node.span);
    const made: Memory = { name: site.nameFor(node), kind, words, type, zero, order, init, span: node.span };
    const index = site.body && type.width > 0 ? site.body.builder.memories.push(made) - 1 : -1;
    return { kind: "memory", memory: made, index, priorities: new Set() };
  };
}

export const MEMORIES: Readonly<Record<string, BuiltIn>> = {
  ram: memory("ram"),
  rom: memory("rom"),
  regfile: memory("regfile"),
};

function address(given: Given, { words }: Memory): Nets {
  const nets = given.port("address", bits(words > 1 ? bitLength(BigInt(words - 1)) : 0));
  return nets.length > 0 ? nets : [ZERO];
}

function write(site: Site, node: Call, { memory, index, priorities }: MemoryValue): void {
  const { type } = memory;
  if (memory.kind === "rom") fail("wrong-kind", node.span, "a `rom` cannot be written", "use a `ram`");
  const given = new Given(site, node, ["address", "data", "clk"], ["enable", "lanes", "priority"]);
  const ports = [
    address(given, memory),
    given.port("data", type),
    given.port("clk"),
    given.port("enable", bits(1), ONE),
  ];
  const lanes = given.option("lanes", wordOf)?.nets ?? [ONE];
  if (type.width % lanes.length !== 0) {
    const message = `a word of ${type.width} bits has no ${lanes.length} equal parts`;
    fail("width-mismatch", given.item("lanes").node.span, message, "give one bit for each byte or other equal part");
  }
  const priority = given.option("priority", (value, span) => countOf(value, span, "a priority")) ?? 0;
  if (priorities.has(priority)) {
    const help = "give each port its own `priority:`; where both write one word, the highest wins";
    fail("write-clash", node.span, `two ports write \`${memory.name}\` with the same priority`, help);
  }
  priorities.add(priority);
  if (type.width > 0) site.cell("write", [...ports, lanes], 0, node, { memory: index, priority });
}

export function memoryPort(site: Site, node: Call, value: MemoryValue, { name, span }: Name): Value {
  const { memory, index } = value;
  if (index === undefined)
    fail("misplaced", span, "a memory's ports belong in its own module", "read it there, and name that wire here");
  if (name === "read") {
    const inputs = [address(new Given(site, node, ["address"]), memory)];
    return word(memory.type, site.cell("read", inputs, memory.type.width, node, { memory: index }));
  }
  if (name !== "write")
    fail(
      "unknown-name",
      span,
      `a memory has no port \`${name}\``,
      suggest(name, ["read", "write"], "use `read` or `write`"),
    );
  write(site, node, value);
  return { kind: "instance", module: "a write port", member: () => undefined, names: () => [] };
}
