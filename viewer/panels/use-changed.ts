import { useMemo } from "preact/hooks";
import { status } from "../session/client.ts";
import type { Reading, Status } from "../session/protocol.ts";

/** Tells which readings differ from those at the moment shown before this one. */
export function useChanged(readings: readonly Reading[] | undefined): (reading: Reading) => boolean {
  const seen = useMemo(
    () => ({ at: undefined as Status | undefined, now: readings, before: new Map<string, string>() }),
    [],
  );
  if (readings !== seen.now) {
    const at = status.peek();
    const moved = at?.time !== seen.at?.time || at?.edition !== seen.at?.edition;
    const kept = moved ? (seen.now ?? []).map(({ name, text }): [string, string] => [name, text]) : undefined;
    if (kept) seen.before = new Map(kept);
    [seen.at, seen.now] = [at, readings];
  }
  return ({ name, text }) => (seen.before.get(name) ?? text) !== text;
}
