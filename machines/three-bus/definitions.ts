// Reads instruction definitions: a mnemonic and an opcode, then a line for each action, then `---`.
import { fail, suggest } from "../../hdl/diagnostics.ts";
import { readSource } from "../../hdl/files.ts";
import { placeOf, type Source, type Span } from "../../hdl/source.ts";
import { eachChecked } from "../toolchain/faults.ts";
import type { Setup } from "../toolchain/setup.ts";
import { ACTIONS, type Effect, REGISTER_ALIASES } from "./actions.ts";
import { type Word, wordsByLine } from "./words.ts";

export interface Action extends Effect {
  readonly timeframe: number;
  /** Without one, it is for every addressing mode. */
  readonly mode?: number;
  readonly span: Span;
}

export interface Definition {
  /** In upper case. */
  readonly name: string;
  readonly opcode: number;
  readonly span: Span;
  readonly actions: Action[];
}

const ACTION_FORM = "write a timeframe, a mode and an action, such as `1 * move_via_s1 PC A`";
const HEADING_FORM = "a definition starts with a mnemonic and an opcode of two hex digits, such as `ADD 00`";

function spanOf(words: readonly Word[]): Span {
  return { ...words[0].span, end: words[words.length - 1].span.end };
}

function refuse(words: readonly Word[], at: number, what: string, help: string): never {
  const { span, shown } = words.at(at) ?? { span: { ...spanOf(words), start: spanOf(words).end } };
  return fail("bad-definition", span, `expected ${what}, but found ${shown ?? "the end of the line"}`, help);
}

function readAction(words: readonly Word[]): Action {
  const [timeframe, mode = "", name = "", ...operands] = words.map(({ text }) => text.toLowerCase());
  if (!/^\d{1,6}$/.test(timeframe)) refuse(words, 0, "a timeframe's number", ACTION_FORM);
  if (!/^[*\da-f]$/.test(mode)) refuse(words, 1, "`*` or the hex digit of an addressing mode", ACTION_FORM);
  const kind = ACTIONS.get(name);
  if (!kind) refuse(words, 2, "an action", suggest(name, ACTIONS.keys(), `use ${[...ACTIONS.keys()].join(", ")}`));
  const form = [name, ...kind.operands.map((choices) => choices.join("|"))].join(" ");
  const chosen = kind.operands.map((choices, i) => {
    const word = REGISTER_ALIASES.get(operands[i]) ?? operands[i];
    const isKnown = choices.some((choice) => choice.toLowerCase() === word);
    return isKnown ? word : refuse(words, 3 + i, choices.join(" or "), `write \`${form}\``);
  });
  if (operands.length > chosen.length) refuse(words, 3 + chosen.length, "the end of the line", `write \`${form}\``);
  return {
    ...kind.effect(...chosen),
    timeframe: Number(timeframe),
    mode: mode === "*" ? undefined : Number.parseInt(mode, 16),
    span: spanOf(words),
  };
}

function addAction({ actions }: Definition, action: Action): void {
  const { timeframe, mode, span, takes } = action;
  const last = actions.at(-1)?.timeframe ?? 0;
  if (timeframe < last)
    fail("bad-definition", span, `timeframe ${timeframe} comes after ${last}`, "put the timeframes in rising order");
  for (let i = actions.length - 1; actions[i]?.timeframe === timeframe; i--) {
    const other = actions[i];
    const shared = takes.find((one) => other.takes.includes(one));
    if (!shared || (other.mode !== undefined && mode !== undefined && other.mode !== mode)) continue;
    const help = `move one to a timeframe of its own; the other is at ${placeOf(other.span)}`;
    fail("bad-definition", span, `two actions of timeframe ${timeframe} need ${shared}`, help);
  }
  actions.push(action);
}

function readHeading(words: readonly Word[]): Definition {
  const [name, opcode = ""] = words.map(({ text }) => text);
  if (!/^[a-z]\w{0,31}$/i.test(name)) refuse(words, 0, "a mnemonic or a timeframe's number", HEADING_FORM);
  if (!/^[\da-f]{1,2}$/i.test(opcode)) refuse(words, 1, "an opcode", `${HEADING_FORM}; for an action, ${ACTION_FORM}`);
  if (words.length > 2) refuse(words, 2, "the end of the line", HEADING_FORM);
  return { name: name.toUpperCase(), opcode: Number.parseInt(opcode, 16), span: spanOf(words), actions: [] };
}

const clash = (a: Definition, b: Definition): boolean => a.name === b.name || a.opcode === b.opcode;

function readDefinitions(source: Source): Definition[] {
  const definitions: Definition[] = [];
  let open: Definition | undefined;
  eachChecked(wordsByLine(source), (words) => {
    // Word processors turn three hyphens into a dash.
    if (words.length === 1 && /^(-{3,}|[–—]-?)$/.test(words[0].text)) open = undefined;
    else if (/^\d/.test(words[0].text)) {
      const isStray = !open;
      open ??= { name: "", opcode: 0, span: spanOf(words), actions: [] };
      if (isStray) fail("bad-definition", open.span, "this action is in no definition", HEADING_FORM);
      addAction(open, readAction(words));
    } else {
      // The actions under a faulty heading are still checked.
      open = { name: "", opcode: 0, span: spanOf(words), actions: [] };
      const heading = readHeading(words);
      const first = definitions.find((other) => clash(other, heading));
      if (first) {
        const what = first.name === heading.name ? "mnemonic" : "opcode";
        const help = `choose another; the first is at ${placeOf(first.span)}`;
        fail("bad-definition", heading.span, `${first.name} has this ${what} already`, help);
      }
      open = heading;
      definitions.push(heading);
    }
  });
  if (definitions.length === 0) fail("bad-definition", undefined, `${source.path} has no definitions`, HEADING_FORM);
  eachChecked(definitions, ({ name, span, actions }) => {
    if (actions.length === 0) fail("bad-definition", span, `${name} has no actions`, ACTION_FORM);
  });
  return definitions;
}

/** Those of `--microcode`, and then of each `--define`, which replace any with the same mnemonic or opcode. */
export function definitionsOf({ files, options }: Setup): Definition[] {
  let all: Definition[] = [];
  for (const path of [...(options.microcode?.slice(-1) ?? []), ...(options.define ?? [])]) {
    const added = readDefinitions(readSource(files, path));
    all = [...all.filter((old) => !added.some((one) => clash(one, old))), ...added];
  }
  return all;
}

/** The addressing modes that have actions of their own, from f down. */
export function modesOf({ actions }: Definition): number[] {
  return [...new Set(actions.flatMap(({ mode }) => mode ?? []))].sort((a, b) => b - a);
}

/** What happens in one addressing mode, or without `mode` in those that the definition does not name. */
export function timeframesOf({ actions }: Definition, mode?: number): Action[][] {
  const frames = new Map<number, Action[]>();
  for (const action of actions)
    if (action.mode === undefined || action.mode === mode)
      frames.set(action.timeframe, [...(frames.get(action.timeframe) ?? []), action]);
  return [...frames.values()];
}

/** The fields of `Actions` that a timeframe sets. */
export function fieldsOf(frame: readonly Effect[]): Effect["fields"] {
  return Object.assign({}, ...frame.map(({ fields }) => fields));
}
