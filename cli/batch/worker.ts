// A process that judges the cases that it is sent, one at a time.
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { optimiseLater } from "../warm-up.ts";
import type { Case } from "./cases.ts";

const MEBIBYTE = 2 ** 20;
const WATCH_MS = 20;
/** In place of the ceiling, once the process is to be killed. No verdict may follow, or the next case would die. */
const CONDEMNED = -1;

/** The most memory that the process may hold, in mebibytes, or 0 between cases. */
const ceiling = new Int32Array(isMainThread ? new SharedArrayBuffer(4) : workerData);

if (isMainThread) {
  optimiseLater();
  // A case never yields, and V8's own limit leaves out typed arrays and WebAssembly, so a second thread watches.
  new Worker(new URL(import.meta.url), { workerData: ceiling.buffer }).unref();
  const { judge } = await import("./judge.ts");
  process.on("message", async ({ one, batch }: { one: Case; batch: string }) => {
    Atomics.store(ceiling, 0, Math.min(2 ** 30, process.memoryUsage.rss() / MEBIBYTE + one.megabytes));
    const verdict = await judge(one, batch);
    if (Atomics.exchange(ceiling, 0, 0) !== CONDEMNED) process.send?.(verdict);
  });
  process.send?.("ready");
} else {
  const { ppid } = process;
  setInterval(() => {
    const most = Atomics.load(ceiling, 0);
    const isOrphan = process.ppid !== ppid;
    const isOver = most > 0 && process.memoryUsage.rss() / MEBIBYTE > most;
    if (isOrphan || (isOver && Atomics.compareExchange(ceiling, 0, most, CONDEMNED) === most))
      process.kill(process.pid, "SIGKILL");
  }, WATCH_MS);
}
