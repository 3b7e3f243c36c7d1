// A design with its own files as one JSON document: what the viewer is served, saves and shares.
import * as v from "valibot";
import { decodeText } from "../hdl/decode.ts";
import { fail } from "../hdl/diagnostics.ts";
import type { Files } from "../hdl/files.ts";

const FORMAT = "latchwork-project";
const VERSION = 1;
export const MOST_PROJECT_CHARACTERS = 64 << 20;

const names = v.optional(v.pipe(v.array(v.string()), v.readonly()));

export const ProjectSchema = v.object({
  /** A bundled name or a path in `files`. Without one, the viewer shows its gallery. */
  design: v.optional(v.string()),
  top: v.optional(v.string()),
  set: v.optional(v.record(v.string(), v.string())),
  /** These four are as the command line's options of the same names; `period` is in picoseconds. */
  gates: names,
  expand: names,
  delays: names,
  period: v.optional(v.pipe(v.number(), v.safeInteger(), v.minValue(1))),
  program: v.optional(v.string()),
  /** The options of the machine's dialect, such as `os`. */
  options: v.optional(v.record(v.string(), v.array(v.string()))),
  /** By path. A `latchwork:` path replaces that bundled file. */
  files: v.record(
    v.string(),
    v.union([
      v.string(),
      v.object({
        base64: v.pipe(
          v.string(),
          v.regex(/^[A-Za-z0-9+/]*={0,2}$/),
          v.check(({ length }) => length % 4 === 0),
        ),
      }),
    ]),
  ),
});

export type Project = v.InferOutput<typeof ProjectSchema>;
export type StoredFile = Project["files"][string];

export function toBase64(bytes: Uint8Array): string {
  let binary = "";
  for (let at = 0; at < bytes.length; at += 8192) binary += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return btoa(binary);
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}

/** Text is stored as text, so that it can be edited; anything that may be a raw image keeps its bytes. */
export function storeFile(path: string, bytes: Uint8Array): StoredFile {
  const text = decodeText(bytes);
  const binary = /\.(bin|raw|img|rom|elf)$/i.test(path) || /[^\P{Cc}\n\t\f\v\cZ]/u.test(text);
  return binary ? { base64: toBase64(bytes) } : text;
}

/** The project's files in front of `bundled`. Letter case may differ, as it could on the disk that they came from. */
export function projectFiles({ files }: Project, bundled: Files): Files {
  const identity = (path: string): string =>
    Object.hasOwn(files, path)
      ? path
      : (Object.keys(files).find((one) => one.toLowerCase() === path.toLowerCase()) ?? path);
  return {
    identity,
    read(written) {
      const path = identity(written);
      if (!Object.hasOwn(files, path)) return bundled.read(path);
      const file = files[path];
      return typeof file === "string" ? new TextEncoder().encode(file) : fromBase64(file.base64);
    },
    list: (folder) => bundled.list(folder),
  };
}

function checkSize(text: string, name: string): string {
  if (text.length <= MOST_PROJECT_CHARACTERS) return text;
  const message = `${name} is larger than ${MOST_PROJECT_CHARACTERS >> 20} MB`;
  return fail("too-large", undefined, message, "view a smaller part of the design, or use the command line");
}

export function writeProject(project: Project): string {
  return checkSize(`${JSON.stringify({ format: FORMAT, version: VERSION, ...project }, null, 1)}\n`, "the project");
}

/** `name` says in an error where the text came from. */
export function readProject(text: string, name: string): Project {
  const refuse = (cause: string, help = "save or share the project again"): never =>
    fail("bad-project", undefined, `${name} ${cause}`, help);
  checkSize(text, name);
  let data: { format?: unknown; version?: unknown } | null;
  try {
    data = JSON.parse(text);
  } catch {
    return refuse("is damaged or cut short");
  }
  if (data?.format !== FORMAT) return refuse("is not a Latchwork project");
  if (data.version !== VERSION) return refuse("was written by another version of Latchwork", "update Latchwork");
  const result = v.safeParse(ProjectSchema, data);
  return result.success ? result.output : refuse(`is damaged at \`${v.getDotPath(result.issues[0])}\``);
}
