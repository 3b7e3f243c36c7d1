// What a dialect learns of the call: the files, and the options that it declared.
import type { Machine } from "../../compiler/machine.ts";
import { fail, suggest } from "../../hdl/diagnostics.ts";
import { type Files, readSource, resolvePath } from "../../hdl/files.ts";
import type { Source } from "../../hdl/source.ts";
import type { Dialect } from "./dialect.ts";

/** By name, the values in the order given. */
export type Options = Readonly<Record<string, readonly string[]>>;

export interface Setup {
  /** A plain circuit has none. */
  readonly machine?: Machine;
  readonly files: Files;
  /** Those of the call, and else those of the machine's `option` entries. */
  readonly options: Options;
}

const NO_FILES: Files = { read: () => undefined, list: () => [] };

export function setupOf(machine: Machine | undefined, dialect: Dialect, given: Options): Setup {
  const declared = dialect.options ?? {};
  const names = Object.keys(declared);
  const others = names.length > 0 ? `it takes ${names.join(", ")}` : "leave it out";
  const options: Record<string, readonly string[]> = {};
  for (const { key, label = "", value, span } of machine?.entries ?? []) {
    if (key !== "option" || value.kind !== "text") continue;
    if (!names.includes(label))
      fail("unknown-name", span, `the dialect has no option \`${label}\``, suggest(label, names, others));
    options[label] = [declared[label].kind === "file" ? resolvePath(span.source.path, value.text) : value.text];
  }
  for (const [name, values] of Object.entries(given)) {
    if (!names.includes(name))
      fail("unknown-name", undefined, `${machine?.name ?? "a plain circuit"} has no option \`${name}\``, others);
    options[name] = values;
  }
  return { machine, files: machine?.files ?? NO_FILES, options };
}

/** The last value given. */
export function optionOf({ options }: Setup, name: string): string | undefined {
  return Object.hasOwn(options, name) ? options[name].at(-1) : undefined;
}

/** The text of the file that an option names. */
export function optionSource(setup: Setup, name: string): Source | undefined {
  const path = optionOf(setup, name);
  return path === undefined ? undefined : readSource(setup.files, path);
}
