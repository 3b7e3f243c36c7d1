// Definitions as the contents of the control store and of the table of entries beside it.
import { fail } from "../../hdl/diagnostics.ts";
import { controlStoreOf, type MicroLine, type Microprogram, packFields } from "../toolchain/microcode.ts";
import { machineOf, type Target } from "../toolchain/target.ts";
import type { Effect } from "./actions.ts";
import { type Action, type Definition, definitionsOf, fieldsOf, modesOf, timeframesOf } from "./definitions.ts";

const DISPATCH = 0;
/** A word that does nothing and leads to itself. */
const HALTED = 1;
const MODES = 16;
/** What takes a branch's target on from A. */
const AFTER_BRANCH: readonly Effect["fields"][] = [{ alu: "copy" }, { move_via_d: "pc" }];

export function assembleDefinitions(target: Target): Microprogram {
  const { store, type } = controlStoreOf(target);
  const { memories } = target.netlist;
  const table = target.netlist.findMemory(memories[store].name.replace(/[^.]*$/, "entries"));
  if (table < 0) {
    const help = "keep the `rom` named `entries` in the module of the control store";
    fail("bad-machine", machineOf(target).span, "this machine has no table of entries", help);
  }
  const words = new Map([
    [DISPATCH, 0n],
    [HALTED, packFields(type, { next: HALTED })],
  ]);
  const entries = new Map<number, bigint>();
  const lines: MicroLine[] = [];

  function place(fields: Effect["fields"], next: number, from: readonly Action[]): void {
    const [address, { span }] = [words.size, from[0]];
    if (Math.max(address, next) >= memories[store].words) {
      const help = "shorten the definitions; each addressing mode that one names takes a copy of it";
      fail("bad-definition", span, `the control store's ${memories[store].words} words are full`, help);
    }
    const actions = Object.entries(fields).map(([name, value]) => [`actions.${name}`, value]);
    words.set(address, packFields(type, { ...Object.fromEntries(actions), next }, span));
    lines.push(...from.map((action) => ({ address, span: action.span })));
  }

  /** Returns its first address. */
  function routine(definition: Definition, mode?: number): number {
    const [start, frames] = [words.size, timeframesOf(definition, mode)];
    for (const [i, frame] of frames.entries()) {
      const fields = fieldsOf(frame);
      const tail = fields.branch ? AFTER_BRANCH : [];
      const after = i + 1 < frames.length ? words.size + 1 + tail.length : DISPATCH;
      place(fields, fields.halt ? HALTED : after, frame);
      const branch = frame.filter((action) => action.fields.branch);
      for (const [k, step] of tail.entries()) place(step, k + 1 < tail.length ? words.size + 1 : DISPATCH, branch);
    }
    return frames.length > 0 ? start : DISPATCH;
  }

  for (const definition of definitionsOf(target)) {
    const usual = routine(definition);
    const own = new Map(modesOf(definition).map((mode) => [mode, routine(definition, mode)]));
    for (let mode = 0; mode < MODES; mode++)
      entries.set(definition.opcode * MODES + mode, BigInt(own.get(mode) ?? usual));
  }
  return {
    lines,
    contents: new Map([
      [store, words],
      [table, entries],
    ]),
  };
}
