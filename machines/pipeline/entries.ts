// A machine's `stage`, `stall`, `flush` and `forward` entries, resolved to nets.
import type { Signal } from "../../compiler/design.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import type { Nets } from "../../compiler/nets.ts";
import { fail, suggest } from "../../hdl/diagnostics.ts";
import { numberOption, textOption } from "../toolchain/entries.ts";
import { nameOf, type Target } from "../toolchain/target.ts";
import { type Tap, tapsOf } from "../toolchain/wiring.ts";
import { type WordFormat, wordFormat } from "../toolchain/word-formats.ts";

/** A place that holds one instruction. */
export interface Stage extends Tap {
  /** The label's first word, which slots side by side share. */
  readonly group: string;
  /** What its cells say: a text, or the member on an enum's wire. */
  readonly shown: string | Signal;
}

/** Something that happens to the instructions in `stages`, because of another. */
export interface Cause extends Tap {
  readonly kind: "stall" | "flush" | "forward";
  /** The label's first word, such as `raw`. */
  readonly name: string;
  readonly stages: readonly number[];
  /** The other instruction is in one of these stages, or has the address on this wire. */
  readonly otherIn?: readonly number[];
  readonly otherAt?: Nets;
  readonly registerName?: WordFormat;
  readonly why?: string;
  /** A stall that holds older instructions too. */
  readonly freezes: boolean;
}

export interface PipelineEntries {
  readonly stages: readonly Stage[];
  readonly causes: readonly Cause[];
}

const OPTIONS = { stall: ["stage", "by"], flush: ["stage", "by"], forward: ["to", "from"] } as const;

function firstWord(label: string): string {
  return label.split(" ")[0];
}

function signalOption(netlist: Netlist, { entry }: Tap, name: string): Signal | undefined {
  const value = entry.options.get(name);
  return value?.kind === "signal" ? netlist.signal(value.path) : undefined;
}

/** A whole label, or else a list of labels, first words and prefixes that end in `*`. */
function stagesNamed(stages: readonly Stage[], { entry }: Tap, option: string): number[] | undefined {
  const text = textOption(entry, option);
  if (text === undefined) return undefined;
  const isLabel = stages.some(({ label }) => label === text);
  return (isLabel ? [text] : text.trim().split(text.includes(",") ? /\s*,\s*/ : /\s+/)).flatMap((name) => {
    const isNamed = ({ label, group }: Stage): boolean =>
      name.endsWith("*") ? label.startsWith(name.slice(0, -1)) : label === name || group === name;
    const found = stages.flatMap((stage, i) => (isNamed(stage) ? i : []));
    if (found.length > 0) return found;
    const labels = stages.map(({ label }) => label);
    const help = suggest(name, labels, `the stages are ${labels.join(", ")}`);
    return fail("unknown-name", entry.span, `there is no stage \`${name}\``, help);
  });
}

function causeOf(target: Target, stages: readonly Stage[], kind: Cause["kind"], tap: Tap): Cause {
  const { entry } = tap;
  const [subject, other] = OPTIONS[kind];
  const type = signalOption(target.netlist, tap, "register")?.type;
  const usual = type?.kind === "enum" ? undefined : (target.isa?.nameSets.at(0)?.name ?? "r{}");
  return {
    ...tap,
    kind,
    name: firstWord(tap.label),
    stages: stagesNamed(stages, tap, subject) ?? [],
    otherIn: stagesNamed(stages, tap, other),
    otherAt: tap.with[other],
    registerName: type && wordFormat(textOption(entry, "format") ?? usual, { target, entry, type }),
    why: textOption(entry, "why"),
    freezes: Boolean(numberOption(entry, "freezes")),
  };
}

export function pipelineEntries(target: Target): PipelineEntries {
  const { netlist } = target;
  const stages = tapsOf(netlist, "stage").map((tap): Stage => {
    const group = firstWord(tap.label);
    return { ...tap, group, shown: signalOption(netlist, tap, "as") ?? textOption(tap.entry, "as") ?? group };
  });
  if (stages.length === 0) {
    const help = "add a `stage` entry for each of them; see docs/pipelines.md";
    fail("no-pipeline", target.machine?.span, `${nameOf(target)} declares no pipeline stages`, help);
  }
  const causes = (["stall", "flush", "forward"] as const).flatMap((kind) =>
    tapsOf(netlist, kind).map((tap) => causeOf(target, stages, kind, tap)),
  );
  return { stages, causes };
}
