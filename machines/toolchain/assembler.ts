// Source text to a program: passes over it until every symbol has settled.
import { type Diagnostic, fail, LatchworkError } from "../../hdl/diagnostics.ts";
import { placeOf, type Source } from "../../hdl/source.ts";
import { Assembly, type Placed } from "./assembly.ts";
import type { Program, Segment } from "./program.ts";
import { isaOf, type Target } from "./target.ts";

/** After this many passes no statement may shrink, which ends any see-saw between a size and a label. */
const FREE_PASSES = 6;
const MOST_PASSES = 64;
const MOST_CHARACTERS = 4_000_000;
const MOST_ERRORS = 100;

function pass(sources: readonly Source[], target: Target, previous: Assembly | undefined, growOnly: boolean): Assembly {
  const syntax = target.dialect.syntax(target, sources);
  const assembly = new Assembly(target, syntax, previous, growOnly);
  assembly.attempt(() => syntax.begin?.(assembly));
  for (const source of sources) assembly.file(source);
  assembly.attempt(() => syntax.finish?.(assembly));
  return assembly;
}

/** One fault for each stretch of addresses that is filled twice. */
function overlaps({ placed, target }: Assembly): Diagnostic[] {
  const faults: Diagnostic[] = [];
  for (const region of target.memory.regions) {
    const inside = placed.filter(({ space, address }) => target.memory.find(space, address) === region);
    const sorted = inside.sort((a, b) => a.address - b.address);
    let reported = -1;
    for (let i = 1; i < sorted.length; i++) {
      const [before, { span, address, length }] = [sorted[i - 1], sorted[i]];
      if (address >= before.address + before.length) continue;
      const message = `address 0x${address.toString(16)} is filled already, by ${placeOf(before.span)}`;
      if (address > reported) faults.push({ code: "overlap", span, message, help: "move one of the two elsewhere" });
      reported = address + length;
    }
  }
  return faults;
}

function segmentsOf(placed: readonly Placed[]): Segment[] {
  const segments: (Segment & { units: bigint[] })[] = [];
  for (const { space, address, units } of placed) {
    const last = segments.at(-1);
    if (last?.space === space && last.address + last.units.length === address) last.units.push(...units);
    else segments.push({ space, address, units: [...units] });
  }
  return segments;
}

function report(diagnostics: readonly Diagnostic[]): never {
  const more = diagnostics.length - MOST_ERRORS;
  const help = "mend those above first, and check that this is a program for this machine";
  const rest = more > 0 ? [{ code: "too-many-errors", message: `there are ${more} more errors`, help }] : [];
  throw new LatchworkError([...diagnostics.slice(0, MOST_ERRORS).map((one) => ({ ...one })), ...rest]);
}

/** Several sources make one program. Throws a `LatchworkError` with every fault. */
export function assemble(source: Source | readonly Source[], target: Target): Program {
  const sources = [source].flat();
  isaOf(target);
  for (const { path, text } of sources) {
    if (text.length <= MOST_CHARACTERS) continue;
    const help = "check that it is source text, and put large data in a memory image";
    fail("too-large", undefined, `${path} has more than ${MOST_CHARACTERS} characters`, help);
  }
  let assembly = pass(sources, target, undefined, false);
  for (let passes = 1; ; passes++) {
    const before = assembly.symbols;
    assembly = pass(sources, target, assembly, passes >= FREE_PASSES);
    const [, moved] = [...assembly.symbols].find(([key, { value }]) => before.get(key)?.value !== value) ?? [];
    if (!moved) break;
    if (passes < MOST_PASSES) continue;
    const help = "an address or a size here depends on a later label; define what it needs first";
    fail("unsettled-symbol", moved.span, `the value of \`${moved.name}\` never settles`, help);
  }
  const diagnostics = [...assembly.diagnostics, ...overlaps(assembly)];
  if (diagnostics.length > 0) report(diagnostics);
  return {
    path: sources[0].path,
    segments: segmentsOf(assembly.placed),
    lines: assembly.placed.map(({ units, ...line }) => line),
    symbols: Array.from(assembly.symbols.values(), ({ bits, ...symbol }) => symbol),
    entry: assembly.entry,
  };
}
