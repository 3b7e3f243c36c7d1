// The dialects that a `machine` may name. A family with one of its own adds a line here.

import type { Design } from "../compiler/design.ts";
import type { Machine } from "../compiler/machine.ts";
import type { Netlist } from "../compiler/netlist.ts";
import { fail, suggest } from "../hdl/diagnostics.ts";
import { resolvePath } from "../hdl/files.ts";
import type { Span } from "../hdl/source.ts";
import { DLX_DIALECT, DLX_MICRO_DIALECT } from "./dlx/dialect.ts";
import { DLXJ_DIALECT } from "./dlxj/dialect.ts";
import { EMMA_DIALECT } from "./emma/dialect.ts";
import { CMU_DIALECT, MIPS_DIALECT, PRINCETON_DIALECT } from "./mips/dialect.ts";
import { ECNU_DIALECT } from "./mips-ecnu/dialect.ts";
import { MIPS_FP_DIALECT } from "./mips-fp/dialect.ts";
import { UMD_DIALECT } from "./mips-umd/dialect.ts";
import { pepDialect } from "./pep/dialect.ts";
import { PEP9_CPU_DIALECT } from "./pep/microcode/dialect.ts";
import { THREE_BUS_DIALECT } from "./three-bus/dialect.ts";
import type { Dialect, DialectOption } from "./toolchain/dialect.ts";
import { MemoryMap } from "./toolchain/memory-map.ts";
import { PLAIN_DIALECT } from "./toolchain/plain-dialect.ts";
import { type Options, setupOf } from "./toolchain/setup.ts";
import type { Target } from "./toolchain/target.ts";

const DIALECTS = new Map<string, Dialect>([
  ["plain", PLAIN_DIALECT],
  ["dlx", DLX_DIALECT],
  ["dlx-micro", DLX_MICRO_DIALECT],
  ["dlxj", DLXJ_DIALECT],
  ["emma", EMMA_DIALECT],
  ["mips", MIPS_DIALECT],
  ["mips-princeton", PRINCETON_DIALECT],
  ["mips-cmu", CMU_DIALECT],
  ["mips-fp", MIPS_FP_DIALECT],
  ["mips-umd", UMD_DIALECT],
  ["mips-ecnu", ECNU_DIALECT],
  ["pep8", pepDialect(8)],
  ["pep9", pepDialect(9)],
  ["pep10", pepDialect(10)],
  ["pep9-cpu", PEP9_CPU_DIALECT],
  ["three-bus", THREE_BUS_DIALECT],
]);

function textEntry(machine: Machine | undefined, key: string): { text: string; span: Span } | undefined {
  const entry = machine?.entries.find((one) => one.key === key);
  return entry?.value.kind === "text" ? { text: entry.value.text, span: entry.span } : undefined;
}

export function dialectOf(machine: Machine | undefined): Dialect {
  const { text: name = "plain", span } = textEntry(machine, "dialect") ?? {};
  const dialect = DIALECTS.get(name);
  if (dialect) return dialect;
  const help = suggest(name, DIALECTS.keys(), `use one of ${[...DIALECTS.keys()].join(", ")}`);
  return fail("unknown-name", span, `there is no dialect \`${name}\``, help);
}

/** The options of all dialects. One that several declare has each of their descriptions. */
export function dialectOptions(): Map<string, DialectOption> {
  const all = [...DIALECTS.values()].flatMap(({ options = {} }) => Object.entries(options));
  const aboutOf = (name: string): string =>
    [...new Set(all.filter(([other]) => other === name).map(([, { about }]) => about))].join("; ");
  return new Map(all.map(([name, { kind }]) => [name, { kind, about: aboutOf(name) }]));
}

/** The parameters that a machine's dialect wants changed for these options and this program, or else the example. */
export function neededParameters({ machine, top }: Design, options: Options, program?: string): Record<string, string> {
  const dialect = dialectOf(machine);
  const example = textEntry(machine, "example");
  const needed = dialect.parameters?.({
    ...setupOf(machine, dialect, options),
    program: program ?? (example && resolvePath(example.span.source.path, example.text)),
  });
  const differs = ([name, value]: [string, string]): boolean =>
    value !== (machine?.params.get(name) ?? top.params.get(name));
  return Object.fromEntries(Object.entries(needed ?? {}).filter(differs));
}

/** Only a compiled machine tells its dialect, so one that needs other parameters is compiled a second time. */
export function fitDesign(
  compile: (needed: Record<string, string>) => Design,
  options: Options = {},
  program?: string,
): Design {
  const usual = compile({});
  const needed = neededParameters(usual, options, program);
  return Object.keys(needed).length > 0 ? compile(needed) : usual;
}

export function targetOf(netlist: Netlist, options: Options = {}): Target {
  const { machine } = netlist.design;
  const dialect = dialectOf(machine);
  const setup = setupOf(machine, dialect, options);
  return { ...setup, netlist, isa: dialect.isa?.(setup) ?? machine?.isa, dialect, memory: new MemoryMap(netlist) };
}
