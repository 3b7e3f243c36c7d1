// Pep/10's macros, whose arguments are replaced as text.
import { fail, suggest } from "../../../hdl/diagnostics.ts";
import { BUNDLED, readSource } from "../../../hdl/files.ts";
import { findLookalike } from "../../../hdl/lookalikes.ts";
import { lineSpan, type Source } from "../../../hdl/source.ts";
import type { Assembly } from "../../toolchain/assembly.ts";
import { counted } from "../../toolchain/notation.ts";
import { items, type Phrase, part } from "../../toolchain/phrase.ts";
import type { Setup } from "../../toolchain/setup.ts";

interface Macro {
  readonly arity: number;
  readonly body: string;
}

const STANDARD = `${BUNDLED}machines/pep/assembler/standard.pepm`;
const MOST_DEPTH = 32;
const MOST_CHARACTERS = 500_000;
/** The file's first line that is no comment, or one at the margin after an empty line. */
const HEADER = /(?:^(?:\s*;.*\n)*\s*|\n[^\S\n]*\n(?:;.*\n)*)@(\w+)[^\S\n]+(\d+)[^\S\n]*(?:;.*)?(?=\n|$)/g;

function definitionsIn(source: Source): [string, Macro][] {
  const headers = [...source.text.matchAll(HEADER)];
  if (headers[0]?.index !== 0) {
    const help = "start it with the name and the number of arguments, as in `@SWAP 2`";
    fail("bad-macro", lineSpan(source, 1), "this does not start as a macro's definition does", help);
  }
  // A fault in a macro's body is shown where it is used, and there a pasted character could not be seen.
  for (const { 0: code, index } of source.text.matchAll(/"(?:[^"\\\n]|\\.)*"|'.'|;.*|[^\0-~\s]/gu)) {
    const found = code.length === 1 && findLookalike(code);
    if (found)
      fail("bad-macro", { source, start: index, end: index + 1 }, found.what, `type \`${found.plain}\` in its place`);
  }
  return headers.map(({ 0: header, 1: name, 2: arity, index }, i) => [
    name.toUpperCase(),
    { arity: Number(arity), body: source.text.slice(index + header.length, headers[i + 1]?.index) },
  ]);
}

/** `@ASLA2` to `@RORX5`. */
const SHIFTS = ["ASLA", "ASLX", "ASRA", "ASRX", "ROLA", "ROLX", "RORA", "RORX"].flatMap((shift) =>
  [2, 3, 4, 5].map((times): [string, Macro] => [shift + times, { arity: 0, body: `${shift}\n`.repeat(times) }]),
);

export class Macros {
  private readonly known: Map<string, Macro>;
  private readonly open: string[] = [];
  private characters = 0;

  constructor({ files, options }: Setup) {
    const paths = [STANDARD, ...(options.macro ?? [])];
    this.known = new Map([...SHIFTS, ...paths.flatMap((path) => definitionsIn(readSource(files, path)))]);
  }

  /** What `.SCALL` makes. The symbol holds the call's number. */
  addSystemCall(symbol: string): void {
    this.known.set(symbol.toUpperCase(), { arity: 2, body: `LDWA ${symbol},i\nSCALL $1,$2` });
  }

  /** Assembles a statement that starts with `@`. All that it makes has the place of the outermost use. */
  expand(assembly: Assembly, statement: Phrase): void {
    if (this.characters > MOST_CHARACTERS) return;
    const { span } = statement;
    const written = /^@\w*/.exec(statement.text)?.[0] ?? "";
    const name = written.slice(1).toUpperCase();
    const macro = this.known.get(name);
    if (!macro) {
      const names = Array.from(this.known.keys(), (one) => `@${one}`);
      const help = suggest(written, names, "name its .pepm file with --macro, or a system that has it with --os");
      fail("unknown-instruction", part(statement, 0, written.length).span, `there is no macro \`${written}\``, help);
    }
    const args = items(part(statement, written.length)).map(({ text }) => text);
    if (args.length !== macro.arity) {
      const message = `\`${written}\` takes ${counted(macro.arity, "argument")}, not ${args.length}`;
      fail("bad-operand", span, message, "put commas between them; an addressing mode counts as one");
    }
    if (this.open.includes(name) || this.open.length >= MOST_DEPTH) {
      const chain = [...this.open, name].map((one) => `@${one}`).join(" uses ");
      this.characters = Number.POSITIVE_INFINITY;
      fail("macro-limit", span, chain, `a macro may not use itself, and macros nest at most ${MOST_DEPTH} deep`);
    }
    const spend = (text: string): string => {
      this.characters += text.length;
      if (this.characters <= MOST_CHARACTERS) return text;
      const message = `the macros expand to more than ${MOST_CHARACTERS} characters`;
      return fail("macro-limit", span, message, "use a loop or a subroutine");
    };
    const body = spend(macro.body).replace(/\$(\d+)/g, (whole, n: string) => spend(args[Number(n) - 1] ?? whole));
    this.open.push(name);
    for (const text of body.split("\n")) assembly.line({ text, span });
    this.open.pop();
  }
}
