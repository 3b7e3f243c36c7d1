import { signal } from "@preact/signals";
import { explain } from "../session/problems.ts";

/** One passing message about what the user just did. */
export const notice = signal<{ readonly text: string; readonly fault: boolean }>();

export function tell(text: string, fault = false): void {
  const shown = { text, fault };
  notice.value = shown;
  setTimeout(() => notice.value === shown && dismiss(), fault ? 12_000 : 5000);
}

export function dismiss(): void {
  notice.value = undefined;
}

export function complain(error: unknown): void {
  tell(explain(error), true);
}
