// What the browser keeps of each piece of work, so that it outlives a reload or a crash.
import * as v from "valibot";
import { RADIXES } from "../../compiler/draw/diagram.ts";
import { ProjectSchema } from "../../machines/project.ts";

const VERSION = 1;
/** Browsers give a site about five million characters in all. */
export const MOST_STORED_CHARACTERS = 4_000_000;

const FileSchema = ProjectSchema.entries.files.value;
const names = v.array(v.string());

const WorkSchema = v.object({
  /** Absent when the server supplies it. */
  project: v.optional(ProjectSchema),
  /** `original` is the project's file when the edit was made, which shows whether it has since changed on disk. */
  edits: v.record(v.string(), v.object({ content: FileSchema, original: v.optional(FileSchema) })),
  savedAt: v.number(),
});

const PlaceSchema = v.object({
  view: v.optional(
    v.object({
      path: v.string(),
      open: v.optional(v.pipe(names, v.readonly())),
      focus: v.optional(v.string()),
      cone: v.optional(v.boolean()),
      /** The user has not chosen it, so a machine's `view` entry may. */
      first: v.optional(v.boolean()),
    }),
    { path: "", first: true },
  ),
  showClock: v.optional(v.boolean(), true),
  radix: v.optional(v.picklist(RADIXES), "hex"),
  selected: v.optional(v.string()),
  watched: v.optional(names),
  /** The panel on show in each dock. */
  tabs: v.optional(v.record(v.string(), v.string()), {}),
  file: v.optional(v.string()),
  program: v.optional(v.string()),
  set: v.optional(v.record(v.string(), v.string())),
  options: ProjectSchema.entries.options,
  breakpoints: v.optional(v.array(v.number()), []),
  /** Each input that the user has set, as typed. */
  inputs: v.optional(v.record(v.string(), v.string()), {}),
  engine: v.optional(v.picklist(["event", "cycle"])),
  cycle: v.optional(v.pipe(v.number(), v.safeInteger(), v.minValue(0)), 0),
});

export type Work = v.InferOutput<typeof WorkSchema>;
export type Place = v.InferOutput<typeof PlaceSchema>;

export const PLACE_KEYS = Object.keys(PlaceSchema.entries) as (keyof Place)[];

export function firstPlace(): Place {
  return v.parse(PlaceSchema, {});
}

function read<Schema extends v.GenericSchema>(schema: Schema, text: string | null): v.InferOutput<Schema> | undefined {
  try {
    const data = JSON.parse(text ?? "");
    return data.version === VERSION ? v.parse(schema, data) : undefined;
  } catch {
    return undefined;
  }
}

type Shelf = Pick<Storage, "getItem" | "setItem" | "removeItem" | "key" | "length">;

/** Edits and place are kept apart, so that a second tab which only looks around never overwrites an edit. */
export class Store {
  private readonly shelf: () => Shelf;
  private readonly prefix: string;

  /** `shelf` may throw, as it does where the user has turned storage off. `site` parts the sites of one host. */
  constructor(shelf: () => Shelf, site: string) {
    this.shelf = shelf;
    this.prefix = `latchwork:${site}:`;
  }

  keyOf(kind: "work" | "place" | "unread" | "setting", id: string): string {
    return `${this.prefix}${kind}:${id}`;
  }

  /** What cannot be read, such as a later version's work, is copied aside before anything overwrites it. */
  work(id: string): Work | undefined {
    const text = this.get(this.keyOf("work", id));
    const work = read(WorkSchema, text);
    if (text !== null && !work) this.put(this.keyOf("unread", id), text);
    return work;
  }

  place(id: string): Place {
    return read(PlaceSchema, this.get(this.keyOf("place", id))) ?? firstPlace();
  }

  /** False if there is no room. */
  keep(kind: "work" | "place", id: string, data: Work | Place): boolean {
    return this.put(this.keyOf(kind, id), JSON.stringify({ version: VERSION, ...data }));
  }

  forget(id: string): void {
    for (const kind of ["work", "place"] as const) this.shelf().removeItem(this.keyOf(kind, id));
  }

  /** The newest first. */
  all(): [id: string, work: Work][] {
    const start = this.keyOf("work", "");
    const found: [string, Work][] = [];
    try {
      for (let i = 0; i < this.shelf().length; i++) {
        const key = this.shelf().key(i) ?? "";
        const work = key.startsWith(start) && read(WorkSchema, this.get(key));
        if (work) found.push([key.slice(start.length), work]);
      }
    } catch {
      return [];
    }
    return found.sort(([, a], [, b]) => b.savedAt - a.savedAt);
  }

  get(key: string): string | null {
    try {
      return this.shelf().getItem(key);
    } catch {
      return null;
    }
  }

  put(key: string, text: string): boolean {
    if (text.length > MOST_STORED_CHARACTERS) return false;
    try {
      this.shelf().setItem(key, text);
      return true;
    } catch {
      return false;
    }
  }
}
