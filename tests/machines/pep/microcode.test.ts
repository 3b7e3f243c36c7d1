import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { diskFiles } from "../../../cli/disk.ts";
import { activityOf } from "../../../compiler/draw/activity.ts";
import { LatchworkError } from "../../../hdl/diagnostics.ts";
import { overlayFiles } from "../../../hdl/files.ts";
import { positionOf } from "../../../hdl/source.ts";
import { assembleMicroprogram } from "../../../machines/pep/microcode/microprogram.ts";
import { readSequence } from "../../../machines/pep/microcode/sequence.ts";
import { Computer } from "../../../machines/toolchain/computer.ts";
import { latchwork, scratch } from "../../support/cli.ts";
import { draw } from "../../support/legibility.ts";
import { seeded } from "../../support/seeded.ts";
import { pepTarget } from "./lockstep.ts";

const stock = (name: string) => readFileSync(`machines/pep/microcode/${name}`, "utf8");

/** Each fault as `LINE: message`, or else what `action` returns. */
function outcome(action: () => string): string {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof LatchworkError)) throw error;
    return error.diagnostics.map(({ span, message }) => `${span && positionOf(span).line}: ${message}`).join("\n");
  }
}

function run(text: string, BUS_BYTES = "1"): string {
  const target = pepTarget("pep9-cpu", { BUS_BYTES });
  return outcome(() => {
    const computer = new Computer(target, {
      program: readSequence({ path: "t.pepcpu", text }, target),
      engine: "event",
    });
    computer.run(2000);
    if (computer.stop?.reason === "error") throw new LatchworkError(computer.stop.diagnostics);
    return computer.console.text;
  });
}

function assemble(text: string, others: Record<string, string> = {}): string {
  const target = { ...pepTarget("pep9", { BUS_BYTES: "1" }), files: overlayFiles(diskFiles, others) };
  return outcome(() => `${assembleMicroprogram({ path: "t.pepmicro", text }, target).lines.length} words`);
}

describe("pep9-cpu", () => {
  test("picks the bus from the signals, and fails a unit test with both values", async () => {
    const text = stock("examples/increment.pepcpu");
    const path = scratch({ "good.pepcpu": text, "bad.pepcpu": text.replace("=0x8000, N=1", "=0x8001, N=0") });
    expect(await latchwork("run", "pep9-cpu", path("good.pepcpu"))).toMatchObject({
      status: 0,
      stdout: "Passed: Mem[0x0120]=0x8000, N=1, Z=0, V=1, C=0\n",
    });
    const { status, stderr } = await latchwork("run", "pep9-cpu", path("bad.pepcpu"));
    expect(status).toBe(1);
    expect(stderr).toContain("bad.pepcpu:4:11: error: expected Mem[0x0120] to be 0x8001, but it is 0x8000");
    expect(stderr).toContain("expected N to be 0, but it is 1");
  });

  test("lights the paths that a cycle uses, and no others", async () => {
    const target = pepTarget("pep9-cpu", { BUS_BYTES: "1" });
    const text = "A=9, B=10; MARCk\nA=1, AMux=1, ALU=0, CMux=1, C=11; LoadCk\nAMux=0, B=1, ALU=1; NCk";
    const computer = new Computer(target, { program: readSequence({ path: "t.pepcpu", text }, target) });
    const diagram = await draw(target.netlist, { path: "data", radix: "hex" });
    const reached = [0, 1, 2].map(() => {
      const { wires } = activityOf(diagram, { values: computer.simulator.peek(diagram.nets), time: 0 });
      computer.run(1);
      const pins = wires.flatMap(({ lit }) =>
        lit.flatMap(({ to }) =>
          to ? `${diagram.parts[to.part].id}.${diagram.parts[to.part].inputs[to.pin].name}` : [],
        ),
      );
      return pins
        .filter((pin) => !/address|bank\.[ABC]$|function/.test(pin))
        .sort()
        .join(" ")
        .replaceAll("data.", "");
    });
    expect(reached).toEqual(["MARA.d MARB.d", "ALU.A AMux.1 CMux.1 bank.CBus", "ALU.A ALU.B AMux.0"]);
  });

  test("reads what students write: any case, numbers with or without a dot, and stray separators", () => {
    const text =
      "unitpost: t2=0XFF00, Mem[0x000010]=0x5,\n1 a=31 ,amux = 1,alu=0,cmux=1,c=12,;loadck;\nUnitPre:mem[0x10]=0x05\nA=1;";
    expect(run(text)).toBe("Passed: T2=0xFF00, Mem[0x0010]=0x05\n");
  });

  test("keeps the constants, and starts a new access in a fourth cycle", () => {
    const writes = "MemWrite\nMemWrite\nMemWrite, A=23, AMux=1, ALU=0, CMux=1, MDRMux=1; MDRCk\n";
    const text = `UnitPre: MDR=0x77\nCMux=0, C=23; LoadCk\n${writes}`;
    expect(run(`${text}UnitPost: Mem[0x0]=0x77, MDR=0x01`)).toMatch(/^Passed/);
    expect(run(`${text}${writes}UnitPost: Mem[0x0]=0x01`)).toMatch(/^Passed/);
  });

  test("a two-byte write ignores address bit 0, and writes both bytes", () => {
    const text = "UnitPre: MARB=0x11, MDRE=0x12, MDRO=0x34\nMemWrite\nMemWrite\nMemWrite\nUnitPost: Mem[0x10]=0x1234";
    expect(run(text, "2")).toMatch(/^Passed/);
  });

  test.each([
    ["MemRead\nMemRead, MDRMux=0; MDRCk", /^2: memory has data only in the third MemRead/],
    ["MemRead\nMemRead\nA=0\nMemRead, MDRMux=0; MDRCk", /^4: memory has data only/],
    ["MemWrite\nMemWrite\nMemWrite, MDRMux=0; MDRCk", /^3: memory has data only/],
    ["MemRead\nMemRead\nMemRead\nMemRead, MDRMux=0; MDRCk", /^4: memory has data only/],
    ["MemRead\nMemRead\nMemRead, A=23, B=23; MARCk", /^3: MAR must hold/],
    ["MemWrite\n// between\nMemWrite\nMemRead", /^4: a write needs three/],
    ["MemWrite\nMemWrite", /^2: a write needs three/],
    ["MemRead, MemWrite", /^1: a cycle cannot both read and write/],
    ["A=1; MARCk", /^1: MARCk clocks a value that nothing drives: no register is on BBus/],
    ["A=1, AMux=1, ALU=0; ZCk", /AndZ/],
    ["A=1, B=1, AMux=1, ALU=2; CCk", /uses Cin/],
    ["A=1, AMux=1, ALU=1, CMux=1, C=0; LoadCk", /uses BBus/],
    ["CMux=0; LoadCk", /no register is chosen/],
    ["MDRMux=1; MDRCk", /CMux has no select/],
    [
      "A=1, a=2\nB=32\nLoadCk\nA=1; B=2",
      /^1: A is given twice\n2: B cannot be 32\n3: LoadCk is a clock\n4: B is a control/,
    ],
    ["; MARCk", /expected a signal/],
    ["EOMux=1", /belongs to the two-byte bus/],
    ["UnitPre: A=0x10000\nUnitPre: Mem[0x10000]=0x0\nUnitPre: A=12", /16 bits\n.*no such address\n.*a value in hex/],
    ["// nothing", /no cycles/],
    ["A=0\n".repeat(1024), /^1024: the control store holds only 1023/],
  ])("reports fault %#", (text, expected) => expect(run(text)).toMatch(expected));

  test.each([
    ["A=1, B=2; MARCk", /MARMux has no select/],
    ["AMux=0, ALU=0; NCk", /EOMux has no select/],
    ["MemRead, MDROMux=0; MDROCk", /only in the third/],
  ])("reports %j on the two-byte bus", (text, expected) => expect(run(text, "2")).toMatch(expected));
});

