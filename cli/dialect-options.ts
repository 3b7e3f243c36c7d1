// What every command that takes a program shares: the options that the dialects declare, such as --os.
import { type Command, Option } from "commander";
import { flatten } from "../compiler/flatten.ts";
import { loadDesign } from "../machines/catalog.ts";
import { dialectOptions, fitDesign, targetOf } from "../machines/dialects.ts";
import type { Target } from "../machines/toolchain/target.ts";
import { type DesignOptions, shapeDesign } from "./design-options.ts";
import type { Terminal } from "./terminal.ts";

type Given = Record<string, string[]>;

export interface TargetOptions extends DesignOptions {
  readonly options?: Given;
}

/** Their values all go to one field, `options`. */
export function takesDialectOptions(command: Command): Command {
  for (const [name, { kind, about }] of dialectOptions()) {
    const add = (value: string, earlier: Given = {}): Given => ({
      ...earlier,
      [name]: [...(earlier[name] ?? []), kind === "file" ? value.replaceAll("\\", "/") : value],
    });
    const option = new Option(`--${name} <${kind}>`, about).argParser(add);
    option.attributeName = () => "options";
    command.addOption(option);
  }
  return command;
}

export function openTarget(
  name: string,
  program: string | undefined,
  call: TargetOptions,
  { files }: Terminal,
): Target {
  const { top, set, options } = call;
  const design = fitDesign((needed) => loadDesign(name, { files, top, set: { ...needed, ...set } }), options, program);
  return targetOf(flatten(shapeDesign(design, call)), options);
}
