// `.fu` files: a line for each function unit, with its type, its name and the cycles of each stage.
import { type Diagnostic, fail, LatchworkError, suggest } from "../../hdl/diagnostics.ts";
import type { Source } from "../../hdl/source.ts";
import { linesOf, type Phrase, part } from "../toolchain/phrase.ts";
import { optionSource, type Setup } from "../toolchain/setup.ts";

/** In the order of the execute stage's `kind`s. */
export const UNIT_TYPES = [
  { type: "INT", parameter: "INT_STAGES" },
  { type: "ADD", parameter: "FP_ADD_STAGES" },
  { type: "MULT", parameter: "FP_MUL_STAGES" },
  { type: "DIV", parameter: "FP_DIV_STAGES" },
] as const;

/** The first two keep an instruction's time within what the hardware's 16-bit `due` can tell apart. */
const MOST_STAGES = 64;
const MOST_CYCLES = 500;
const MOST_UNITS = 32;
const TYPES: readonly string[] = UNIT_TYPES.map(({ type }) => type);
const EXAMPLE = "write a type, a name and the cycles of each stage, as `MULT,multiplier,1,2,1`";

export interface UnitLine {
  readonly type: string;
  readonly name: string;
  readonly stages: readonly number[];
}

/** A spreadsheet may quote fields, use semicolons or tabs, and fill short rows with empty fields. */
function fieldsOf(line: Phrase): Phrase[] {
  const separator = /[,;\t]/.exec(line.text.replace(/^\s+|\s*(?=,)/g, ""))?.[0];
  const fields: Phrase[] = [];
  for (let [from, at, quoted] = [0, 0, false]; at <= line.text.length; at++) {
    if (line.text[at] === '"') quoted = !quoted;
    if (at < line.text.length && (quoted || line.text[at] !== separator)) continue;
    const field = part(line, from, at);
    fields.push(/^".*"$/.test(field.text) ? part(field, 1, field.text.length - 1) : field);
    from = at + 1;
  }
  return fields.slice(0, fields.findLastIndex(({ text }) => text !== "") + 1);
}

export function readUnits(source: Source): UnitLine[] {
  const faults: Diagnostic[] = [];
  const refuse = ({ span }: Phrase, message: string, help: string): void =>
    void faults.push({ code: "bad-units", span, message, help });
  const units: UnitLine[] = [];
  for (const line of linesOf(source)) {
    const [first, name, ...counts] = fieldsOf(line);
    if (!first) continue;
    const type = first.text.toUpperCase();
    const wrong = counts.find(({ text }) => !/^\d+$/.test(text) || Number(text) < 1 || Number(text) > MOST_CYCLES);
    if (counts.length === 0) refuse(line, "this unit has no stages", EXAMPLE);
    else if (!TYPES.includes(type))
      refuse(first, "there is no such type of unit", suggest(type, TYPES, `use one of ${TYPES.join(", ")}`));
    else if (wrong)
      refuse(wrong, "this is not a stage's count of cycles", `use a whole number from 1 to ${MOST_CYCLES}`);
    else if (counts.length > MOST_STAGES) refuse(line, "this unit has too many stages", `use at most ${MOST_STAGES}`);
    else if (units.length === MOST_UNITS) refuse(line, "there are too many units", `use at most ${MOST_UNITS}`);
    else units.push({ type, name: name.text, stages: counts.map(({ text }) => Number(text)) });
  }
  if (faults.length > 0) throw new LatchworkError(faults.slice(0, 10));
  const missing = TYPES.find((type) => !units.some((unit) => unit.type === type));
  if (missing)
    fail(
      "bad-units",
      undefined,
      `${source.path} has no ${missing} unit`,
      `add a line such as \`${missing},${missing},1,1\``,
    );
  return units;
}

/** The units of `--units`; none without it. */
export function unitsOf(setup: Setup): UnitLine[] {
  const source = optionSource(setup, "units");
  return source ? readUnits(source) : [];
}

export function parametersOf(units: readonly UnitLine[]): Record<string, string> {
  const shapes = (wanted: string): string[] =>
    units.filter(({ type }) => type === wanted).map(({ stages }) => `[${stages.join(", ")}]`);
  if (units.length === 0) return {};
  return Object.fromEntries(UNIT_TYPES.map(({ type, parameter }) => [parameter, `[${shapes(type).join(", ")}]`]));
}
