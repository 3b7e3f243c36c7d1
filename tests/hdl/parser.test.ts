import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decodeText } from "../../hdl/decode.ts";
import { formatDiagnostic } from "../../hdl/diagnostics.ts";
import { format } from "../../hdl/format.ts";
import { grammar } from "../../hdl/grammar.ts";
import { tokenize } from "../../hdl/lexer.ts";
import { logicalLines } from "../../hdl/lines.ts";
import { parse, parseExpression } from "../../hdl/parser.ts";
import { textOf } from "../../hdl/source.ts";
import { SAMPLES, sourceOf, treeOf } from "./samples.ts";

const expression = (text) => parseExpression(sourceOf(text));
const messages = (text) => parse(sourceOf(text)).diagnostics.map(({ message }) => message);

function grouped(node) {
  if (node.kind === "binary") return `(${grouped(node.left)} ${node.operator} ${grouped(node.right)})`;
  if (node.kind === "unary") return `(${node.operator}${grouped(node.operand)})`;
  if (node.kind === "range") return `(${grouped(node.from)}..${grouped(node.to)})`;
  if (node.kind === "choice") return `(${grouped(node.condition)} ? ${grouped(node.yes)} : ${grouped(node.no)})`;
  if (node.kind === "after") return `(${grouped(node.value)} after ${grouped(node.rise)})`;
  return textOf(node.span);
}

describe("expressions", () => {
  test.each([
    ["a - b - c * d", "((a - b) - (c * d))"],
    ["(a - b) * c", "((a - b) * c)"],
    ["-a ** b ** c", "(-(a ** (b ** c)))"],
    ["a | b ^ c & d << e + f", "(a | (b ^ (c & (d << (e + f)))))"],
    ["a & b == c || !d && e", "(((a & b) == c) || ((!d) && e))"],
    ["n in 0..N - 1", "(n in (0..(N - 1)))"],
    ["a ? b : c ? d : e after 2ns", "((a ? b : (c ? d : e)) after 2ns)"],
    ["~a.b[3](c)", "(~a.b[3](c))"],
  ])("%s groups as %s", (text, expected) => {
    expect(grouped(expression(text))).toBe(expected);
  });

  test("numbers keep their width and unknown bits, and times are picoseconds", () => {
    expect(expression("0b1_0xz")).toMatchObject({ value: 0b1010n, unknown: 0b0011n, width: 4 });
    expect(expression("0X0fF")).toMatchObject({ value: 255n, unknown: 0n, width: 12 });
    expect(expression("18446744073709551617")).toMatchObject({ value: 2n ** 64n + 1n });
    expect(expression("1.5us")).toMatchObject({ picoseconds: 1_500_000 });
    expect(() => expression("")).toThrow("expected a value, but found nothing");
  });
});

