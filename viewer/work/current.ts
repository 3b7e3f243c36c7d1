// The work in hand: a project, the edits made to it in this browser, and the user's place in it.
import { batch, computed, effect, type Signal, signal } from "@preact/signals";
import type { Project, StoredFile } from "../../machines/project.ts";
import { firstPlace, PLACE_KEYS, type Place, Store, type Work } from "./stored.ts";

export const store = new Store(() => localStorage, location.pathname.replace(/index\.html$/, ""));

/** `served` work comes from project.json, and so is not stored. */
export const base = signal<{ readonly id: string; readonly project: Project; readonly served: boolean }>();
export const edits = signal<Work["edits"]>({});
/** The last edit found no room in the browser's storage. */
export const unsaved = signal(false);

export const place = Object.fromEntries(PLACE_KEYS.map((key) => [key, signal(firstPlace()[key])])) as {
  readonly [Key in keyof Required<Place>]: Signal<Place[Key]>;
};
const placeSignals = Object.entries(place) as [keyof Place, Signal<unknown>][];

const same = (a?: StoredFile, b?: StoredFile): boolean => JSON.stringify(a) === JSON.stringify(b);
const originalOf = (path: string): StoredFile | undefined => base.value?.project.files[path];

/** An edit to a file that is no longer served, such as another call's program, waits until it is. */
const differing = computed(() =>
  Object.entries(edits.value).filter(
    ([path, { content, original }]) =>
      (original === undefined || originalOf(path) !== undefined) && !same(content, originalOf(path)),
  ),
);

/** The edits that are in force. */
export const edited = computed(() =>
  differing.value.filter(([path, { original }]) => same(original, originalOf(path))).map(([path]) => path),
);

/** Edited files that have since changed on disk. The disk wins until the user says otherwise. */
export const conflicts = computed(() =>
  differing.value.map(([path]) => path).filter((path) => !edited.value.includes(path)),
);

/** A place is for one call of `view`: a program or a parameter chosen in the page must not outrank the next call's. */
export function callOf({ files: _, ...call }: Project): string {
  return JSON.stringify(call);
}

function placeId(id: string, project: Project, served: boolean): string {
  return served ? callOf(project) : id;
}

export const project = computed((): Project | undefined => {
  if (!base.value) return undefined;
  const { files, program, set, options, ...rest } = base.value.project;
  const changed = Object.fromEntries(edited.value.map((path) => [path, edits.value[path].content]));
  const all = { ...files, ...changed };
  // To revert an opened file is to take it away again.
  const chosen = Object.entries(place.options.value ?? {})
    .map(([option, paths]) => [option, paths.filter((path) => Object.hasOwn(all, path))] as const)
    .filter(([, paths]) => paths.length > 0);
  return {
    ...rest,
    program: place.program.value ?? program,
    set: place.set.value ?? set,
    options: chosen.length > 0 ? { ...options, ...Object.fromEntries(chosen) } : options,
    files: all,
  };
});

function keepWork(): void {
  if (!base.value) return;
  const { id, project, served } = base.value;
  unsaved.value = !store.keep("work", id, {
    project: served ? undefined : project,
    edits: edits.value,
    savedAt: Date.now(),
  });
}

/** `own` marks a project that exists nowhere else, such as one from a link. */
export function begin(id: string, project: Project, origin: "served" | "bundled" | "own"): void {
  const kept = store.place(placeId(id, project, origin === "served"));
  batch(() => {
    base.value = { id, project, served: origin === "served" };
    edits.value = store.work(id)?.edits ?? {};
    unsaved.value = false;
    for (const [key, one] of placeSignals) one.value = kept[key];
  });
  if (origin === "own") keepWork();
}

export function edit(path: string, content: StoredFile): void {
  edits.value = { ...edits.value, [path]: { content, original: originalOf(path) } };
  keepWork();
}

export function revert(path: string): void {
  edits.value = Object.fromEntries(Object.entries(edits.value).filter(([other]) => other !== path));
  keepWork();
}

effect(() => {
  const now = Object.fromEntries(placeSignals.map(([key, one]) => [key, one.value])) as Place;
  if (base.value) store.keep("place", placeId(base.value.id, base.value.project, base.value.served), now);
});

addEventListener("storage", ({ key }) => {
  const id = base.value?.id;
  if (id !== undefined && key === store.keyOf("work", id)) edits.value = store.work(id)?.edits ?? edits.value;
});

addEventListener("beforeunload", (event) => unsaved.value && event.preventDefault());
