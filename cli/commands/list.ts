import type { Command } from "commander";
import { bundledMachines, bundledParts, type CatalogEntry } from "../../machines/catalog.ts";
import { addExamples } from "../arguments.ts";
import type { Terminal } from "../terminal.ts";

function section(title: string, entries: readonly CatalogEntry[]): string {
  const width = entries.reduce((widest, { name }) => Math.max(widest, name.length), 0);
  const lines = entries.map(({ name, about }) => `  ${name.padEnd(width)}  ${about}`.trimEnd());
  return `${[title, ...lines].join("\n")}\n`;
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("List the bundled machines and the library's parts. Any of them can be named as a design.")
    .option("--parts", "list only the library's parts")
    .option("--json", "print an array of objects: the machines, or with --parts the parts")
    .action(({ parts, json }: { parts?: boolean; json?: boolean }) => {
      const { files } = terminal;
      if (json) return terminal.out(`${JSON.stringify(parts ? bundledParts(files) : bundledMachines(files))}\n`);
      if (!parts) terminal.out(`${section("Machines:", bundledMachines(files))}\n`);
      terminal.out(section("Library parts:", bundledParts(files)));
    });
  addExamples(command, "list", "list --json", "list --parts");
}
