// What every command that takes a program shares: the options that the dialects declare, such as --os.
import { type Command, Option } from "commander";
import type { Design } from "../compiler/design.ts";
import { flatten } from "../compiler/flatten.ts";
import { loadDesign } from "../machines/catalog.ts";
import { dialectOf, dialectOptions, fitDesign, targetOf } from "../machines/dialects.ts";
import type { Target } from "../machines/toolchain/target.ts";
import { type DesignOptions, shapeDesign } from "./design-options.ts";
import type { Terminal } from "./terminal.ts";

type Given = Record<string, string[]>;

export interface TargetOptions extends DesignOptions {
  readonly options?: Given;
  /** Set when further files follow the program, to end the call if its dialect takes only one. */
  readonly refuseMore?: () => never;
}

/** Their values all go to one field, `options`. */
export function takesDialectOptions(command: Command): Command {
  for (const [name, { kind, about }] of dialectOptions()) {
    const add = (value: string, earlier: Given = {}): Given => ({
      ...earlier,
      [name]: [...(earlier[name] ?? []), kind === "file" ? value.replaceAll("\\", "/") : value],
    });
    const option = new Option(`--${name} <${kind}>`, about).argParser(add).helpGroup("Options of particular machines:");
    option.attributeName = () => "options";
    command.addOption(option);
  }
  return command;
}

/** Files after the program stand for `--with FILE`. */
export function takesMoreSources(command: Command): Command {
  return command.allowExcessArguments().hook("preAction", () => {
    const more = command.args.slice(command.registeredArguments.length).map((path) => path.replaceAll("\\", "/"));
    if (more.length === 0) return;
    const given: Given = command.getOptionValue("options") ?? {};
    command.setOptionValue("options", { ...given, with: [...more, ...(given.with ?? [])] });
    command.setOptionValue("refuseMore", () => command.error("error: too many arguments: this machine takes one file"));
  });
}

export function openTarget(
  name: string,
  program: string | undefined,
  call: TargetOptions,
  { files }: Terminal,
): Target {
  const { top, set, options } = call;
  function compile(needed: Record<string, string>): Design {
    const design = loadDesign(name, { files, top, set: { ...needed, ...set } });
    if (!dialectOf(design.machine).options?.with) call.refuseMore?.();
    return design;
  }
  const design = fitDesign(compile, options, program);
  return targetOf(flatten(shapeDesign(design, call)), options);
}
