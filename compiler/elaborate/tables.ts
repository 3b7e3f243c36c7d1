// A `table` becomes one look-up cell, and a mux for each column that holds wires.
import { fail } from "../../hdl/diagnostics.ts";
import { positionOf, type Span, textOf } from "../../hdl/source.ts";
import type { Expression, Table, TableRow } from "../../hdl/syntax.ts";
import type { Row } from "../cells/cell.ts";
import type { Pattern } from "../design.ts";
import { logicDigits } from "../logic.ts";
import { constantNets, constantOf, type Nets } from "../nets.ts";
import { bits, memberName, type Type } from "../types.ts";
import { bitLength, commonType, fit, joined, leastWidth, wordOf } from "./conversions.ts";
import { evaluate, evaluateAlike } from "./expressions.ts";
import { LIMITS } from "./limits.ts";
import { patternsOf } from "./patterns.ts";
import type { Placed, Site } from "./site.ts";
import { claimTarget } from "./targets.ts";
import { number, type Value, type Word } from "./values.ts";

/** One output of a look-up: the bits that it takes from the cell for each case, and what those bits then do. */
interface Lookup {
  readonly width: number;
  readonly codes: readonly bigint[];
  /** The inputs of the mux that the bits steer; absent when they are the output themselves. */
  readonly ways?: readonly Nets[];
}

function lookupFor(values: readonly Nets[]): Lookup {
  const constants = values.map(constantOf);
  if (constants.every((one) => one?.unknown === 0n))
    return { width: values[0].length, codes: constants.map((one) => one?.value ?? 0n) };
  const ways = new Map<string, { code: bigint; nets: Nets }>();
  const codes = values.map((nets) => {
    const way = ways.get(String(nets)) ?? { code: BigInt(ways.size), nets };
    ways.set(String(nets), way);
    return way.code;
  });
  return {
    width: ways.size > 1 ? bitLength(BigInt(ways.size - 1)) : 0,
    codes,
    ways: Array.from(ways.values(), ({ nets }) => nets),
  };
}

/** Each look-up has a code for every case, and a last one for when none matches. Returns each one's bits. */
function lookUp(
  site: Site,
  input: Nets,
  cases: readonly (readonly Pattern[])[],
  lookups: readonly Lookup[],
  at: Placed,
  name?: string,
): Nets[] {
  const outputOf = (row: number): bigint =>
    lookups.reduceRight((all, { width, codes }) => (all << BigInt(width)) | codes[row], 0n);
  const rows = cases.flatMap((patterns, row): Row[] => {
    const output = outputOf(row);
    return patterns.map(({ mask, value }) => ({ mask, value, output }));
  });
  site.problems.spend(LIMITS.stepsFor.row * rows.length, at.span);
  const width = lookups.reduce((sum, lookup) => sum + lookup.width, 0);
  const otherwise = outputOf(cases.length);
  const nets =
    rows.length === 0 || input.length === 0
      ? constantNets(rows[0]?.output ?? otherwise, width)
      : site.cell("table", [input], width, at, { rows, otherwise }, name);
  let offset = 0;
  return lookups.map((lookup) => {
    offset += lookup.width;
    return nets.slice(offset - lookup.width, offset);
  });
}

function steer(site: Site, { ways }: Lookup, select: Nets, at: Placed, name?: string): Nets {
  if (!ways) return select;
  return ways.length === 1 ? ways[0] : site.cell("mux", [select, ...ways], ways[0].length, at, undefined, name);
}

/** A mux whose inputs are chosen by patterns. Where the codes are dense, the select steers it without a decoder. */
export function selectByRows(
  site: Site,
  select: Nets,
  cases: readonly { patterns: readonly Pattern[]; nets: Nets }[],
  otherwise: Nets,
  at: Placed,
): Nets {
  const span = 2 ** select.length;
  if (span <= 2 * cases.length + 2) {
    const hit = (code: bigint): Nets | undefined =>
      cases.find(({ patterns }) => patterns.some(({ mask, value }) => (code & mask) === value))?.nets;
    const ways = Array.from({ length: span }, (_, code) => hit(BigInt(code)) ?? otherwise);
    while (ways.length > 1 && constantOf(ways[ways.length - 1])?.value === 0n && ways.at(-1) === otherwise) ways.pop();
    return site.cell("mux", [select, ...ways], otherwise.length, at);
  }
  const lookup = lookupFor([...cases.map(({ nets }) => nets), otherwise]);
  const patterns = cases.map((one) => one.patterns);
  const [code] = lookUp(site, select, patterns, [lookup], lookup.ways ? { span: at.span } : at);
  return steer(site, lookup, code, at);
}

/** Every way in which a row can match, over all its inputs with the first one most significant. */
function combine(cells: readonly (readonly Pattern[])[], inputs: readonly Word[], span: Span): Pattern[] {
  let all: Pattern[] = [{ mask: 0n, value: 0n }];
  for (const [column, patterns] of cells.entries()) {
    if (all.length * patterns.length > LIMITS.rows) tooManyRows(span);
    const shift = BigInt(inputs[column].type.width);
    all = all.flatMap((left) =>
      patterns.map(({ mask, value }) => ({ mask: (left.mask << shift) | mask, value: (left.value << shift) | value })),
    );
  }
  return all;
}

function tooManyRows(span: Span): never {
  return fail("too-large", span, `this table stands for more than ${LIMITS.rows} rows`, "split it, or use a `rom`");
}

