import type { Panel } from "../shell/dock.tsx";

/**
 * Every `.panel.tsx` file in this folder exports a `panel`, so a new file is all that a new panel needs.
 * Tabs follow their `rank`, and in each dock the first that applies is on show to begin with.
 */
export const PANELS: readonly Panel[] = Object.values(
  import.meta.glob<Panel>("./*.panel.tsx", { eager: true, import: "panel" }),
).sort((a, b) => a.rank - b.rank);
