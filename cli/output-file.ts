// Files are written beside their destination and renamed into place, so that none is ever seen half written.
import { closeSync, fchmodSync, openSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { devNull } from "node:os";
import { fail } from "../hdl/diagnostics.ts";
import { withSlashes } from "../hdl/files.ts";

export interface OutputFile {
  write(data: string | Uint8Array): void;
  /** Puts the file in place. */
  commit(): void;
  /** Leaves the destination as it was. Does nothing after `commit`, so it suits a `finally`. */
  discard(): void;
}

const BUFFERED_CHARACTERS = 1 << 16;

const ADVICE: Readonly<Record<string, [cause: string, help: string]>> = {
  ENOENT: ["its folder does not exist", "create the folder first"],
  EISDIR: ["it is a folder", "name a file inside it"],
  EACCES: ["permission is denied", "choose a place that you may write to"],
  EBUSY: ["it is open in another program", "close it there, or choose another name"],
  EPERM: ["it is read-only, protected, or open in another program", "close it there, or choose another place"],
  ENOSPC: ["the disk is full", "free some space"],
};

const RENAME_TRIES = 20;
const RENAME_PAUSE_MS = 50;

/** Windows renames nothing that is open, and a virus scanner opens each new file for a moment. */
export function moveIntoPlace(draft: string, destination: string): void {
  for (let tries = 1; ; tries++) {
    try {
      renameSync(draft, destination);
      return;
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (tries === RENAME_TRIES || (code !== "EPERM" && code !== "EBUSY")) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RENAME_PAUSE_MS);
    }
  }
}

export function createOutputFile(written: string): OutputFile {
  const path = withSlashes(written);
  let descriptor: number | undefined;
  let draft: string | undefined;
  let destination = path;
  let pending = "";

  function close(): void {
    const open = descriptor;
    descriptor = undefined;
    if (open !== undefined) closeSync(open);
  }

  function discard(): void {
    close();
    if (draft) rmSync(draft, { force: true });
    draft = undefined;
  }

  function attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      discard();
      const { code = "unknown cause" } = error as NodeJS.ErrnoException;
      const [cause, help] = ADVICE[code] ?? [code, "check the path and its permissions"];
      fail("unwritable-file", undefined, `cannot write ${path}: ${cause}`, help);
    }
  }

  function flush(bytes?: Uint8Array): void {
    if (descriptor === undefined) return;
    writeFileSync(descriptor, pending);
    if (bytes) writeFileSync(descriptor, bytes);
    pending = "";
  }

  attempt(() => {
    // Node would make a file of this name, which Windows' own tools cannot remove.
    if (process.platform === "win32" && /^nul$/i.test(path)) {
      descriptor = openSync(devNull, "w");
      return;
    }
    const old = statSync(path, { throwIfNoEntry: false });
    // A device or a pipe cannot be replaced, and a link should stay a link.
    if (old && !old.isFile()) {
      descriptor = openSync(path, "w");
      return;
    }
    if (old) {
      destination = realpathSync(path);
      closeSync(openSync(destination, "r+"));
    }
    const name = `${destination}.${process.pid}.tmp`;
    descriptor = openSync(name, "w");
    draft = name;
    if (old) fchmodSync(descriptor, old.mode);
  });

  return {
    write(data) {
      if (typeof data !== "string") return attempt(() => flush(data));
      pending += data;
      if (pending.length >= BUFFERED_CHARACTERS) attempt(flush);
    },
    commit() {
      attempt(() => {
        flush();
        close();
        if (draft) moveIntoPlace(draft, destination);
        draft = undefined;
      });
    },
    discard,
  };
}

export function writeWhole(file: OutputFile, data: string | Uint8Array): void {
  file.write(data);
  file.commit();
}
