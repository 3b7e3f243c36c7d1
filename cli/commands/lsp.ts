import { Writable } from "node:stream";
import type { Command } from "commander";
import { createConnection } from "vscode-languageserver/node.js";
import { addExamples } from "../arguments.ts";
import { serve } from "../lsp/server.ts";
import type { Terminal } from "../terminal.ts";

export function define(command: Command, terminal: Terminal): void {
  command
    .description(
      "Serve an editor over standard input and output, by the Language Server Protocol. See docs/editors.md.",
    )
    .option("--stdio", "what it does anyway; many editors pass this")
    .action(() => {
      const output = new Writable({
        write(chunk: Buffer, _, done): void {
          terminal.out(chunk);
          done();
        },
      });
      serve(createConnection(terminal.input(), output), terminal.files);
    });
  addExamples(command, "lsp --stdio");
}
