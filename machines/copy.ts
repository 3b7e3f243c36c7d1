// A bundled machine as a folder of the user's own.
import { flatten } from "../compiler/flatten.ts";
import { fail, suggest } from "../hdl/diagnostics.ts";
import { type Files, readBytes, readSource, resolvePath } from "../hdl/files.ts";
import { format } from "../hdl/format.ts";
import { parse } from "../hdl/parser.ts";
import { bundledMachines, loadDesign } from "./catalog.ts";
import { fitDesign, targetOf } from "./dialects.ts";
import { Computer, DEFAULT_LIMIT } from "./toolchain/computer.ts";
import { examplePath, readProgram } from "./toolchain/object-code.ts";

/** The file and all that it imports from its own folder. What it imports from elsewhere stays bundled. */
function sourcesOf(files: Files, first: string, folder: string): Map<string, string> {
  const texts = new Map<string, string>();
  const paths = new Set([first]);
  for (const path of paths) {
    const source = readSource(files, path);
    let { text } = source;
    for (const declaration of parse(source).declarations.toReversed()) {
      if (declaration.kind !== "import") continue;
      const { value, span } = declaration.path;
      const imported = resolvePath(path, value);
      if (imported.startsWith(folder)) paths.add(imported);
      else text = `${text.slice(0, span.start)}"${imported}"${text.slice(span.end)}`;
    }
    texts.set(path.slice(folder.length), text);
  }
  return texts;
}

/** A test that holds the copy to what the bundled machine does with its example. */
function exampleTest(files: Files, machine: string, folder: string): string {
  const target = targetOf(flatten(fitDesign((set) => loadDesign(machine, { files, set }))));
  const example =
    examplePath(target) ?? fail("no-example", undefined, `${machine} has no example`, "copy another machine");
  const computer = new Computer(target, { program: readProgram(files, example, target), input: "" });
  computer.run(DEFAULT_LIMIT.cycle);
  const { text } = computer.console;
  const changed = [...computer.registers].filter(([name, { value }]) => value > 0n && /^[a-z]\w*$/.test(name));
  const results = /^[ -~\n\t]{1,300}$/.test(text)
    ? [`output == ${JSON.stringify(text)}`]
    : changed.slice(0, 4).map(([name, { value }]) => `${name} == 0x${value.toString(16)}`);
  const count = computer.instructions > 0 ? `instructions == ${computer.instructions}` : `cycles == ${computer.cycles}`;
  const checks = [...results, count].map((check) => `expect ${check}\n`).join("");
  return `test "runs the example as ${machine} does" {\nrun "${example.slice(folder.length)}"\n${checks}}\n`;
}

/** The copy's files by their paths in its folder. `name.lw` is its top. */
export function copyMachine(files: Files, machine: string, name: string): Map<string, string | Uint8Array> {
  const machines = bundledMachines(files);
  const names = machines.map((one) => one.name);
  const { path } =
    machines.find((one) => one.name === machine) ??
    fail(
      "unknown-design",
      undefined,
      `there is no bundled machine \`${machine}\``,
      suggest(machine, names, "`latchwork list` shows them"),
    );
  const folder = path.replace(/[^/]*$/, "");
  const copy = new Map<string, string | Uint8Array>(sourcesOf(files, path, folder));
  for (const other of files.list(folder.slice(0, -1)))
    if (!/\.(ts|lw|md)$/.test(other)) copy.set(other.slice(folder.length), readBytes(files, other));
  const top = `${name}.lw`;
  const isTaken = names.includes(name) || [...copy.keys()].some((file) => file.toLowerCase() === top.toLowerCase());
  const text = `import "${path.slice(folder.length)}"

// The hardware is in the files beside this one. Parameters and entries given here replace those of ${machine}.
machine ${name}: ${machine} {
about = "A copy of ${machine}"
}

`;
  if (isTaken || !/^[A-Za-z]\w*(-\w+)*$/.test(name) || parse({ path: top, text }).diagnostics.length > 0) {
    const cause = isTaken ? "is taken by a bundled machine or one of its files" : "cannot name a machine";
    fail("bad-name", undefined, `\`${name}\` ${cause}`, "use letters, digits and hyphens, as in my-cpu");
  }
  return copy.set(top, format({ path: top, text: text + exampleTest(files, machine, folder) }));
}
