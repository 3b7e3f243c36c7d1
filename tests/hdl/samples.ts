import { readFileSync } from "node:fs";
import { diskFiles } from "../../cli/disk.ts";
import { readSource } from "../../hdl/files.ts";
import { parse } from "../../hdl/parser.ts";

const manual = readFileSync(new URL("../../docs/language.md", import.meta.url), "utf8").replaceAll("\r", "");

/** What the manual's examples leave out. */
const CORNERS = `import Alu, Op from "alu.lw"
const SIZES = [1, 2 ** 3, -4] // a list

/* Two lines
 * of description. */
module Corners {
  param N = width(run) else width(a) else 8
  in tick, run: N > 1 ? 8 : 4 = 0
  bus or any: 8; wire order
  q: 8 = dff(q - 1, tick) after (1ns, 1.5ns)
  y = or(for i in 0..N: a[i > 0 ? i - 1 : 0] & ~b[7:4].in) |
    mux(op, add: a, else: -b)
  if N == 1 { a = 1 } else if N in 2..4 {
    m.write(a, b, tick)
  } else {
    assert !(a && b), "both \\"high\\""
  }
  group fetch { order a, b }
  priority table a, b -> y, z {
    0b1x | 0..2, - -> -1, - // first
    else           -> 0,  f(a, b)
  }
}

machine mips-2: mips-pipe {
  param N = 2
  memory rom = m.rom, base: 0
  for i in 0..2 { error "bad" = e[i] }
}

test "steps" for mips-2 {
  run "a.asm", cycles: 5
  expect (a + 1) == 2
  expect -a == 0bz
  wait 3ns
}

family mips-1 {
  param ..Layout, ..Caches
  ..mips-0
}
`;

/** Correct texts that between them use the whole language. */
export const SAMPLES = [CORNERS, ...Array.from(manual.matchAll(/```lw\n(.*?)```/gs), ([, text]) => text)];

export function bundledSources() {
  const paths = ["latchwork:hdl", "latchwork:machines"].flatMap((folder) => diskFiles.list(folder));
  return paths.filter((path) => path.endsWith(".lw")).map((path) => readSource(diskFiles, path));
}

export const sourceOf = (text: string) => ({ path: "a.lw", text });

/** A text's declarations without their places. */
export function treeOf(text: string) {
  return JSON.stringify(parse(sourceOf(text)).declarations, (key, value) =>
    key === "span" ? undefined : typeof value === "bigint" ? String(value) : value,
  );
}
