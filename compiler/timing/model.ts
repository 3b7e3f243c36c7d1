// Reads a delay model; docs/timing.md has the format.
import { type Diagnostic, fail, LatchworkError, suggest } from "../../hdl/diagnostics.ts";
import { BUNDLED, type Files, readSource } from "../../hdl/files.ts";
import type { Source, Span } from "../../hdl/source.ts";
import { GATES } from "../cells/cell.ts";
import { WORD_LEVEL } from "../expansions.ts";
import { parseTime } from "./time.ts";

/** One line of a model. Times are in picoseconds; one that is left out stays as it was. */
export interface DelayRule {
  /** The part that it overrides, or empty for the whole design. */
  readonly path: string;
  /** A kind of cell or memory. Without one, the path names a single component. */
  readonly kind?: string;
  /** The most inputs that a gate may have for the rule to fit it. */
  readonly inputs: number;
  readonly rise?: number;
  readonly fall?: number;
  readonly setup?: number;
  readonly hold?: number;
  readonly span: Span;
}

/** Later rules come before earlier ones, so models combine by joining them. With no rules, delays are unit delays. */
export type DelayModel = readonly DelayRule[];

/** A delay must fit 32 bits. */
export const LONGEST_DELAY = 2e9;

const VERSION = 1;
const HEADER = `latchwork delays ${VERSION}`;
const FOLDER = `${BUNDLED}hdl/lib/delays`;
const CLOCKED = ["dff", "latch", "regfile", "ram"];
const KIND_NAMES: readonly string[] = [...GATES, "tri", ...CLOCKED, "rom", ...WORD_LEVEL];
const MANY_INPUTS: readonly string[] = GATES.filter((gate) => gate !== "not" && gate !== "buf");
const EXAMPLE = "write a line as `nand 9ns`, `dff 13ns 25ns setup 20ns hold 5ns` or `core.alu: xor 3ns`";

interface Word {
  readonly text: string;
  readonly span: Span;
}