describe("files", () => {
  test.each(SAMPLES.map((text, i) => [i, text]))(
    "sample %i is correct, and no line of it reads two ways",
    (_, text) => {
      expect(messages(text)).toEqual([]);
      const contexts = ["file", "module", "test", "machine", "table", "enum", "bundle", "params", "isa"];
      for (const line of logicalLines(tokenize(sourceOf(text))).filter(([{ type }]) => type !== "}" && type !== ";"))
        expect(Math.max(...contexts.map((context) => grammar.readings(context, line)))).toBe(1);
    },
  );

  test("a declaration has its description, its branches and its hyphens", () => {
    const [, sizes, module, machine, script] = parse(sourceOf(SAMPLES[0])).declarations;
    expect(sizes.doc).toBeUndefined();
    expect(module.doc).toBe("Two lines\nof description.");
    expect(module.body.find(({ kind }) => kind === "if")).toMatchObject({
      body: [{ kind: "assign" }],
      otherwise: [{ kind: "if", body: [{ kind: "place" }], otherwise: [{ message: { value: 'both "high"' } }] }],
    });
    expect([machine.name.name, machine.base.name, script.subject.name]).toEqual(["mips-2", "mips-pipe", "mips-2"]);
  });

  test("only the declaration with a bad line is damaged, and it keeps its good lines", () => {
    const { declarations, diagnostics } = parse(sourceOf("module A {\n in a\n y = (\n z = +\n out y\n}\nmodule B {}"));
    expect(diagnostics).toHaveLength(2);
    expect(declarations.map(({ damaged, body }) => [damaged, body.length])).toEqual([
      [true, 2],
      [false, 0],
    ]);
  });

  test("read the same however they were saved", () => {
    const text = `// Größe € “x”\n${SAMPLES[1]}`;
    const windows = text.replaceAll("\n", "\r\n");
    const saved = [
      Buffer.from(`\ufeff${windows}`),
      Buffer.from(`\ufeff${windows}`, "utf16le"),
      Buffer.from(text, "utf16le").swap16(),
      Buffer.from(windows.replace("€ “x”", "\x80 \x93x\x94"), "latin1"),
      Buffer.from(text.replaceAll("\n", "\r").trimEnd()),
      Buffer.from(text.replaceAll("  ", "\t").replaceAll(" = ", "\u00a0=\u202f")),
    ];
    for (const bytes of saved) expect(treeOf(decodeText(bytes))).toBe(treeOf(text));
  });
});

describe("limits", () => {
  test.each([
    ["brackets", `${"(".repeat(20_000)}a${")".repeat(20_000)}`],
    ["calls", `${"f(".repeat(600)}a${")".repeat(600)}`],
    ["signs", `${"~".repeat(20_000)}a`],
    ["sums", `a${" + a".repeat(20_000)}`],
    ["choices", `${"a ? b : ".repeat(20_000)}c`],
  ])("deep %s are refused", (_, text) => {
    expect(() => expression(text)).toThrow("more than 500 operations deep");
  });

  test("deep blocks, huge files and floods of errors are cut short", () => {
    expect(messages(`module M {\n${"if a {\n".repeat(5000)}${"}\n".repeat(5001)}`)).toEqual([
      "blocks are nested more than 500 deep",
    ]);
    expect(messages(" ".repeat(16_000_001))).toEqual(["a.lw has more than 16000000 characters"]);
    expect(messages(")\n".repeat(300)).slice(100)).toEqual(["200 more syntax errors start here"]);
  });

  test("long lists and long modules are not", () => {
    expect(expression(`[${"1, ".repeat(5000)}]`).items).toHaveLength(5000);
    const [module] = parse(sourceOf(`module M {\n${"w = not(v)\n".repeat(100_000)}}`)).declarations;
    expect(module.body).toHaveLength(100_000);
  });
});

test("a mutated file gives a tree that formats, or diagnostics in words", () => {
  const pieces = [..."{}()[],;:=-?\"'\n\0", "", "->", "..", "/*", "//", "else", "for", "table", "module", "0x", "–"];
  const edit = fc.tuple(fc.nat(), fc.nat(6), fc.constantFrom(...pieces));
  const property = fc.property(fc.constantFrom(...SAMPLES), fc.array(edit, { maxLength: 4 }), (sample, edits) => {
    const text = edits.reduce((now, [at, cut, piece]) => {
      const start = at % now.length;
      return now.slice(0, start) + piece + now.slice(start + cut);
    }, sample);
    const { diagnostics } = parse(sourceOf(text));
    for (const diagnostic of diagnostics) {
      expect(formatDiagnostic(diagnostic)).toMatch(/^a\.lw:\d+:\d+: error: .*\n.*\n.*\^\n {2}help: \S/);
      expect(diagnostic.message + diagnostic.help).not.toMatch(/undefined|\[object|BINARY|UNARY|KEY|CONSTANT/);
    }
    if (diagnostics.length === 0) expect(treeOf(format(sourceOf(text)))).toBe(treeOf(text));
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
});
