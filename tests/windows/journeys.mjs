// What a student and a teacher do, on Windows' Node. main.ts starts this.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { once } from "node:events";
import { chmodSync, closeSync, constants, openSync, readdirSync } from "node:fs";
import http from "node:http";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { createProtocolConnection } from "vscode-languageserver-protocol/node.js";
import { folderWith } from "./console.mjs";

const SUM = "add.i r1, r1, 15\nstop: j stop\n";
const LOOP = "again: nop\nj again\n";
const PAIR = "bundle Pair {\n  low\n  high\n}\n";
const BOTH = 'import "Pair.lw"\n\nmodule Both {\n  in pair: Pair\n  out y\n\n  y = pair.low & pair.high\n}\n';
const top = (both, pair) => `import "${both}"
import "${pair}"

module Top {
  in a, b
  out y

  y = Both(Pair(low: a, high: b))
}

test "ands" {
  a = 1
  b = 1
  expect y == 1
}
`;
const LAB = {
  "parts/Pair.lw": PAIR,
  "parts/both.lw": BOTH,
  "top.lw": top("parts/both.lw", "parts/Pair.lw"),
  "rows.csv": "a,b\n0,1\n1,1\n",
  "code/sum.asm": SUM,
};
const batch = (...cases) => JSON.stringify({ version: 1, defaults: { seconds: 200 }, cases }, undefined, 2);
/** libuv's flag for a file that is shared with nobody, as a spreadsheet holds one. */
const EXCLUSIVE = 0x10000000;

test("this is Windows, and the bundled machines are listed and run", () => {
  equal(process.platform, "win32");
  const { type } = folderWith();
  ok(JSON.parse(type("latchwork list --json")).some(({ name }) => name === "mips-pipe"));
  for (const name of ["dlxj", "mips-pipe", "pep9", "dlx-pipe", "emma1", "three-bus"])
    equal(JSON.parse(type(`latchwork run ${name} --json`)).stop, "halt");
});

test("a program is found by every form of its path", () => {
  const { type, path } = folderWith(LAB);
  const whole = path("code/sum.asm");
  const far = folderWith({ "sum.asm": SUM }, "X:\\").path("sum.asm");
  for (const form of [
    ".\\code\\sum.asm",
    "CODE\\SUM.ASM",
    whole,
    whole.slice(2),
    "c:code\\sum.asm",
    `\\\\?\\${whole}`,
    far,
  ])
    equal(JSON.parse(type(`latchwork run dlxj "${form}" --json`)).registers.r1, 15);
});

test("imports cross folders and drives, in any letter case", () => {
  const lab = folderWith(LAB);
  const far = folderWith({ "both.lw": BOTH, "Pair.lw": PAIR }, "X:\\");
  const quoted = (path) => path.replaceAll("\\", "\\\\");
  lab.write("up/case.lw", top("..\\\\parts\\\\both.lw", "../PARTS/pair.lw"));
  lab.write("drive.lw", top(quoted(far.path("both.lw")), quoted(far.path("Pair.lw").toLowerCase())));
  lab.write("whole.lw", top("parts/both.lw", quoted(lab.path("parts/Pair.lw"))));
  match(lab.type("latchwork test up\\case.lw drive.lw whole.lw"), /3 passed, 0 failed/);
});

test("a fault has its place, and a wrong path its cause", () => {
  const { attempt } = folderWith({ "a/bad.lw": "module M {\n  out y\n  y = nothing\n}\n" });
  match(attempt("latchwork check a\\bad.lw").stderr, /^a\/bad.lw:3:7: error/);
  match(attempt("latchwork run dlxj a").stderr, /a is a folder/);
  match(attempt("latchwork run dlxj Q:\\a.asm").stderr, /there is no file Q:/);
  match(attempt("latchwork export dlxj --out a").stderr, /it is a folder/);
  match(attempt("latchwork export dlxj --out none\\a.v").stderr, /its folder does not exist/);
});

test("a new machine passes its test", () => {
  const { type } = folderWith();
  type("latchwork new work\\my-cpu --from mips-single");
  match(type("latchwork test work\\my-cpu\\my-cpu.lw"), /1 passed, 0 failed/);
});

