import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { createProtocolConnection } from "vscode-languageserver-protocol/node.js";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { builtCommand } from "../support/built.ts";
import { scratch } from "../support/cli.ts";

const ALU = `enum Op { add, sub }
// Adds or subtracts.
module Alu {
  param ..Sizes
  in a: N, b: N, op: Op
  // Wraps around.
  out result: N, zero
  result = op == add ? a + b : a - b
  zero = result == 0
}
params Sizes { param N = 4 }
`;
const top = (line) =>
  `import "alu.lw"\r\nmodule Top {\r\n  in x: 8\r\n  alu = Alu(N: 8, a: x, b: x, op: sub)\r\n${line}\r\n}\r\n`;

test("an editor gets errors, definitions, hover, completion and formatting", async () => {
  const path = scratch({ "alu.lw": ALU });
  const [uri, aluUri] = ["top.lw", "alu.lw"].map((name) => pathToFileURL(path(name)).href);
  const server = spawn(process.execPath, [builtCommand(), "lsp", "--stdio"]);
  onTestFinished(() => void server.kill());
  const client = createProtocolConnection(server.stdout, server.stdin);
  let published = (_) => {};
  client.onNotification("textDocument/publishDiagnostics", (params) => published(params.diagnostics));
  client.listen();
  await client.sendRequest("initialize", { processId: null, rootUri: null, capabilities: {} });
  let version = 0;
  const type = (line) =>
    new Promise((resolve) => {
      published = resolve;
      const textDocument = { uri, version: ++version, languageId: "latchwork", text: top(line) };
      client.sendNotification(`textDocument/did${version > 1 ? "Change" : "Open"}`, {
        textDocument,
        contentChanges: [{ text: top(line) }],
      });
    });
  const ask = (what, line, character) =>
    client.sendRequest(`textDocument/${what}`, { textDocument: { uri }, position: { line, character } });
  const labels = async (line, character) => (await ask("completion", line, character)).map(({ label }) => label);

  expect(await type("  y = alu.reslt")).toMatchObject([
    {
      code: "unknown-name",
      message: expect.stringContaining("did you mean `result`"),
      range: { start: { line: 4, character: 10 }, end: { line: 4, character: 15 } },
    },
  ]);
  expect(await type("y=alu.result+FullAdder")).toHaveLength(1);
  expect((await ask("definition", 4, 15)).uri).toMatch(/hdl\/lib\/adders\.lw$/);
  expect(await type("y=alu.result")).toEqual([]);
  const definitions = await Promise.all(
    [
      [4, 8],
      [3, 9],
      [3, 18],
      [3, 21],
      [3, 35],
      [3, 12],
    ].map((at) => ask("definition", ...at)),
  );
  expect(definitions.map(({ uri: file, range: { start } }) => [file, start.line, start.character])).toEqual([
    [aluUri, 6, 6],
    [aluUri, 2, 7],
    [aluUri, 4, 5],
    [uri, 2, 5],
    [aluUri, 0, 15],
    [aluUri, 10, 21],
  ]);
  expect((await ask("hover", 4, 8)).contents.value).toBe("out result: N, zero\n\nresult: 8 bits\n\nWraps around.");
  expect((await ask("hover", 3, 9)).contents.value).toBe("module Alu\n\nAdds or subtracts.");
  const format = () =>
    client.sendRequest("textDocument/formatting", {
      textDocument: { uri },
      options: { tabSize: 2, insertSpaces: true },
    });
  expect((await format())[0].newText).toContain("\r\n  y = alu.result\r\n");

  expect(await type("  y = alu.")).toMatchObject([{ code: "syntax" }]);
  expect(await labels(4, 10)).toEqual(["result", "zero"]);
  expect(await format()).toEqual([]);
  await type("  y = Alu(a: x[3:0], ");
  expect(await labels(4, 21)).toEqual(expect.arrayContaining(["N:", "b:", "op:", "x", "dff", "RippleAdder"]));

  await client.sendRequest("shutdown");
  client.sendNotification("exit");
  expect(await once(server, "exit")).toEqual([0, null]);
  client.dispose();
});

test("VS Code's tokenizer reads the grammar", async () => {
  await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
  const text = readFileSync(new URL("../../docs/vscode/latchwork.tmLanguage.json", import.meta.url), "utf8");
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => JSON.parse(text),
  });
  const grammar = await registry.loadGrammar("source.latchwork");
  const scopesOf = (line) =>
    grammar
      .tokenizeLine(line, textmate.INITIAL)
      .tokens.filter(({ scopes }) => scopes.length > 1)
      .map(({ startIndex, endIndex, scopes }) => `${line.slice(startIndex, endIndex)} ${scopes[1].split(".")[0]}`);
  expect(scopesOf("machine mips-pipe {")).toEqual(["machine storage", "mips-pipe entity"]);
  expect(scopesOf("run = not(a[0..N]) after 2ns // why")).toEqual([
    "= keyword",
    "not support",
    "0 constant",
    ".. keyword",
    "N variable",
    "after keyword",
    "2ns constant",
    "// why comment",
  ]);
});
