// Source text as SPIM, MARS and GNU `as` take it.
import { fail } from "../../../hdl/diagnostics.ts";
import { readSource } from "../../../hdl/files.ts";
import type { Assembly } from "../../toolchain/assembly.ts";
import type { Directive, Syntax } from "../../toolchain/dialect.ts";
import { entry, equate } from "../../toolchain/directives.ts";
import { formsOf, mnemonicOf } from "../../toolchain/forms.ts";
import { type Phrase, part } from "../../toolchain/phrase.ts";
import { PLAIN_NUMBERS } from "../../toolchain/plain-dialect.ts";
import { optionOf } from "../../toolchain/setup.ts";
import { isaOf, type Target } from "../../toolchain/target.ts";
import { hasDelaySlot } from "./layout.ts";
import { Preprocessor } from "./preprocessor.ts";
import { lowerHalf, rewrite, SEQUENCES, upperHalf } from "./rewriting.ts";
import { Scheduler } from "./scheduler.ts";
import { Sections } from "./sections.ts";

/** These are for linkers and debuggers. */
const IGNORED =
  `.globl .global .local .weak .ent .end .aent .frame .mask .fmask .type .size .file .loc .ident .module .nan
  .abicalls .option .gnu_attribute .insn .verstamp .livereg .cfi_startproc .cfi_endproc .cfi_def_cfa_offset .cfi_offset
  .cfi_restore .cfi_remember_state .cfi_restore_state .cfi_def_cfa_register`.split(/\s+/);

/** The symbol for the first address after the static data. */
export const DATA_END = "_end";

/** The state of one pass. */
class Pass {
  readonly preprocessor: Preprocessor;
  readonly sections: Sections;
  private readonly scheduler: Scheduler;
  private readonly saved: boolean[] = [];

  constructor(
    private readonly assembly: Assembly,
    private readonly gnu: boolean,
  ) {
    this.preprocessor = new Preprocessor(assembly);
    this.sections = new Sections(assembly);
    this.scheduler = new Scheduler(assembly);
    this.set(gnu ? "reorder" : "noreorder");
  }

  chooseArchitecture(): void {
    const march = optionOf(this.assembly.target, "march") ?? "mips32";
    if (!/^mips(1|2|32|32r2)$/.test(march))
      fail("bad-value", undefined, `there is no architecture \`${march}\``, "use mips1, mips2, mips32 or mips32r2");
    this.set(march);
  }

  set(mode: string): void {
    const { scheduler, saved } = this;
    if (mode === "push") saved.push(scheduler.reorder);
    else if (mode === "pop") scheduler.reorder = saved.pop() ?? scheduler.reorder;
    else if (/^(no)?reorder$/.test(mode)) scheduler.reorder = mode === "reorder" && hasDelaySlot(this.assembly.target);
    else if (/^mips[1-9]/.test(mode) && mode !== "mips16") scheduler.loadDelay = mode === "mips1";
  }

  statement(statement: Phrase): boolean {
    const { assembly, sections, scheduler } = this;
    const name = mnemonicOf(statement.text).toLowerCase();
    const isInstruction =
      formsOf(isaOf(assembly.target)).named.has(name) || name === "la" || Object.hasOwn(SEQUENCES, name);
    if (!isInstruction) {
      scheduler.interrupt();
      const continues = sections.list && assembly.space === "data" && !/^(\.[a-z]|=)/i.test(statement.text);
      if (continues) sections.list?.(assembly, statement);
      return Boolean(continues);
    }
    if (assembly.space === "data") {
      sections.enter("text");
      fail("wrong-section", statement.span, "this instruction is among the data", "put `.text` before it");
    }
    assembly.align(4);
    // To SPIM a comma is just a space, at the end too.
    const trimmed = statement.text.endsWith(",") ? part(statement, 0, statement.text.length - 1) : statement;
    for (const step of rewrite(assembly, trimmed, this.gnu)) scheduler.place(step);
    return true;
  }

  finish(): void {
    const { assembly, sections } = this;
    const { files, options } = assembly.target;
    for (const path of options.with ?? []) {
      sections.enter("text");
      assembly.file(readSource(files, path));
    }
    sections.enter("text");
    // The courses that use GNU `as` load its output as a flat image, which starts at its first word.
    const start = this.gnu ? undefined : (assembly.symbols.get("__start") ?? assembly.symbols.get("main"));
    if (start?.space === "program") assembly.entry ??= Number(start.value);
    sections.enter("data");
    if (!assembly.symbols.has(DATA_END))
      assembly.symbols.set(DATA_END, { name: DATA_END, value: BigInt(assembly.address) });
  }
}

/** With `gnu`, what the three assemblers disagree on goes GNU's way: it starts in `.set reorder`, and 010 is octal. */
export function mipsSyntax(target: Target, gnu = false): Syntax {
  let pass: Pass;
  const set: Directive = (assembly, operands) =>
    operands.text.includes(",") ? equate(assembly, operands) : pass.set(operands.text.toLowerCase());
  const directives: Record<string, Directive> = {
    ...Object.fromEntries(IGNORED.map((name) => [name, () => undefined])),
    ".set": set,
    ".equ": equate,
    "=": equate,
    ".entry": entry,
    // So that `disasm` knows of them; `begin` brings the real ones.
    ".text": () => undefined,
    ".data": () => undefined,
  };
  return {
    comments: ["#"],
    symbol: /(?:[\p{L}_.]|\$L)[\p{L}\d_.$]*/uy,
    looseCommas: true,
    numbers: gnu ? [{ pattern: /0([0-7]+)/y, radix: 8 }, ...PLAIN_NUMBERS] : PLAIN_NUMBERS,
    prefixes: { "%hi": upperHalf, "%lo": lowerHalf },
    directives,
    spelling: {
      hex: (digits) => `0x${digits}`,
      origin: ".org",
      // A listing has its delay slots filled already.
      preamble: gnu && hasDelaySlot(target) ? ".set noreorder" : undefined,
      data: (bits) => ({ 8: ".byte", 16: ".half", 32: ".word" })[bits],
    },
    begin(assembly) {
      pass = new Pass(assembly, gnu);
      Object.assign(directives, pass.sections.directives);
      pass.chooseArchitecture();
    },
    lines: (_, source) => pass.preprocessor.file(source),
    intercept: (_, statement) => pass.statement(statement),
    finish: () => pass.finish(),
  };
}
