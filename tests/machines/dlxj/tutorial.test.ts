import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { latchwork, scratch } from "../../support/cli.ts";
import { ENGINES, listingsOf } from "../toolchain/examples.ts";

const PAGE = "docs/add-an-instruction.md";

/** Each listing, with the file that the page named last before it. */
function editsOf(page: string) {
  return [...page.matchAll(/```diff\n([\s\S]*?)```/g)].map(({ 1: diff, index }) => ({
    file: [...page.slice(0, index).matchAll(/In `(\w+\.lw)`/g)].at(-1)?.[1] ?? "",
    before: diff.replace(/^\+.*\n/gm, "").replace(/^./gm, ""),
    after: diff.replace(/^-.*\n/gm, "").replace(/^./gm, ""),
  }));
}

test("following the tutorial adds xor, with edits to .lw files only", async () => {
  const names = readdirSync("machines/dlxj").filter((name) => name.endsWith(".lw"));
  const copies = Object.fromEntries(names.map((name) => [name, readFileSync(`machines/dlxj/${name}`)]));
  const path = scratch({ ...copies, "xor.asm": listingsOf(PAGE, "asm")[0] });
  const call = (command: string, ...rest: string[]) => latchwork(command, path("dlxj.lw"), path("xor.asm"), ...rest);
  const [first, ...others] = editsOf(readFileSync(PAGE, "utf8"));
  const apply = ({ file, before, after }: typeof first) => {
    const text = readFileSync(path(file), "utf8");
    expect(text).toContain(before);
    writeFileSync(path(file), text.replace(before, after));
  };

  expect((await call("asm")).stderr).toContain("`xor.i` is not an instruction");
  apply(first);
  expect((await call("asm")).stdout.split("\n")[2]).toBe("6822ffff");
  expect((await call("run")).stderr).toMatch(/xor.asm:3:9: error: cannot decode the instruction/);
  for (const edit of others) apply(edit);
  for (const engine of ENGINES)
    expect(await call("run", "--engine", engine)).toMatchObject({ status: 0, stdout: listingsOf(PAGE, "text")[0] });
  expect((await call("run", "--trace")).stdout).toMatch(/xor r3, r2, r1 +fetch dec_pcinc4_ab xor_1 wr_back/);
});
