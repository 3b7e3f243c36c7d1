import { type Stats, unwatchFile, watchFile } from "node:fs";

const POLL_MS = 200;

/** Polls, which also sees a file that an editor replaces, and one that does not exist yet. */
export class Watch {
  private readonly paths = new Set<string>();
  private readonly listener: (now: Stats, before: Stats) => void;

  constructor(changed: () => void) {
    this.listener = () => changed();
  }

  add(paths: Iterable<string>): void {
    for (const path of paths) {
      if (!this.paths.has(path)) watchFile(path, { interval: POLL_MS }, this.listener);
      this.paths.add(path);
    }
  }

  close(): void {
    for (const path of this.paths) unwatchFile(path, this.listener);
  }
}
