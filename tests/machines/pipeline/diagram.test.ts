import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { latchwork, scratch } from "../../support/cli.ts";

const TOY = join(import.meta.dirname, "toy.lw");
const PROGRAM = "top: mul r1, r0\nadd r2, r0\nadd r3, r1\njump top\nadd r0, r0\n";

function variant(entries, program = PROGRAM) {
  const path = scratch({ "p.asm": program, "m.lw": `${readFileSync(TOY, "utf8")}\nmachine v: toy {\n${entries}\n}` });
  return [path("m.lw"), path("p.asm")];
}

async function report(cycles, files = variant(""), ...more) {
  const { stdout, stderr } = await latchwork("run", ...files, "--cycles", `${cycles}`, "--report", "pipeline", ...more);
  return stdout || stderr;
}

/** The grid's rows, with single spaces. */
const rowsOf = (text) => text.match(/^[\da-f]+ .*(?<!CPI.*)$/gm).map((row) => row.replace(/ +/g, " "));

test.each(["cycle", "event"])("overtaking, a stall, a forward and a flush, on the %s engine", async (engine) => {
  expect((await report(8, variant(""), "--engine", engine)).split("\n")).toEqual([
    "                 1    2    3    4    5      6    7      8",
    "00  mul r1, r0   IF   ID   M    M    M>     WB",
    "01  add r2, r0        IF   ID   EX   WB",
    "02  add r3, r1             IF   ID   stall >EX   WB",
    "03  jump top                    IF   stall  ID",
    "04  add r0, r0                              IF   flush",
    "00  mul r1, r0                                   IF     ID",
    "01  add r2, r0                                          IF",
    "",
    "Cycle 5: `add r3, r1` needs r1, which `mul r1, r0` has not yet produced.",
    "Cycle 6: `add r3, r1` gets r1 from `mul r1, r0` (WB to EX).",
    "Cycle 7: `add r0, r0` is flushed by `jump top`.",
    "",
    "8 cycles, 3 instructions, CPI 2.67",
    "Stall cycles: raw 1",
    "Flushed: 1",
    "",
  ]);
});

test("two rounds of a loop at one address are two rows", async () => {
  const text = await report(9, variant("", "top: mul r1, r0\njump top\nadd r0, r0\n"));
  expect(rowsOf(text).filter((row) => row.includes("mul"))).toEqual([
    "00 mul r1, r0 IF ID M M M WB",
    "00 mul r1, r0 IF ID M M M WB",
    "00 mul r1, r0 IF ID M",
  ]);
});

test("a machine's own sentence is used when its blanks can be filled", async () => {
  const program = "mul r1, r0\nmul r2, r0\n";
  const why = (text) => variant(`stall structural = structural, stage: "ID", by: "M*", why: "${text}"`, program);
  expect(await report(6, why("{this} queues behind {other}"))).toContain(
    "Cycles 4-5: `mul r2, r0` queues behind `mul r1, r0`.\n",
  );
  expect(await report(6, why("{this} wants {register}"))).toContain("needs hardware that `mul r1, r0` is using.");
});

test("a long run shows its last cycles, and counts them all", async () => {
  const text = await report(3000);
  expect(text).toMatch(/^These are the last 1,000 cycles.*\n\n +2001 +2002 /);
  expect(text).toMatch(/Stall cycles: raw 500\nFlushed: 500\n$/);
});

test("a stage that is not there is refused at its entry", async () => {
  const text = (await latchwork("check", variant('flush jump = jumps, stage: "IF FI"')[0])).stderr;
  expect(text).toMatch(/m\.lw:\d+:1: error: there is no stage `FI`/);
});

test("draw gives a stretch as SVG, in which text stays text", async () => {
  const [design, program] = variant('stall raw = raw, stage: "ID", why: "<b>{this}"');
  const { stdout } = await latchwork("draw", design, "--pipeline", "--program", program, "--from=601", "--cycles=7");
  expect(stdout.match(/class="(cell stall|cell flush|arrow)"( data-cycle="\d+")?/g)).toEqual([
    'class="cell flush" data-cycle="601"',
    'class="cell stall" data-cycle="605"',
    'class="cell stall" data-cycle="605"',
    'class="cell flush" data-cycle="607"',
    'class="arrow"',
  ]);
  expect(stdout).toContain("Cycle 605: &#60;b&#62;`add r3, r1`.");
  expect(stdout).toContain("<title>`jump top` waits behind `add r3, r1`.</title>");
  expect((await latchwork("draw", "dlxj", "--pipeline")).stderr).toMatch(/declares no pipeline stages/);
});

test("an instruction is followed between stages that show different enums", async () => {
  const entries = `stage EX = ex.valid, pc: ex.pc, stays: false, as: Work.alu
    stage WB = wb.valid, pc: wb.pc, stays: false, as: End.done`;
  const path = scratch({
    "p.asm": "add r1, r0\n",
    "m.lw": `enum Work { alu }\nenum End { done }\n${readFileSync(TOY, "utf8")}\nmachine v: toy {\n${entries}\n}`,
  });
  expect(rowsOf(await report(4, [path("m.lw"), path("p.asm")]))[0]).toBe("00 add r1, r0 IF ID alu done");
});

test.each(["mips-fp", "mips-ecnu", "dlx-tomasulo"])("%s loses track of no instruction", async (name) => {
  const { stdout } = await latchwork("draw", name, "--pipeline", "--cycles", "100");
  const firstCells = Array.from(stdout.matchAll(/<g class="row">.*?class="pin"[^>]*>(\w+)</gs), ([, text]) => text);
  expect(firstCells.length).toBeGreaterThan(10);
  expect([...new Set(firstCells)]).toEqual(["IF"]);
});
