// `.pepcpu` files: a control sequence that runs once from top to bottom, with its unit test.
import { fail } from "../../../hdl/diagnostics.ts";
import type { Source } from "../../../hdl/source.ts";
import { eachChecked } from "../../toolchain/faults.ts";
import { controlStoreOf, packFields } from "../../toolchain/microcode.ts";
import type { Program, ProgramLine } from "../../toolchain/program.ts";
import type { Target } from "../../toolchain/target.ts";
import { wiringOf } from "../../toolchain/wiring.ts";
import { CycleReader, ONE_BYTE_SIGNALS, TWO_BYTE_SIGNALS } from "./cycle.ts";
import { linesOf } from "./tokens.ts";
import { readItems, type UnitItem } from "./unit-test.ts";

/** Where the sequencer starts. */
const FIRST = 1;

export interface Sequence extends Program {
  readonly unitPre: readonly UnitItem[];
  readonly unitPost: readonly UnitItem[];
}

export function isSequence(program: Program | undefined): program is Sequence {
  return program !== undefined && "unitPost" in program;
}

/** The file does not state its bus, so the first name that only one of them has decides. */
export function busBytesOf(source: Source): number | undefined {
  const widths = new Map([
    ...[...ONE_BYTE_SIGNALS, "mdr"].map((name) => [name, 1] as const),
    ...[...TWO_BYTE_SIGNALS, "mdre", "mdro"].map((name) => [name, 2] as const),
  ]);
  for (const line of linesOf(source))
    for (let i = 0; line.peek(i); i++) if (widths.has(line.peek(i))) return widths.get(line.peek(i));
  return undefined;
}

export function readSequence(source: Source, target: Target): Sequence {
  const { type, store } = controlStoreOf(target);
  const room = target.netlist.memories[store].words - FIRST;
  const { registers } = wiringOf(target.netlist);
  const reader = new CycleReader(type);
  const units: bigint[] = [];
  const lines: ProgramLine[] = [];
  const tests = { unitpre: [] as UnitItem[], unitpost: [] as UnitItem[] };
  eachChecked(linesOf(source), (line) => {
    const first = line.peek();
    if (first === "unitpre" || first === "unitpost") {
      line.accept(first);
      line.take(/^:$/, "`:`", "write it like `UnitPre: A=0x00AB`");
      for (const item of readItems(line, registers)) tests[first].push(item);
      return;
    }
    if (/^\d+$/.test(first) && line.accept(first)) line.accept(".");
    const settings = reader.read(line);
    if (!line.ended) line.refuse("the end of the line", "a cycle has one semicolon, and a comment starts with //");
    lines.push({ kind: "instruction", space: "program", address: FIRST + units.length, length: 1, span: line.span });
    units.push(packFields(type, settings, line.span));
  });
  if (units.length === 0)
    fail(
      "empty-program",
      { source, start: 0, end: 0 },
      "this file has no cycles",
      "add one, such as `A=6, B=7; MARCk`",
    );
  if (units.length > room)
    fail("too-large", lines[room].span, `the control store holds only ${room} cycles`, "shorten the sequence");
  // The bit above the signals marks the last cycle.
  units[units.length - 1] |= 1n << BigInt(type.width);
  const segments = [{ space: "program", address: FIRST, units }];
  return { path: source.path, segments, lines, symbols: [], unitPre: tests.unitpre, unitPost: tests.unitpost };
}
