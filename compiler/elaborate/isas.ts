// Elaborates an `isa`.
import { fail, suggest } from "../../hdl/diagnostics.ts";
import type { Span } from "../../hdl/source.ts";
import type { Expression, IsaDeclaration, IsaItem, Name, Text } from "../../hdl/syntax.ts";
import type { Instruction, Isa, IsaField, NameSet, Operand, Pseudo, Template } from "../isa.ts";
import { ones } from "../logic.ts";
import { bits, type IsaType } from "../types.ts";
import { Given } from "./arguments.ts";
import { constantIn, countOf, integerOf } from "./conversions.ts";
import { evaluate, evaluateConstant } from "./expressions.ts";
import type { Site } from "./site.ts";

type ItemOf<Kind> = Extract<IsaItem, { kind: Kind }>;

const MOST_NAMES = 65_536;

function unknown(noun: string, name: string, span: Span, known: readonly { name: string }[]): never {
  const names = known.map((one) => one.name);
  return fail(
    "unknown-name",
    span,
    `there is no ${noun} \`${name}\``,
    suggest(name, names, `declare the ${noun} in this isa`),
  );
}

/** `r0..r31` includes both ends, as people write it. */
function spelled({ value, span }: Text): string[] {
  return value
    .split(/[\s,]+/)
    .filter(Boolean)
    .flatMap((item) => {
      if (!item.includes("..")) return item;
      const [, prefix, first, last] = /^(\D*)(\d+)\.\.\1(\d+)$/.exec(item) ?? [];
      const length = Number(last) - Number(first) + 1;
      if (!(length > 0 && length <= MOST_NAMES))
        fail("bad-value", span, `\`${item}\` is not a run of names`, "write it as `r0..r31`");
      return Array.from({ length }, (_, i) => `${prefix}${Number(first) + i}`);
    });
}

function nameSet({ name, spellings: lists }: ItemOf<"names">): NameSet {
  const codes = new Map<string, number>();
  const spellings: (string | undefined)[] = [];
  for (const list of lists) {
    for (const [code, spelling] of spelled(list).entries()) {
      if (spelling === "_") continue;
      if ((codes.get(spelling) ?? code) !== code)
        fail("duplicate-name", list.span, `\`${spelling}\` stands for two codes`, "keep one of the two");
      codes.set(spelling, code);
      spellings[code] ??= spelling;
    }
  }
  return { name: name.name, codes, spellings: Array.from(spellings) };
}

function operandOf(site: Site, node: Expression | undefined, sets: readonly NameSet[]): Operand {
  if (!node) return { kind: "unsigned" };
  const head = node.kind === "call" ? node.callee : node;
  const kind = head.kind === "name" ? head.name : "";
  if (kind === "relative" || kind === "absolute") {
    const call = node.kind === "call" ? node : { kind: "call" as const, span: node.span, callee: node, args: [] };
    const given = new Given(site, call, [], kind === "relative" ? ["from", "scale"] : ["scale"]);
    const scale = given.option("scale", (value, span) => countOf(value, span, "a scale", 1)) ?? 1;
    return kind === "absolute" ? { kind, scale } : { kind, scale, from: Number(given.option("from", integerOf) ?? 0) };
  }
  if (node === head && (kind === "unsigned" || kind === "signed" || kind === "either")) return { kind };
  const names = node === head ? sets.find((set) => set.name === kind) : undefined;
  if (names) return { kind: "names", names };
  const known = ["unsigned", "signed", "either", "relative", "absolute", ...sets.map((set) => set.name)];
  return fail(
    "unknown-name",
    node.span,
    "this is not a kind of field",
    suggest(kind, known, `use one of ${known.join(", ")}`),
  );
}

function fieldOf(site: Site, item: ItemOf<"field">, width: number, sets: readonly NameSet[]): IsaField {
  const [high, low] = [item.high, item.low].map((end) => countOf(evaluate(site, end), end.span, "a bit's number"));
  if (high < low || high >= width)
    fail(
      "index-range",
      item.high.span,
      `[${high}:${low}] is not a part of ${width} bits`,
      `write [high:low], within [${width - 1}:0]`,
    );
  return { name: item.name.name, offset: low, width: high - low + 1, operand: operandOf(site, item.type, sets) };
}

