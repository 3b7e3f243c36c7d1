// Whether a program that runs without delay slots may have been written for them.
import type { Diagnostic } from "../../../hdl/diagnostics.ts";
import { textOf } from "../../../hdl/source.ts";
import { mnemonicOf } from "../../toolchain/forms.ts";
import type { Program, ProgramLine } from "../../toolchain/program.ts";
import type { Target } from "../../toolchain/target.ts";
import { originOf } from "./origin.ts";

const BRANCH = /^(j|jal|jr|jalr|beqz|bnez|bfpt|bfpf)$/;

function nameAt({ span }: ProgramLine): string {
  return mnemonicOf(textOf(span)).toLowerCase();
}

/** The instructions that directly follow a branch or a jump. */
function slotsOf(code: readonly ProgramLine[]): ProgramLine[] {
  return code.filter((line, i) => code[i - 1]?.address === line.address - 4 && BRANCH.test(nameAt(code[i - 1])));
}

export function delaySlotCaveat({ lines }: Program, target: Target): Diagnostic | undefined {
  const setting = target.machine?.params.get("DELAY_SLOT");
  const code = lines.filter(({ kind }) => kind === "instruction");
  const filled = slotsOf(code).filter((line) => nameAt(line) !== "nop");
  if (setting === "1" || filled.length === 0) return undefined;
  const origin = originOf(target, [...new Set(code.map(({ span }) => span.source))]);
  const warning = { code: "delay-slot", severity: "warning", span: filled[0].span } as const;
  if (origin === "dlxsim" && setting === undefined) {
    const message = "DLXsim would run this in a delay slot, but this machine has none";
    return { ...warning, message, help: "use dlx-pipe, or put a `nop` after each branch" };
  }
  // Nobody fills a delay slot with another branch or a trap.
  if (origin || filled.map(nameAt).some((name) => name === "trap" || BRANCH.test(name))) return undefined;
  const message = "DLXsim would run this in a delay slot, and WinDLX would not, which is assumed";
  return { ...warning, message, help: "choose with --dialect dlxsim or --dialect windlx" };
}
