// The one selection that all panels share, and the ways from one panel to another.
import { batch, computed, signal } from "@preact/signals";
import type { Hit, Place, View } from "../../compiler/draw/diagram.ts";
import type { Schematic } from "../schematic/schematic.ts";
import type { Selection } from "../schematic/selection.ts";
import { info, session } from "../session/client.ts";
import { place } from "../work/current.ts";
import { showPanel } from "./dock.tsx";
import { complain, tell } from "./notice.ts";

/** The drawing on show. */
export const shownSchematic = signal<Schematic>();
export const selection = signal<Selection>();
/** The selection's value, as the schematic last worked it out. */
export const selectedValue = signal<readonly string[]>([]);
export const overlay = signal<{ readonly kind: "critical" | "why"; readonly nets: readonly number[] }>();
/** Requests, which the schematic and the editor clear once they have met them. */
export const toReveal = signal<string>();
export const toEdit = signal<Place>();

export const watched = computed(() => place.watched.value ?? info.value?.watched ?? []);

export function select(chosen: Selection | undefined): void {
  [selection.value, place.selected.value] = [chosen, chosen?.path];
}

export function navigate({ path, open, focus, cone }: View): void {
  if (path !== place.view.value.path) select(undefined);
  place.view.value = { path, open, focus, cone };
}

export function showHit({ view, path }: Hit): void {
  batch(() => {
    // What is opened in place stays open, if the place is the same.
    navigate(view.path === place.view.value.path ? { ...view, open: place.view.value.open } : view);
    toReveal.value = path;
    showPanel("main", "Schematic");
  });
}

/** The drawing on show is tried first, since states and the gates inside an operator are known only there. */
export function showPath(path: string): void {
  const here = shownSchematic.value?.reveal(path);
  if (here) select(here);
  else
    session.hitOfPath(nameOf(path)).then((hit) => (hit ? showHit(hit) : tell(`${path} is in no drawing.`)), complain);
}

export function showSource(at: Place): void {
  batch(() => {
    [place.file.value, toEdit.value] = [at.file, at];
    showPanel("upper", "Source");
  });
}

/** The id of an output's symbol is not quite the output's name. */
export function nameOf(path: string): string {
  return path.replace(/\$port$/, "");
}

export async function watch(id: string): Promise<void> {
  const path = nameOf(id);
  const [found] = await session.read([path], "hex");
  if (!found) return tell("Only a named wire of the design has a waveform.");
  if (!watched.value.includes(path)) place.watched.value = [path, ...watched.value];
  showPanel("bottom", "Waveforms");
}
