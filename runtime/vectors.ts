// Vector files: a line of input names, then a row of values for each step, typed or saved by a spreadsheet.
import type { Signal } from "../compiler/design.ts";
import { allX, allZ, known, type Logic, ones } from "../compiler/logic.ts";
import type { Netlist } from "../compiler/netlist.ts";
import { FIRST_NET } from "../compiler/nets.ts";
import { type Diagnostic, fail, LatchworkError, suggest } from "../hdl/diagnostics.ts";
import type { Source, Span } from "../hdl/source.ts";

export interface Vectors {
  /** The inputs, or parts of inputs, that the header names. */
  readonly columns: readonly Signal[];
  readonly rows: readonly (readonly Logic[])[];
  /** The first value with an `x` or `z` in it. */
  readonly firstUnknown?: Span;
}

interface TextLine {
  readonly text: string;
  readonly start: number;
}

type Fault = [message: string, help: string];

const MOST_FAULTS = 20;
/** How far down the header is looked for, below titles and notes. */
const TITLE_LINES = 10;
const MOST_REMEMBERED = 4096;
const COMMENT = /^["“]?(#|\/\/)/;
const CELL = /["“„][^"“”]*["“”]|[^\s,;]+/g;
// Where semicolons split the cells, a comma is part of a number.
const SEMICOLON_CELL = /["“„][^"“”]*["“”]|[^\s;]+/g;

function* linesOf({ text }: Source): Generator<TextLine> {
  for (const { 0: line, index } of text.matchAll(/[^\n]+/g)) yield { text: line.replace(/\cZ$/, ""), start: index };
}

function unquoted(cell: string): string {
  return /^["“„'‘]/.test(cell) ? cell.replace(/^["“„'‘]|["“”'’]$/g, "").trim() : cell;
}

/** A line's cells as written, without empty ones or its comment. */
function cellsOf({ text }: TextLine, pattern: RegExp): string[] {
  const cells = text.match(pattern) ?? [];
  if (!/["“„#/]/.test(text)) return cells;
  const comment = cells.findIndex((cell) => COMMENT.test(cell) && !/^#[A-Z/0]+[!?]$|^#N\/A$/.test(cell));
  return cells.slice(0, comment < 0 ? undefined : comment).filter((cell) => unquoted(cell) !== "");
}

function spanOf(source: Source, line: TextLine, cells: readonly string[], index: number): Span {
  let end = 0;
  for (const cell of cells.slice(0, index + 1)) end = line.text.indexOf(cell, end) + cell.length;
  return { source, start: line.start + end - cells[index].length, end: line.start + end };
}

function shown(cell: string): string {
  return `\`${unquoted(cell)
    .slice(0, 40)
    .replace(/\p{Cc}/gu, "?")}\``;
}

function digitsOf(prefix: string, digits: string): Logic {
  const full = prefix === "0x" ? "f" : "1";
  return {
    value: BigInt(prefix + digits.replaceAll("x", full).replaceAll("z", "0")),
    unknown: BigInt(prefix + digits.replace(/[^xz]/g, "0").replace(/[xz]/g, full)),
  };
}

/** One value for the word `name`, or what is wrong with it. */
export function readValue(cell: string, name: string, width: number): Logic | Fault {
  const text = unquoted(cell)
    .toLowerCase()
    .replaceAll("_", "")
    .replace(/^[−–—]/, "-");
  if (text === "x") return allX(width);
  if (text === "z") return allZ(width);
  if (text === "true" || text === "false") return known(text === "true" ? 1n : 0n);
  // A spreadsheet may show 5 as 5.00, but 5.000 could be five thousand.
  const decimal = /^([-+]?\d+)(?:[.,]00?)?$/.exec(text);
  if (!decimal && !/^(0x[\da-fxz]+|0b[01xz]+)$/.test(text)) {
    const help = /^[-\d.,]+(e[-+]?\d+)?$/.test(text)
      ? "write a whole number with all its digits and no separators; in a spreadsheet, format the column as text"
      : "write it as 42, 0x2a or 0b101010, or as x or z";
    return [`${shown(cell)} is not a value for \`${name}\``, help];
  }
  const { value, unknown } = decimal ? known(BigInt(decimal[1])) : digitsOf(text.slice(0, 2), text.slice(2));
  const all = ones(width);
  if (value < 0n ? ~value <= all >> 1n : (value & ~unknown) <= all)
    return { value: value & all, unknown: unknown & all };
  const help = /^[01]+$/.test(text) ? `plain digits are decimal; for binary, write 0b${text}` : `the largest is ${all}`;
  return [`${shown(cell)} does not fit in \`${name}\`, which has ${width} bit${width === 1 ? "" : "s"}`, help];
}

/** Finds an input or a part of one. A spreadsheet may have capitalised its name. */
function inputFinder(netlist: Netlist): (cell: string) => Signal | undefined {
  const exact = new Map(netlist.inputs.map((input) => [input.name, input]));
  const folded = new Map<string, Signal | undefined>();
  for (const input of netlist.inputs) {
    const name = input.name.toLowerCase();
    folded.set(name, folded.has(name) ? undefined : input);
  }
  return (cell) => {
    const name = unquoted(cell);
    const found = exact.get(name) ?? netlist.find(name) ?? folded.get(name.toLowerCase());
    const isInput = found?.role === "in" && found.nets.every((net) => net >= FIRST_NET && netlist.drivers[net] < 0);
    return isInput ? found : undefined;
  };
}

/** Of the first lines, the one that names most inputs. */
function findHeader(source: Source, findInput: (cell: string) => Signal | undefined): TextLine | undefined {
  let best: TextLine | undefined;
  let [bestScore, seen] = [-1, 0];
  for (const line of linesOf(source)) {
    const cells = cellsOf(line, CELL);
    if (cells.length === 0) continue;
    const inputs = new Set(cells.map(findInput).filter((input) => input !== undefined)).size;
    const score = inputs === 0 ? 0 : 2 * inputs - Number(inputs < cells.length);
    if (score > bestScore) [best, bestScore] = [line, score];
    if (++seen > TITLE_LINES) break;
  }
  return best;
}

function notAnInput(cell: string, netlist: Netlist): Fault {
  const name = unquoted(cell);
  const top = netlist.design.top.name;
  if (netlist.outputs.some((output) => output.name === name))
    return [`${shown(cell)} is an output of ${top}`, "name only inputs; a `test` block can check outputs"];
  const names = netlist.inputs.map((input) => input.name);
  const listed = names.slice(0, 12).join(" ") + (names.length > 12 ? " ..." : "");
  const usual = names.length > 0 ? `the first line names the inputs: ${listed}` : "it has none; use `--random N`";
  return [`${top} has no input ${shown(cell)}`, /^\d/.test(name) ? usual : suggest(name, names, usual)];
}

/** Throws a `LatchworkError` with the file's faults. */
export function readVectors(source: Source, netlist: Netlist): Vectors {
  const diagnostics: Diagnostic[] = [];
  function report(span: Span, [message, help]: Fault): void {
    if (diagnostics.push({ code: "bad-vectors", span, message, help }) >= MOST_FAULTS)
      throw new LatchworkError(diagnostics);
  }

  if (/^(PK\cC\cD|ÐÏ\cQà)/.test(source.text))
    fail("bad-vectors", undefined, `${source.path} is a spreadsheet's own format`, "save it as CSV");
  const findInput = inputFinder(netlist);
  const header = findHeader(source, findInput);
  if (!header)
    fail("bad-vectors", undefined, `${source.path} is empty`, "write a line of input names, then rows of values");
  const pattern = /^[^,]*;[^,]*$/.test(header.text) ? SEMICOLON_CELL : CELL;
  const names = cellsOf(header, pattern);
  const named = new Set<number>();
  const columns = names.flatMap((cell, i) => {
    const input = findInput(cell);
    if (!input) report(spanOf(source, header, names, i), notAnInput(cell, netlist));
    else if (input.nets.some((net) => named.has(net)))
      report(spanOf(source, header, names, i), [`${shown(cell)} has a column already`, "remove one of the two"]);
    for (const net of input?.nets ?? []) named.add(net);
    return input ?? [];
  });
  if (diagnostics.length > 0) throw new LatchworkError(diagnostics);

  const rows: Logic[][] = [];
  const remembered = columns.map(() => new Map<string, Logic>());
  let firstUnknown: Span | undefined;
  for (const line of linesOf(source)) {
    const cells = line.start > header.start ? cellsOf(line, pattern) : [];
    if (cells.length === 0) continue;
    if (cells.length !== columns.length) {
      const message = `this row has ${cells.length} value${cells.length === 1 ? "" : "s"}, but the header names ${columns.length}`;
      const span = spanOf(source, line, cells, Math.min(columns.length, cells.length - 1));
      report(span, [message, "give one value for each name; a comment starts with # or //"]);
      continue;
    }
    const row = cells.map((cell, i) => {
      const seen = remembered[i].get(cell);
      if (seen) return seen;
      const value = readValue(cell, columns[i].name, columns[i].nets.length);
      if (Array.isArray(value)) {
        report(spanOf(source, line, cells, i), value);
        return known(0n);
      }
      if (value.unknown !== 0n) firstUnknown ??= spanOf(source, line, cells, i);
      if (remembered[i].size < MOST_REMEMBERED) remembered[i].set(cell, value);
      return value;
    });
    rows.push(row);
  }
  if (diagnostics.length > 0) throw new LatchworkError(diagnostics);
  return { columns, rows, firstUnknown };
}