test("fmt and test take wildcards, which the shell leaves alone", () => {
  const { type, read } = folderWith({ ...LAB, "parts/both.lw": BOTH.replace(" & ", "&") });
  type("latchwork fmt parts\\*.lw");
  equal(read("parts/both.lw"), BOTH.replaceAll("\n", "\r\n"));
  match(type("latchwork test *.lw"), /1 passed, 0 failed/);
});

test("output files are written, and replace older ones", () => {
  const { type, read, path } = folderWith({ ...LAB, "out/a.vcd": "old", "out/a.v": "old" });
  equal(type("latchwork sim top.lw --vectors rows.csv --vcd OUT\\A.VCD"), "y\n0\n1\n");
  type(`latchwork export top.lw --out "${path("out/a.v")}"`);
  type("latchwork draw top.lw > out\\a.svg");
  type("latchwork asm dlxj code\\sum.asm --out out\\a.hex");
  type("latchwork sim top.lw --vectors rows.csv --vcd NUL");
  match(read("out/a.vcd"), /\$enddefinitions/);
  match(read("out/a.v"), /endmodule/);
  match(read("out/a.svg"), /<\/svg>/);
  equal(JSON.parse(type("latchwork run dlxj out\\a.hex --json")).registers.r1, 15);
  deepEqual(readdirSync(path("out")), ["a.hex", "a.svg", "a.v", "a.vcd"]);
  deepEqual(readdirSync(path()), ["code", "out", "parts", "rows.csv", "top.lw"]);
});

test("a file that is open elsewhere or read-only is named as such, and kept", () => {
  const { attempt, read, path } = folderWith({ "a.v": "old", "rows.csv": "a\n1\n" });
  for (const flags of [constants.O_RDWR | EXCLUSIVE, constants.O_RDONLY]) {
    const held = openSync(path("a.v"), flags);
    const { stderr } = attempt("latchwork export FullAdder --out a.v");
    closeSync(held);
    match(stderr, /cannot write a.v: .*another program/s);
  }
  const held = openSync(path("rows.csv"), constants.O_RDWR | EXCLUSIVE);
  match(attempt("latchwork sim FullAdder --vectors rows.csv").stderr, /cannot read rows.csv: .*another program/s);
  closeSync(held);
  chmodSync(path("a.v"), 0o444);
  match(attempt("latchwork export FullAdder --out a.v").stderr, /cannot write a.v: .*read-only/s);
  deepEqual([readdirSync(path()), read("a.v")], [["a.v", "rows.csv"], "old"]);
});

test("a file that is open only for a moment is replaced", async (t) => {
  const { start, read, path } = folderWith({ "a.v": "old" });
  const held = openSync(path("a.v"), "r");
  const exit = once(start(t, "export", "FullAdder", "--out", "a.v"), "exit");
  for (let tries = 0; tries < 1000 && readdirSync(path()).length === 1; tries++) await sleep(20);
  await sleep(200);
  closeSync(held);
  deepEqual(await exit, [0, null]);
  match(read("a.v"), /endmodule/);
});

test("a closed pipe ends quietly", async (t) => {
  const child = folderWith().start(t, "export", "dlxj", "--gates");
  child.stdout.once("data", () => child.stdout.destroy());
  deepEqual(await Promise.all([text(child.stderr), once(child, "exit")]), ["", [0, null]]);
});

test("the debugger and a program read piped lines", () => {
  const echo = "main: li $v0, 5\nsyscall\nadd $a0, $v0, $v0\nli $v0, 1\nsyscall\nli $v0, 10\nsyscall\n";
  const { type } = folderWith({ ...LAB, "twice.s": echo });
  match(type("latchwork debug dlxj code\\sum.asm", "step\r\nprint r1\r\n"), /r1.*\b15\b/);
  equal(type("latchwork run mips-single twice.s", "21\r\n"), "42");
});