/** Each line that says anything, as words. A number and its unit are one word, and a path ends at its colon. */
function linesOf(source: Source): Word[][] {
  const lines: Word[][] = [[]];
  const pattern = /\n|(?:\/\/|#).*|[\d.]+[^\S\n]+[pnuµμm]s\b|(?:\[[\d:]*\]|[^\s:#/]|\/(?!\/))+(?:[^\S\n]*:)?|:/giu;
  for (const { 0: text, index: start } of source.text.matchAll(pattern)) {
    if (text === "\n") lines.push([]);
    else if (!/^(\/\/|#)/.test(text)) lines.at(-1)?.push({ text, span: { source, start, end: start + text.length } });
  }
  return lines.filter((words) => words.length > 0);
}

function checkHeader(source: Source, words: readonly Word[] = []): void {
  const written = words.map(({ text }) => text.toLowerCase()).join(" ");
  if (written === HEADER) return;
  const span = words[0]?.span ?? { source, start: 0, end: 0 };
  const [, version] = /^latchwork delays (\d+)$/.exec(written) ?? [];
  if (version === undefined)
    fail("delay-model", span, "this is not a delay model", `start the file with \`${HEADER}\``);
  const message = `this delay model is in format ${version}, and this Latchwork reads format ${VERSION}`;
  fail("delay-model", span, message, "use a newer Latchwork");
}

function timeOf({ text, span }: Word): number {
  const time = parseTime(text);
  if (time === undefined) {
    const help = "write a time with a unit and a decimal point, such as `2.5ns`, no finer than 1ps and not negative";
    return fail("delay-model", span, `\`${text}\` is not a time`, help);
  }
  return time <= LONGEST_DELAY ? time : fail("delay-model", span, `${text} is too long a delay`, "the most is 2ms");
}

function kindOf({ text, span }: Word): { kind: string; inputs: number } {
  const [, kind, count] = /^(.*?)(\d*)$/.exec(text.toLowerCase()) ?? [];
  if (!KIND_NAMES.includes(kind)) {
    const otherwise = `the kinds are ${KIND_NAMES.join(", ")}; a part's path ends with a colon`;
    fail("unknown-name", span, `\`${text}\` is not a kind of component`, suggest(kind, KIND_NAMES, otherwise));
  }
  if (count !== "" && (!MANY_INPUTS.includes(kind) || Number(count) < 2)) {
    fail("delay-model", span, `there is no \`${kind}\` of ${count} inputs`, `write just \`${kind}\``);
  }
  return { kind, inputs: count === "" ? Number.POSITIVE_INFINITY : Number(count) };
}

function ruleOf(line: readonly Word[]): DelayRule {
  const words = [...line];
  const take = (when: RegExp): Word | undefined => (words[0] && when.test(words[0].text) ? words.shift() : undefined);
  const { span } = line[0];
  const path = take(/.:$/)?.text.slice(0, -1).trim() ?? "";
  const name = take(path === "" ? /./ : /^(?!setup$|hold$)[a-z]/i);
  const { kind, inputs } = name ? kindOf(name) : { kind: undefined, inputs: Number.POSITIVE_INFINITY };
  const [rise, fall = rise] = [take(/^[^a-z]/i), take(/^[^a-z]/i)].map((word) => word && timeOf(word));
  const checks: { setup?: number; hold?: number } = {};
  for (let key = take(/^(setup|hold)$/i); key; key = take(/^(setup|hold)$/i)) {
    const check = key.text.toLowerCase() === "setup" ? "setup" : "hold";
    if (kind !== undefined && !CLOCKED.includes(kind)) {
      fail("delay-model", key.span, `\`${kind}\` has no ${check} time`, `only ${CLOCKED.join(", ")} have one`);
    }
    if (check in checks) fail("delay-model", key.span, `the ${check} time is given twice`, "keep one");
    checks[check] = timeOf(take(/./) ?? fail("delay-model", key.span, `\`${check}\` has no time`, EXAMPLE));
  }
  if (words.length > 0) fail("delay-model", words[0].span, `\`${words[0].text}\` is out of place`, EXAMPLE);
  if (rise === undefined && Object.keys(checks).length === 0) fail("delay-model", span, "no time is given", EXAMPLE);
  return { path, kind, inputs, rise, fall, ...checks, span };
}

/** Reports every faulty line. */
export function parseDelayModel(source: Source): DelayModel {
  const [header, ...lines] = linesOf(source);
  checkHeader(source, header);
  const rules = new Map<string, DelayRule>();
  const faults: Diagnostic[] = [];
  for (const line of lines) {
    try {
      const rule = ruleOf(line);
      const key = `${rule.path} ${rule.kind} ${rule.inputs}`;
      if (rules.has(key)) fail("delay-model", rule.span, "an earlier line gives these times already", "keep one line");
      rules.set(key, rule);
    } catch (error) {
      if (!(error instanceof LatchworkError)) throw error;
      faults.push(...error.diagnostics);
    }
  }
  if (faults.length > 0) throw new LatchworkError(faults);
  return [...rules.values()];
}

function bundledDelayModels(files: Files): string[] {
  return files.list(FOLDER).map((path) => path.slice(FOLDER.length + 1).replace(/\.delays$/, ""));
}

/** Takes a bundled model's name, such as `74ls`, or the path of a file. */
export function readDelayModel(files: Files, nameOrPath: string): DelayModel {
  const [names, path] = [bundledDelayModels(files), nameOrPath.replaceAll("\\", "/")];
  const bundled = names.find((name) => name === path.toLowerCase());
  if (!bundled && !/[./]/.test(path) && !files.read(path)) {
    const help = suggest(path, names, `name a file, or one of ${names.join(", ")}`);
    fail("unknown-name", undefined, `there is no delay model \`${path}\``, help);
  }
  return parseDelayModel(readSource(files, bundled ? `${FOLDER}/${bundled}.delays` : path));
}