/** Pairs of a row and an earlier one that it overlaps. Patterns are grouped by mask, so that long tables stay quick. */
function overlaps(cases: readonly (readonly Pattern[])[]): Map<number, { earlier: number; value: bigint }> {
  const groups = new Map<bigint, { value: bigint; row: number }[]>();
  for (const [row, patterns] of cases.entries()) {
    for (const { mask, value } of patterns) {
      if (!groups.has(mask)) groups.set(mask, []);
      groups.get(mask)?.push({ value, row });
    }
  }
  const found = new Map<number, { earlier: number; value: bigint }>();
  for (const [mask, members] of groups) {
    for (const [otherMask, others] of groups) {
      const shared = mask & otherMask;
      const first = new Map(others.toReversed().map((other) => [other.value & shared, other]));
      for (const { value, row } of members) {
        const other = first.get(value & shared);
        if (other && other.row < row) found.set(row, { earlier: other.row, value: value | other.value });
      }
    }
  }
  return found;
}

function example(value: bigint, inputs: readonly Word[], table: Table): string {
  let rest = value;
  const shown = inputs.toReversed().map(({ type }) => {
    const part = BigInt.asUintN(type.width, rest);
    rest >>= BigInt(type.width);
    const digits =
      type.width > 8
        ? `0x${part.toString(16)}`
        : `${type.width > 1 ? "0b" : ""}${logicDigits({ value: part, unknown: 0n }, type.width)}`;
    return memberName(type, part) ?? digits;
  });
  return table.inputs.map((input, i) => `${textOf(input.span)} = ${shown[shown.length - 1 - i]}`).join(", ");
}

export function checkShape(table: Table, row: TableRow): TableRow {
  for (const side of ["inputs", "outputs"] as const) {
    const [found, wanted] = [row[side]?.length, table[side].length];
    if (found === undefined || found === wanted) continue;
    const message = `the table has ${wanted} ${wanted === 1 ? side.slice(0, -1) : side}, but this row has ${found}`;
    fail("table-shape", row.span, message, "give one cell for each column, with `-` where it does not matter");
  }
  return row;
}

/** One `table` statement. Its columns are evaluated once, even when an undeclared output needs their width early. */
export class TableBuilder {
  private readonly columns = new Map<number, Value[]>();

  constructor(
    private readonly site: Site,
    private readonly table: Table,
  ) {}

  private cells(column: number): Expression[] {
    return this.site.problems.each(this.table.rows, (row) => checkShape(this.table, row).outputs[column]);
  }

  private column(column: number, hint?: Type): Value[] {
    let values = this.columns.get(column);
    if (!values) {
      const cells = this.cells(column);
      const items = cells.filter(({ kind }) => kind !== "anything").map((node) => ({ node, site: this.site }));
      const given = evaluateAlike(items, hint).reverse();
      values = cells.map(({ kind }) => (kind === "anything" ? undefined : given.pop()) ?? number(0));
      this.columns.set(column, values);
    }
    return values;
  }

  typeOf(column: number): Type {
    const { span } = this.table.outputs[column];
    const values = this.column(column);
    return commonType(values, span) ?? bits(values.reduce((most, value) => Math.max(most, leastWidth(value, span)), 1));
  }

  build(): void {
    const { site, table } = this;
    const { problems } = site;
    const { rows } = table;
    const targets = problems.each(table.outputs, (output) => claimTarget(site, output));
    const outputs = problems.attempt(() =>
      problems.each(targets, ({ type, label }, column) =>
        problems.each(
          this.column(column, type),
          (value, row) => fit(value, type, rows[row].outputs[column].span, `\`${label}\``).nets,
        ),
      ),
    );
    const inputs = problems.each(table.inputs, (input) => wordOf(evaluate(site, input), input.span));
    const written = problems.each(rows, (row, i) => {
      if (!row.inputs && i < rows.length - 1)
        fail("table-shape", row.span, "`else` must be the last row", "move it to the end");
      const cells = checkShape(table, row).inputs ?? [];
      return problems.each(cells, (cell, column) => ({
        text: textOf(cell.span),
        patterns: patternsOf(site, cell, inputs[column].type),
      }));
    });
    const cases = rows.flatMap((row, i) =>
      row.inputs
        ? [
            combine(
              written[i].map((cell) => cell.patterns),
              inputs,
              row.span,
            ),
          ]
        : [],
    );
    if (cases.reduce((sum, patterns) => sum + patterns.length, 0) > LIMITS.rows) tooManyRows(table.span);
    for (const [row, { earlier, value }] of table.priority ? [] : overlaps(cases)) {
      const message = `this row and the one on line ${positionOf(rows[earlier].span).line} both match ${example(value, inputs, table)}`;
      problems.report(
        "overlapping-rows",
        rows[row].span,
        message,
        "narrow one of them, or write `priority table` to let the first win",
      );
    }
    const columns = outputs ?? problems.giveUp();

    const lookups = columns.map((values, i) =>
      lookupFor([...values, constantNets(0n, targets[i].type.width)].slice(0, cases.length + 1)),
    );
    const nameOf = (column: number): string | undefined => (targets[column].isSole ? targets[column].label : undefined);
    const input = joined(inputs.map(({ nets }) => nets).reverse());
    const codes = lookUp(
      site,
      input,
      cases,
      lookups,
      table,
      lookups.length === 1 && !lookups[0].ways ? nameOf(0) : undefined,
    );
    for (const [i, target] of targets.entries())
      target.drive(steer(site, lookups[i], codes[i], table.outputs[i], nameOf(i)));
    site.body?.builder.tables.push({
      inputs: inputs.map(({ type, nets }, i) => ({ text: textOf(table.inputs[i].span), type, nets })),
      outputs: targets.map(({ type, nets }, i) => ({ text: textOf(table.outputs[i].span), type, nets })),
      rows: rows.map(({ span, inputs: stated }, i) => ({
        span,
        inputs: stated && written[i],
        outputs: columns.map((values) => values[i]),
      })),
      span: table.span,
    });
  }
}
