import type { Command } from "commander";
import { formatDiagnostic, LatchworkError } from "../../hdl/diagnostics.ts";
import { type Project, writeProject } from "../../machines/project.ts";
import { addExamples, parseCount } from "../arguments.ts";
import { type DelayOptions, takesDelays, takesDesign } from "../design-options.ts";
import { type TargetOptions, takesDialectOptions } from "../dialect-options.ts";
import { diagnosticsOf } from "../problems.ts";
import type { Terminal } from "../terminal.ts";
import { collect } from "../view/collect.ts";
import { serve, USUAL_PORT } from "../view/server.ts";
import { readSite, writeSite } from "../view/site.ts";
import { Watch } from "../view/watch.ts";

interface ViewOptions extends TargetOptions, DelayOptions {
  readonly out?: string;
  readonly port?: number;
}

async function serveLive(wanted: Omit<Project, "files">, port: number | undefined, terminal: Terminal): Promise<void> {
  const first = collect(wanted, terminal.files);
  // A fault inside a file can be mended in the viewer; one in the call itself cannot.
  const ofTheCall = first.problems.filter(({ span }) => !span);
  if (ofTheCall.length > 0) throw new LatchworkError(ofTheCall);
  const server = await serve(readSite(), writeProject(first.project), port);
  const watch = new Watch(() => {
    try {
      const { project, paths } = collect(wanted, terminal.files);
      watch.add(paths);
      server.publish(writeProject(project));
    } catch (error) {
      terminal.err(`${diagnosticsOf(error).map(formatDiagnostic).join("\n\n")}\n`);
    }
  });
  watch.add(first.paths);
  try {
    await new Promise<void>((stop) => {
      const release = terminal.onInterrupt(() => {
        release();
        stop();
      });
      terminal.out(`${server.url}\n`);
      terminal.err("Open that address in a browser. Ctrl-C stops the server.\n");
    });
  } finally {
    watch.close();
    await server.close();
  }
}

export function define(command: Command, terminal: Terminal): void {
  takesDialectOptions(takesDelays(takesDesign(command, { optional: true })))
    .description("Serve the viewer to this computer, reloading when a file changes. With no design it shows a gallery.")
    .argument("[program]", "a program for the machine (default: its example)")
    .option("--port <number>", `where to listen; 0 takes any free port (default: ${USUAL_PORT}, if free)`, parseCount)
    .option("--out <folder>", "write a site for any static host, and do not serve")
    .action(async (design: string | undefined, program: string | undefined, { out, port, ...shape }: ViewOptions) => {
      if (port !== undefined && port > 65535) command.error("error: a port is at most 65535");
      const wanted = { design, program, ...shape };
      if (out === undefined) return serveLive(wanted, port, terminal);
      const { project, problems } = collect(wanted, terminal.files);
      if (problems.length > 0) throw new LatchworkError(problems);
      writeSite(readSite(), writeProject(project), out, terminal);
      terminal.err(`Wrote the site to ${out}. Copy that folder to any web server.\n`);
    });
  addExamples(command, "view", "view dlxj primes.asm", "view adder.lw --set N=4", "view cpu.lw demo.asm --out site");
}
