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
  const code = lines.filter(({ kind }) => kind === "instruction");
  const filled = slotsOf(code).filter((line) => nameAt(line) !== "nop");
  if (target.machine?.params.get("DELAY_SLOT") !== "0" || filled.length === 0) return undefined;
  const origin = originOf(target, [...new Set(code.map(({ span }) => span.source))]);
  // Nobody fills a delay slot with another branch or a trap.
  if (origin || filled.map(nameAt).some((name) => name === "trap" || BRANCH.test(name))) return undefined;
  const message = "this runs with no delay slot, as in WinDLX, but DLXsim would run it even after a taken branch";
  const help = "choose with --dialect dlxsim or --dialect windlx, or set DELAY_SLOT";
  return { code: "delay-slot", severity: "warning", span: filled[0].span, message, help };
}
