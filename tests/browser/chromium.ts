// Chromium and `latchwork view`, for the browser tests and the benchmark.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";
import { diskFiles } from "../../cli/disk.ts";
import { createOutputFile } from "../../cli/output-file.ts";
import { runProgram } from "../../cli/program.ts";

/** `CHROMIUM` names the program, if it is not on the path. */
function findChromium(): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const places = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((at) => join(at, name)),
  );
  return process.env.CHROMIUM ?? places.find(existsSync);
}

export function launchChromium(): Promise<Browser> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error("Chromium is missing: install it, or name it in CHROMIUM");
  const args = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"];
  return chromium.launch({ executablePath, args: [...args, "--disable-component-update", "--disable-sync"] });
}

/** Runs `latchwork view ARGS` in this process, on a free port. */
export function startViewer(...args: string[]): Promise<{ url: string; stop(): Promise<unknown> }> {
  return new Promise((started, failed) => {
    let [errors, interrupt] = ["", () => {}];
    const stop = () => {
      interrupt();
      return ended;
    };
    const ended: Promise<unknown> = runProgram(["view", ...args, "--port", "0"], {
      files: diskFiles,
      interactive: false,
      exitCode: 0,
      out: (url) => started({ url: String(url).trim(), stop }),
      err: (text) => {
        errors += text;
      },
      input: () => process.stdin,
      create: createOutputFile,
      onInterrupt(handler) {
        interrupt = handler;
        return () => {};
      },
    }).then(() => failed(new Error(errors)));
  });
}
