// Shares cases among worker processes. Only a process can be held to a memory limit and die without harming the rest.
import { type ChildProcess, fork } from "node:child_process";
import { extname } from "node:path";
import { fail } from "../../hdl/diagnostics.ts";
import type { Case } from "./cases.ts";
import type { Verdict } from "./judge.ts";

export interface Result extends Verdict {
  readonly name: string;
  readonly seconds: number;
}

const WORKER = new URL(`./worker${extname(import.meta.url)}`, import.meta.url);

/** The worker's next message, or undefined if it ends first. */
function reply(worker: ChildProcess): Promise<unknown> {
  return new Promise((resolve) => {
    const settle = (message?: unknown): void => {
      worker.off("message", settle).off("exit", ended).off("error", ended);
      resolve(message);
    };
    const ended = (): void => settle();
    worker.on("message", settle).on("exit", ended).on("error", ended);
  });
}

/** On Windows a killed process has an exit code and no signal, and its channel may close later. */
function hasEnded({ connected, killed, exitCode, signalCode }: ChildProcess): boolean {
  return !connected || killed || exitCode !== null || signalCode !== null;
}

export class Pool {
  private readonly workers = new Set<ChildProcess>();
  private isStopped = false;

  constructor(private readonly batch: string) {}

  private async start(): Promise<ChildProcess> {
    const worker = fork(WORKER, { stdio: ["ignore", "ignore", "ignore", "ipc"] }).on("error", () => {});
    this.workers.add(worker);
    if ((await reply(worker)) === undefined && !this.isStopped)
      fail("system", undefined, "a worker process would not start", "try fewer with --jobs");
    return worker;
  }

  private async judge(worker: ChildProcess, one: Case): Promise<Verdict> {
    const timer = setTimeout(() => worker.kill("SIGKILL"), one.seconds * 1000);
    worker.send({ one, batch: this.batch });
    const verdict = await reply(worker);
    clearTimeout(timer);
    if (verdict) return verdict as Verdict;
    if (worker.killed) return { status: "time-limit", message: `it took more than ${one.seconds} seconds` };
    return {
      status: "memory-limit",
      message: `it took more than ${one.megabytes} MB, or more than the system would give`,
    };
  }

  /** Calls `done` as each case ends, in any order. */
  async run(cases: readonly Case[], jobs: number, done: (index: number, result: Result) => void): Promise<void> {
    let next = 0;
    const lane = async (): Promise<void> => {
      let worker: ChildProcess | undefined;
      while (next < cases.length && !this.isStopped) {
        const index = next++;
        if (!worker || hasEnded(worker)) worker = await this.start();
        if (this.isStopped) return;
        const start = performance.now();
        const verdict = await this.judge(worker, cases[index]);
        if (!this.isStopped)
          done(index, { name: cases[index].name, ...verdict, seconds: Math.round(performance.now() - start) / 1000 });
      }
    };
    try {
      await Promise.all(Array.from({ length: Math.min(jobs, cases.length) }, lane));
    } finally {
      this.stop();
    }
  }

  stop(): void {
    this.isStopped = true;
    for (const worker of this.workers) worker.kill("SIGKILL");
  }
}
