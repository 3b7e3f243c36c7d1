import { expect, test } from "vitest";
import { Debugger } from "../../../machines/toolchain/debugger.ts";
import { settledVariables, type VariableGroup } from "../../../machines/toolchain/variables.ts";
import { latchwork, latchworkWith, scratch } from "../../support/cli.ts";
import { bundledText, PEP, programOf, run, start } from "./software.ts";

const brief = (groups: VariableGroup[]) =>
  groups.map(
    ({ area, title, cells }) => `${title ?? area}: ${cells.map(({ name, value }) => `${name}=${value}`).join(" ")}`,
  );

const atTheEnd = (...args: Parameters<typeof run>) => brief(settledVariables(new Debugger(run(...args))));

test("globals, arrays, structures and untagged cells", () => {
  const text = String.raw`BR go|pt: .BLOCK 3 ;#c #d|c: .EQUATE 0 ;#1c|d: .EQUATE 1 ;#2d|h: .WORD -2 ;#1h2a|plain: .BYTE 1
    v: .EQUATE 3 ;#2u2a|go: LDBA '\n',i|STBA pt,d|SUBSP 4,i ;push #v|SUBSP 3,i|LDWA -1,i|STWA 5,s|STOP`;
  expect(atTheEnd("pep9", text)).toEqual([
    String.raw`Globals: pt.c='\n' pt.d=0 h[0]=0xFF h[1]=0xFE`,
    "main: =0x0000 =0x00 v[0]=0 v[1]=65535",
  ]);
});

test("the stack is followed through a table of branches", () => {
  const text =
    "k: .EQUATE 0 ;#2d|SUBSP 2,i ;#k|LDWX 2,i|STWX k,s|BR cases,x|cases: .ADDRSS a|.ADDRSS b|a: STOP|b: STOP";
  expect(atTheEnd("pep9", text)).toEqual(["main: k=2"]);
});

test("the heap has blocks where all calls ask for the same cells, and else words", () => {
  expect(atTheEnd("pep10", bundledText("programs/pep10/sorted-list.pep"), "5 2 0")).toEqual([
    "Globals: head=0x007A",
    "block 1: value=5 next=0x0000",
    "block 2: value=2 next=0x0076",
  ]);
  const mixed = "LDWA 2,i|CALL malloc ;#2d|LDWA 1,i|CALL malloc ;#1c|RET|@MALLOC";
  expect(atTheEnd("pep10", mixed)).toEqual(["Heap: =0x0000 =0x00"]);
});

test.each(["pep8", "pep9", "pep10"])(
  "%s shows frames within an instruction, in a trap and after a rewind",
  (machine) => {
    const debug = new Debugger(start(machine, bundledText(`programs/${machine}/gcd.pep`), "", "gcd.pep"));
    const frames = () => brief(settledVariables(debug)).map((line) => line.replace(/\(return\)=\w+ /, ""));
    const labelled = (label: string) => Number(debug.evaluate(label));
    // The first RET comes when b is 0.
    debug.breakpoints.atAddress(labelled("reduce") - 1);
    debug.run(100_000);
    const { cycles } = debug.computer;
    const deepest = [
      "Globals: first=252 second=105",
      ...["b=0 a=21", "b=21 a=42", "b=42 a=105", "b=105 a=252"].map((cells) => `gcd: ${cells}`),
      "main: result=0",
    ];
    const { instructions } = debug.computer;
    while (debug.computer.instructions === instructions) {
      expect(frames()).toEqual(deepest);
      debug.step("cycle");
    }
    while (debug.computer.console.length === 0) debug.step("instruction");
    expect(frames().slice(1)).toEqual(["main: result=21"]);
    debug.seekCycle(cycles);
    expect(frames()).toEqual(deepest);
  },
);

test("a faulty tag is a warning, and changes no code", async () => {
  const text = "a: .BLOCK 2 ;#1d|b: .BLOCK 2 ;#2q|SUBSP 2,i ;#nobody|c: .EQUATE 0 ;#2d99999a|STOP ;#whatever";
  expect(programOf("pep9", text).warnings?.map(({ message }) => message)).toEqual([
    "these tags add up to 1 bytes, but the statement has 2",
    "`#2q` is no format",
    "the tags describe more than the memory holds",
    "`nobody` is not a tagged symbol",
  ]);
  const { status, stdout, stderr } = await latchwork(
    "asm",
    "pep9",
    scratch({ "a.pep": "a: .BYTE 1 ;#2d\n.END" })("a.pep"),
  );
  expect([status, stdout, stderr]).toEqual([0, "01 zz\n", expect.stringMatching(/a\.pep:1:13: warning/)]);
});

test("the report and the debugger print them", async () => {
  const gcd = `${PEP}programs/pep9/gcd.pep`;
  const { stdout } = await latchwork("run", "pep9", gcd, "--report", "variables");
  expect(stdout.match(/Stack: gcd/g)).toHaveLength(4);
  expect(stdout).toMatch(/Stack: main\n {2}FB8D {2}result +0\n\nAt the end:\nGlobals\n {2}0003 {2}first +252\n/);
  const session = await latchworkWith({ input: "break gcd\ncontinue\nvariables\n" }, "debug", "pep9", gcd);
  expect(session.stdout).toMatch(/Stack: gcd\n {2}FB87 {2}\(return\) +0x\w+\n {2}FB89 {2}b +105\n {2}FB8B {2}a +252\n/);
});
