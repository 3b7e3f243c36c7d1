// Which module stands for a word-level cell.
import { fail, suggest } from "../hdl/diagnostics.ts";
import { type Cell, KINDS, type Kind } from "./cells/cell.ts";
import { CELL_KINDS } from "./cells/kinds.ts";
import type { Definition, Design, Signal } from "./design.ts";

/** A module to use for one kind of cell. It takes the parameters of that kind's usual expansion. */
export interface Choice {
  readonly kind: Kind;
  readonly module: string;
  /** Whether the design's own modules come before the library's. */
  readonly own?: boolean;
}

const NAMED_CHOICES: ReadonlyMap<string, Choice> = new Map([
  ["ripple", { kind: "add", module: "RippleAdder" }],
  ["block-lookahead", { kind: "add", module: "BlockLookaheadAdder" }],
  ["lookahead", { kind: "add", module: "LookaheadAdder" }],
  ["carry-select", { kind: "add", module: "CarrySelectAdder" }],
  ["prefix", { kind: "add", module: "PrefixAdder" }],
  ["array", { kind: "mul", module: "ArrayMultiplier" }],
  ["carry-save", { kind: "mul", module: "CarrySaveMultiplier" }],
]);

export const WORD_LEVEL: ReadonlySet<Kind> = new Set(KINDS.filter((kind) => CELL_KINDS[kind].expansion));

/** Reads a name such as `ripple`, or `KIND:MODULE`. */
export function parseChoice(text: string): Choice {
  const [, word, module] = /^(\w+)\s*:\s*(\w+)$/.exec(text) ?? [];
  if (module !== undefined) {
    const kind = [...WORD_LEVEL].find((one) => one === word);
    if (kind) return { kind, module, own: true };
    const help = suggest(word, WORD_LEVEL, `the kinds are ${[...WORD_LEVEL].join(", ")}`);
    return fail("unknown-name", undefined, `\`${word}\` is not a word-level kind of component`, help);
  }
  const named = NAMED_CHOICES.get(text) ?? [...NAMED_CHOICES.values()].find((one) => one.module === text);
  if (named) return named;
  const names = [...NAMED_CHOICES.keys()];
  const help = suggest(text, names, `choose from ${names.join(", ")}, or name your own module, as in add:MyAdder`);
  return fail("unknown-name", undefined, `there is no expansion \`${text}\``, help);
}

/** A multiplier's gates grow with the square of its width, and would take minutes to reach the compiler's own limits. */
const MOST_FACTOR_BITS = 512;
const MOST_OPERAND_BITS = 2 ** 16;

function checkOperands({ kind, inputs }: Cell): void {
  const [a, b] = inputs;
  // The ways of a mux may be whole bundles, and its gates are as wide as they are.
  const widest = Math.max(a.length, kind === "mux" ? 0 : (b?.length ?? 0));
  if (widest > MOST_OPERAND_BITS) {
    const message = `\`${kind}\` on ${widest} bits is too large to build from gates, or to time`;
    const help = `keep it to ${MOST_OPERAND_BITS}, or run it on the cycle engine without --gates`;
    fail("too-large", undefined, message, help);
  }
  if (kind !== "mul" || a.length * b.length <= MOST_FACTOR_BITS ** 2) return;
  const message = `a multiplier of ${a.length} by ${b.length} bits is too large to build from gates, or to time`;
  const help = `keep it to ${MOST_FACTOR_BITS} by ${MOST_FACTOR_BITS}, or run it on the cycle engine without --gates`;
  fail("too-large", undefined, message, help);
}

function widthOf(ports: readonly Signal[]): number {
  return ports.reduce((sum, port) => sum + port.type.width, 0);
}

/**
 * The module that does a word-level cell's job, which may hold word-level cells itself; nothing for any other cell.
 * The cell's output is the first bits of the module's outputs. An adder's `cout`, say, is left over.
 */
export function expandCell(design: Design, cell: Cell, choice?: Choice): Definition | undefined {
  const usual = CELL_KINDS[cell.kind].expansion?.(cell);
  if (!usual) return undefined;
  checkOperands(cell);
  const definition = design.elaborate(choice ? { ...usual, module: choice.module, own: choice.own } : usual);
  const needed = cell.inputs.reduce((sum, nets) => sum + nets.length, 0);
  const [taken, given] = [widthOf(definition.inputs), widthOf(definition.outputs)];
  if (taken !== needed || given < cell.width) {
    const message =
      `${definition.name} cannot stand for \`${cell.kind}\`: it takes ${taken} bits and gives ${given}, ` +
      `but must take ${needed} and give at least ${cell.width}`;
    fail("width-mismatch", definition.span, message, `give it the ports of the library's ${usual.module}, in order`);
  }
  return definition;
}