test("batch grades a class on another drive, within limits", () => {
  const good = { design: "dlxj", program: "class\\*\\sum.asm", expect: { registers: { r1: 15 } } };
  const far = folderWith(
    {
      "class/Ann (2)/SUM.ASM": SUM,
      "class/Bo/sum.asm": LOOP,
      "class/Bo/both.lw": BOTH.replace("Pair.lw", "../../pair.lw"),
      "Pair.lw": PAIR,
      "tests.lw": 'import "Pair.lw"\ntest "ands" for Both { pair = Pair(low: 1, high: 1); expect y }\n',
      "big.lw":
        "module B { in a; out y; wire w: 2_000_001; w[0] = a; for i in 0..2_000_000 { w[i + 1] = ~w[i] }; y = w[9] }",
      "a.csv": "a\n0\n",
      "lab.json": batch(
        { ...good, cycles: 1000 },
        { ...good, program: "class/Bo/sum.asm", cycles: 1e15, seconds: 1 },
        { design: "big.lw", vectors: "a.csv", expect: { output: "y\n1" }, megabytes: 60 },
        { design: "class\\*\\both.lw", tests: "tests.lw" },
      ),
    },
    "X:\\",
  );
  const { attempt, read } = folderWith();
  const { status, stdout } = attempt(`latchwork batch "${far.path("lab.json")}" --jobs 1 --json --csv marks.csv`);
  const statuses = JSON.parse(stdout).cases.map((one) => one.status);
  deepEqual([status, statuses], [1, ["passed", "cycle-limit", "time-limit", "memory-limit", "passed"]], stdout);
  match(read("marks.csv"), /class\/Ann \(2\)\/SUM.ASM,passed/);
});

test("view serves its pages, sees a change, and writes a site", async (t) => {
  const { start, type, write, read } = folderWith(LAB);
  const address = String(await once(start(t, "view", ".\\top.lw", "--port", "0").stdout, "data")).trim();
  match(address, /^http:\/\/127\.0\.0\.1:\d+\/$/);
  // Wine 8 lacks a socket option that `fetch` sets.
  const request = async (name) => (await once(http.get(new URL(name, address), { agent: false }), "response"))[0];
  const get = async (name) => text(await request(name));
  const [, script] = /<script[^>]* src="(.+?)"/.exec(await get(""));
  equal((await request(script)).resume().statusCode, 200);
  deepEqual(Object.keys(JSON.parse(await get("project.json")).files).sort(), [
    "parts/Pair.lw",
    "parts/both.lw",
    "top.lw",
  ]);
  write("parts/both.lw", `// Changed.\n${BOTH}`);
  for (let tries = 0; tries < 50 && !(await get("project.json")).includes("Changed."); tries++) await sleep(200);
  match(await get("project.json"), /Changed\./);
  type("latchwork view dlxj code\\sum.asm --out www\\site");
  match(read("www/site/project.json"), /"sum.asm"/);
});

test("the language server takes an editor's addresses, and its unsaved text", async (t) => {
  const { start, path } = folderWith(LAB);
  const uriOf = (name) => `file:///${path(name).replace("C:", "c:").split("\\").map(encodeURIComponent).join("/")}`;
  const server = start(t, "lsp");
  const client = createProtocolConnection(server.stdout, server.stdin);
  t.after(() => client.dispose());
  client.listen();
  await client.sendRequest("initialize", { processId: process.pid, rootUri: null, capabilities: {} });
  const uri = uriOf("top.lw");
  const open = (name, content) =>
    new Promise((resolve) => {
      client.onNotification("textDocument/publishDiagnostics", (sent) => sent.uri === uri && resolve(sent.diagnostics));
      const textDocument = {
        uri: uriOf(name),
        version: 1,
        languageId: "latchwork",
        text: content.replaceAll("\n", "\r\n"),
      };
      client.sendNotification("textDocument/didOpen", { textDocument });
    });
  const definition = () =>
    client.sendRequest("textDocument/definition", { textDocument: { uri }, position: { line: 7, character: 7 } });

  deepEqual(await open("top.lw", top("PARTS/Both.lw", "parts/Pair.lw")), []);
  equal(fileURLToPath((await definition()).uri).toLowerCase(), path("parts/both.lw").toLowerCase());
  const [fault] = await open("parts/both.lw", BOTH.replace("pair.low", "pair.lwo"));
  match(fault.message, /lwo/);
  equal((await definition()).uri, uriOf("parts/both.lw"));
});

test("the library is imported, and takes Windows paths", () => {
  const { type } = folderWith({
    ...LAB,
    "use.mjs": `import { resolve } from "node:path";
import { compile, simulate } from "latchwork";
const top = simulate(compile(resolve("top.lw")));
top.poke("a", 1);
top.poke("b", 1);
console.log(top.peekBits("y"));`,
  });
  equal(type("node use.mjs"), "1\n");
});
