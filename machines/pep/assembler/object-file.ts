// `.pepo` files: bytes in hex, loaded from address 0 and ended by `zz`.
import { upperHex } from "../../../compiler/logic.ts";
import { fail } from "../../../hdl/diagnostics.ts";
import type { Source } from "../../../hdl/source.ts";
import type { Program } from "../../toolchain/program.ts";

const BYTES_PER_LINE = 16;

/** By address. */
export function bytesOf({ segments }: Program): Map<number, bigint> {
  return new Map(segments.flatMap(({ address, units }) => units.map((unit, i) => [address + i, unit] as const)));
}

/** From address `first` to the last that the program fills, with zeros in the gaps. */
export function writeObjectFile(program: Program, first = 0): string {
  const bytes = bytesOf(program);
  const end = program.segments.reduce((most, { address, units }) => Math.max(most, address + units.length), first);
  const pairs = Array.from({ length: end - first }, (_, i) => upperHex(bytes.get(first + i) ?? 0, 8));
  return `${pairs.map((pair, i) => pair + ((i + 1) % BYTES_PER_LINE === 0 ? "\n" : " ")).join("")}zz\n`;
}

export function isObjectFile({ path, text }: Source): boolean {
  return /\.pepo$/i.test(path) || /^[\s\da-f]*zz\s*$/i.test(text);
}

/** Space does not matter between bytes, and the `zz` may be left out. */
export function readObjectFile(source: Source): Program {
  const units: bigint[] = [];
  let ended = false;
  for (const { 0: text, 1: pair, 2: sentinel, index } of source.text.matchAll(/([\da-f]{2})|(zz)|[^\s\cZ]/gi)) {
    const span = { source, start: index, end: index + text.length };
    if (ended) fail("bad-image", span, "there is more after `zz`, which ends object code", "remove one or the other");
    if (sentinel) ended = true;
    else if (!pair) fail("bad-image", span, "expected a byte here", "write each as two hex digits, and end with zz");
    else if (units.push(BigInt(`0x${pair}`)) > 0x10000)
      fail("no-memory", span, "this byte is past the end of the memory", "there is room for 65,536");
  }
  const { path } = source;
  if (units.length === 0) fail("empty-program", undefined, `${path} has no object code`, "check that it was saved");
  return { path, segments: [{ space: "program", address: 0, units }], lines: [], symbols: [] };
}
