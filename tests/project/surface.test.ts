// What users' scripts and designs may rely on. A line may be added to these records, but none may change or go.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { diskFiles as files } from "../../cli/disk.ts";
import { builtInNames } from "../../compiler/elaborate/calls.ts";
import { ENTRY_RULES } from "../../compiler/machine.ts";
import { describeType } from "../../compiler/types.ts";
import { RESERVED } from "../../hdl/lexer.ts";
import { bundledMachines, bundledParts, loadDesign } from "../../machines/catalog.ts";
import { builtFolder } from "../support/built.ts";
import { latchwork } from "../support/cli.ts";

const record = (name, lines) => expect(`${lines.join("\n")}\n`).toMatchFileSnapshot(`surface/${name}.txt`);

test("the commands, with their arguments and flags", async () => {
  const { stdout } = await latchwork("--help");
  const lines = [];
  for (const [, name] of /Commands:\n(.*?)\n\n/s.exec(stdout)[1].matchAll(/^ {2}(?!help)(\w+)/gm)) {
    const help = (await latchwork(name, "--help")).stdout;
    lines.push(/^Usage: (.*)/.exec(help)[1], ...help.match(/^ {2}(-\w, )?--\S+( <\S+>)?/gm).sort());
  }
  await record("commands", lines);
});

test("the API's declarations", async () => {
  const text = ["api", "problems"]
    .map((name) => readFileSync(join(builtFolder(), `cli/${name}.d.ts`), "utf8"))
    .join("");
  const problem = /export interface Problem \{.*?\n\}/s;
  const shown = text.slice(0, text.lastIndexOf("import ")) + problem.exec(text)[0];
  await record(
    "api",
    shown
      .replace(/\/\*\*.*?\*\//gs, "")
      .split(/\r?\n/)
      .filter((line) => line.trim() && !line.startsWith("import")),
  );
});

test("the language's words, and a machine's entries", async () => {
  const entries = Object.entries(ENTRY_RULES).map(
    ([key, { labelled, options = {} }]) =>
      `${key}${labelled ? " NAME" : ""} = value${Object.keys(options)
        .map((name) => `, ${name}:`)
        .join("")}`,
  );
  await record("language", [[...RESERVED].sort().join(" "), builtInNames().sort().join(" "), ...entries.sort()]);
});

test("the parts' parameters and ports", async () => {
  const lines = bundledParts(files).map(({ name }) => {
    const { params, inputs, outputs } = loadDesign(name, { files }).top;
    const ports = (signals) => signals.map((port) => `${port.name}: ${describeType(port.type)}`).join(", ");
    return `${name}(${Array.from(params, (param) => param.join(" = ")).join(", ")}) ${ports(inputs)} -> ${ports(outputs)}`;
  });
  await record("parts", lines.sort());
});

test("the machines' parameters and counters", async () => {
  const names = bundledMachines(files).map(({ name }) => name);
  const lines = names.sort().flatMap((name) => {
    const { machine } = loadDesign(name, { files });
    const params = Array.from(machine.params, (param) => `  ${param.join(" = ")}`);
    return [
      name,
      ...params,
      `  counters: ${machine.entries.flatMap(({ key, label }) => (key === "counter" ? label : [])).join(" ")}`,
    ];
  });
  await record("machines", lines);
});

test("the fields of JSON output", async () => {
  const shape = (value) =>
    Array.isArray(value)
      ? `[${value.length > 0 ? shape(value[0]) : ""}]`
      : typeof value === "object" && value
        ? `{${Object.entries(value)
            .map(([key, inner]) => `${key}: ${["registers", "counters"].includes(key) ? "{...}" : shape(inner)}`)
            .join(", ")}}`
        : typeof value;
  const lines = [];
  for (const call of ["list", "check FullAdder", "check missing.lw", "run dlxj", "timing dlxj", "fp f32_add 1 2"])
    lines.push(`${call}: ${shape(JSON.parse((await latchwork(...call.split(" "), "--json")).stdout))}`);
  await record("json", lines);
});
