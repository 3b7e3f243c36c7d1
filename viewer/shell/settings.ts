// Preferences that hold for every design.
import { effect, type Signal, signal } from "@preact/signals";
import { store } from "../work/current.ts";

/** Only a change is kept, so until then the setting follows `usual`. */
function setting<T extends string | number | boolean>(name: string, usual: T): Signal<T> {
  const key = store.keyOf("setting", name);
  const text = store.get(key);
  const kept = typeof usual === "number" ? Number(text) || usual : typeof usual === "boolean" ? text === "true" : text;
  const value = signal(text === null ? usual : (kept as T));
  let first = true;
  value.subscribe((now) => {
    if (!first) store.put(key, String(now));
    first = false;
  });
  return value;
}

export const dark = setting<boolean>("dark", matchMedia("(prefers-color-scheme: dark)").matches);
export const sideWidth = setting<number>("side-width", Math.max(350, Math.round(innerWidth * 0.24)));
export const bottomHeight = setting<number>("bottom-height", Math.max(190, Math.round(innerHeight * 0.26)));
export const sideShown = setting<boolean>("side", true);
export const bottomShown = setting<boolean>("bottom", true);

effect(() => {
  document.documentElement.dataset.theme = dark.value ? "dark" : "light";
});
