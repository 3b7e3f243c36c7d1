// The files that ship with Latchwork, built into the worker.
import { BUNDLED, type Files } from "../../hdl/files.ts";

const found = import.meta.glob<string>(["../../hdl/lib/**/*", "../../machines/*/**/*", "!**/*.{ts,md,png,svg}"], {
  eager: true,
  query: "?raw",
  import: "default",
});

export const BUNDLED_TEXTS: ReadonlyMap<string, string> = new Map(
  Object.entries(found).map(([path, text]) => [path.replace("../../", BUNDLED), text]),
);

export const bundledFiles: Files = {
  read: (path) => (BUNDLED_TEXTS.has(path) ? new TextEncoder().encode(BUNDLED_TEXTS.get(path)) : undefined),
  list: (folder) => [...BUNDLED_TEXTS.keys()].filter((path) => path.startsWith(`${folder}/`)).sort(),
};