function template({ value, span }: Text, fields: readonly IsaField[], allowed: (name: string) => boolean): Template {
  if (value.trim() === "") fail("bad-value", span, "this syntax is empty", "start it with a mnemonic");
  return value.split(/\{(\w+)\}/).flatMap((part, i): Template => {
    if (i % 2 === 0) return part === "" ? [] : [part];
    const field = fields.find((one) => one.name === part);
    return field || allowed(part) ? [{ name: part, field }] : unknown("field", part, span, fields);
  });
}

function instructionOf(
  site: Site,
  item: ItemOf<"instruction">,
  width: number,
  fields: readonly IsaField[],
): Instruction {
  const syntax = template(item.syntax, fields, () => false);
  let [mask, value, used, length] = [0n, 0n, 0n, width];
  const occupy = (field: IsaField, span: Span): bigint => {
    const taken = ones(field.width) << BigInt(field.offset);
    if (used & taken)
      fail(
        "overlapping-fields",
        span,
        `\`${field.name}\` shares bits with another field of ${item.name.name}`,
        "use fields that lie side by side",
      );
    used |= taken;
    return taken;
  };
  const operands = new Set(syntax.flatMap((part) => (typeof part === "string" ? [] : (part.field ?? []))));
  for (const field of operands) occupy(field, item.syntax.span);
  for (const { name, value: node } of item.fixed) {
    if (!name) fail("missing-argument", node.span, "this value needs a field's name", "write it as `field: value`");
    const field = fields.find((one) => one.name === name.name);
    if (!field && name.name === "length") {
      length = countOf(evaluate(site, node), node.span, "an instruction's length in bits", 1, width);
      continue;
    }
    if (!field) unknown("field", name.name, name.span, fields);
    mask |= occupy(field, name.span);
    value |=
      constantIn(evaluateConstant(site, node), bits(field.width), node.span, `\`${field.name}\``) <<
      BigInt(field.offset);
  }
  if (used & ones(width - length))
    fail(
      "index-range",
      item.span,
      `${item.name.name} uses a field beyond its ${length} bits`,
      "a short instruction has only the top bits",
    );
  return { name: item.name.name, syntax, mask, value, length, span: item.span };
}

function pseudoOf({ syntax: text, expansion, span }: ItemOf<"pseudo">, fields: readonly IsaField[]): Pseudo {
  const syntax = template(text, fields, () => true);
  const operands = syntax.flatMap((part) => (typeof part === "string" ? [] : part));
  const lines = expansion.map((line) => {
    const parts = template(line, fields, () => true);
    for (const part of parts)
      if (typeof part !== "string" && !operands.some(({ name }) => name === part.name))
        unknown("operand", part.name, line.span, operands);
    return parts;
  });
  return { syntax, expansion: lines, span };
}

export function isaType(site: Site, declaration: IsaDeclaration): IsaType {
  const stated = evaluate(site, declaration.base);
  const base = stated.kind === "type" && stated.type.kind === "isa" ? stated.type.isa : undefined;
  const width = base?.width ?? countOf(stated, declaration.base.span, "an instruction's width", 1, 1024);

  /** An item replaces the one of its name in the base. */
  function collect<Kind extends "names" | "field" | "instruction", Made extends { name: string }>(
    kind: Kind,
    inherited: readonly Made[] = [],
    make: (item: ItemOf<Kind>) => Made,
  ): Made[] {
    const seen = new Set<string>();
    const items = declaration.items.filter((item): item is ItemOf<Kind> => item.kind === kind);
    const own = site.problems.each(items, (item) => {
      const { name, span } = (item as { name: Name }).name;
      if (seen.has(name)) fail("duplicate-name", span, `\`${name}\` is declared twice`, "rename one of the two");
      seen.add(name);
      return make(item);
    });
    return [...inherited.filter(({ name }) => !seen.has(name)), ...own];
  }

  const nameSets = collect("names", base?.nameSets, nameSet);
  const fields = collect("field", base?.fields, (item) => fieldOf(site, item, width, nameSets));
  const instructions = collect("instruction", base?.instructions, (item) => instructionOf(site, item, width, fields));
  const own = site.problems.each(
    declaration.items.filter((item) => item.kind === "pseudo"),
    (item) => pseudoOf(item, fields),
  );
  const name = declaration.name.name;
  const isa: Isa = { name, width, base, nameSets, fields, instructions, pseudos: [...(base?.pseudos ?? []), ...own] };
  return { kind: "isa", name, width, isa };
}