describe("a microprogram", () => {
  test("of the user's own runs, includes the bundled files, and is blamed for misusing the bus", async () => {
    const text = stock("pep9.pepmicro");
    const path = scratch({
      "p.pep": "LDWA 0x1234,i\nLDBA 0x56,i\nSTOP\n.END",
      "clears.pepmicro": text.replace("ALU=0; NCk;", "ALU=0, CMux=1, C=r.hi; NCk, LoadCk;"),
      "hasty.pepmicro": text.replace(/^ldbr:.*/m, "ldbr: MemRead, MDRMux=0; MDRCk"),
    });
    const using = (name: string) => latchwork("run", "pep9", path("p.pep"), "--microcode", path(name), "--json");
    expect(JSON.parse((await using("clears.pepmicro")).stdout).registers.a).toBe(0x56);
    expect((await using("hasty.pepmicro")).stdout).toMatch(/hasty\.pepmicro.*memory has data only in the third/s);
  });

  test.each([
    ["start: goto nowhere", /^1: there is no label `nowhere`/],
    ["start: if Zero start", /no condition `Zero`/],
    ["start: StopCPU\nStart: StopCPU", /^2: `Start` is defined twice/],
    ["start: StopCPU\nend:", /^2: no microinstruction follows/],
    ["StopCPU", /no label `start`/],
    ["start: call start then return", /calls do not nest/],
    ["start: A=Q.hi", /no entry `Q.hi`/],
    ["start: goto start; A=1", /expected the end of the line/],
    ['Include "none.pepmicro"', /^1: there is no file/],
    ['Include "loop.pepmicro"', /included twice/],
    ["UnitPre: A=0x0", /no unit test/],
    [`start:${" return\n".repeat(1025)}`, /holds only 1024/],
  ])("reports fault %#", (text, expected) => {
    expect(assemble(text, { "loop.pepmicro": 'Include "t.pepmicro"', "t.pepmicro": text })).toMatch(expected);
  });
});

test("damaged files give a result or a diagnostic, and nothing else", () => {
  const below = seeded(12);
  const scraps = [
    ...';,:=#."[]\n/ \0é😀',
    "0x",
    "999999999999999999999",
    "goto",
    "call",
    "if",
    "__proto__",
    "UnitPre:",
  ];
  const damage = (text: string) => {
    const at = below(text.length);
    return text.slice(0, at) + (below(3) > 0 ? scraps[below(scraps.length)] : "") + text.slice(at + below(6));
  };
  const short =
    "start: A=r.hi, B=#F0; MARCk; call sub then start\nsub: MemByte; if EQ return else StopCPU\nadda: Illegal";
  const results = [
    ...Array.from({ length: 150 }, () => run(damage(stock("examples/swap.pepcpu")))),
    ...Array.from({ length: 100 }, () => assemble(damage(short))),
  ];
  expect(results.filter((text) => !/^(Passed|There is no|\d+ words|\d+: )/.test(text))).toEqual([]);
  expect(new Set(results.map((text) => text.replace(/`.*|\d+/g, ""))).size).toBeGreaterThan(12);
});
