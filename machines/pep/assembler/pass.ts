// One pass of a Pep assembler: the dot commands, and what they tell of an operating system.
import type { Instruction } from "../../../compiler/isa.ts";
import { decodeText } from "../../../hdl/decode.ts";
import { fail } from "../../../hdl/diagnostics.ts";
import { type Files, readSource, resolvePath } from "../../../hdl/files.ts";
import type { Source, Span } from "../../../hdl/source.ts";
import type { Assembly } from "../../toolchain/assembly.ts";
import type { Directive, Syntax } from "../../toolchain/dialect.ts";
import { mnemonicOf } from "../../toolchain/forms.ts";
import { items, type Phrase } from "../../toolchain/phrase.ts";
import type { ProgramSymbol } from "../../toolchain/program.ts";
import type { Target } from "../../toolchain/target.ts";
import { assembleInstruction, renamedTraps } from "./instructions.ts";
import { Layout } from "./layout.ts";
import { Macros } from "./macros.ts";
import { bigEndian, constantOf, type Edition, SYMBOL, stringBytes, symbolOf, unsignedOf, wordOf } from "./operands.ts";

/** What a system gives the programs that run under it. */
export interface Exports {
  readonly symbols: readonly ProgramSymbol[];
  /** The symbols of `.SCALL`. */
  readonly calls: readonly string[];
}

const LONGEST_SYMBOL = 8;
const MOST_INCLUDES = 64;

const NOT_IN_PEP10 = new Map([
  [".end", "leave it out; a program ends with RET"],
  [".addrss", "use .WORD"],
  [".burn", "use .SECTION and .ORG"],
]);

/** An operating system is a source that is burnt into ROM, or that declares the ports. */
export function isSystem(source: Source, edition: Edition, files: Files): boolean {
  const mark = edition === 10 ? /^[^\S\n]*(\w+:[^\S\n]*)?\.(IN|OUT)PUT\b/im : /^[^\S\n]*(\w+:[^\S\n]*)?\.BURN\b/im;
  const paths = new Set([source.path]);
  for (const path of paths) {
    const text = path === source.path ? source.text : decodeText(files.read(path) ?? new Uint8Array());
    if (mark.test(text)) return true;
    for (const [, name] of text.matchAll(/^[^\S\n]*\.INCLUDE[^\S\n]*"([^"\n]+)"/gim))
      if (paths.size <= MOST_INCLUDES) paths.add(resolvePath(path, name));
  }
  return false;
}

export class Pass {
  readonly layout: Layout;
  /** The operands of `.EXPORT`, `.INPUT`, `.OUTPUT` and `.SCALL`. */
  readonly declared: Record<"export" | "input" | "output" | "scall", Phrase[]> = {
    export: [],
    input: [],
    output: [],
    scall: [],
  };
  private readonly traps: ReadonlyMap<string, Instruction>;
  private readonly macros?: Macros;
  private readonly forSystem: boolean;
  private readonly included = new Set<string>();
  private ended = false;

  constructor(
    private readonly edition: Edition,
    private readonly target: Target,
    private readonly sources: readonly Source[],
    private readonly imports?: Exports,
    previous?: Pass,
  ) {
    this.forSystem = sources.some((source) => isSystem(source, edition, target.files));
    this.layout = new Layout(this.forSystem, previous?.layout);
    this.traps = renamedTraps(target);
    this.macros = edition === 10 && sources.length > 0 ? new Macros(target) : undefined;
    for (const call of imports?.calls ?? []) this.macros?.addSystemCall(call);
  }

  private include(assembly: Assembly, operand: Phrase): void {
    const name = new TextDecoder().decode(Uint8Array.from(stringBytes(operand, this.edition)));
    const path = resolvePath(operand.span.source.path, name);
    if (this.included.has(path) || this.sources.some((source) => source.path === path))
      fail("circular", operand.span, `${path} is part of this program already`, "include each file once");
    if (this.included.add(path).size > MOST_INCLUDES)
      fail("too-large", operand.span, `more than ${MOST_INCLUDES} files are included`, "join some of them");
    assembly.file(readSource(this.target.files, path, operand.span));
    this.ended = false;
  }

  private get commonDirectives(): Record<string, Directive> {
    const { edition } = this;
    return {
      ".ascii"(assembly, operand) {
        const bytes = stringBytes(operand, edition);
        if (bytes.length > 0xffff) fail("too-large", operand.span, "this string is larger than the memory", "cut it");
        if (bytes.length > 0) assembly.emit(bigEndian(bytes), 8 * bytes.length);
      },
      ".block"(assembly, operand) {
        const size = unsignedOf(operand);
        // Past the memory's end the fault is told already, and the zeros would only take time.
        if (size > 0 && assembly.address <= 0x10000) assembly.emit(0n, 8 * size);
      },
      ".byte": (assembly, operand) => assembly.emit(constantOf(operand, 1, edition), 8),
      ".word"(assembly, operand) {
        if (edition < 10 && SYMBOL.test(operand.text))
          fail("bad-operand", operand.span, `.WORD takes no symbol in Pep/${edition}`, "use .ADDRSS");
        assembly.emit(wordOf(assembly, operand, edition), 16);
      },
      ".equate"(assembly, operand) {
        const { label } = assembly;
        if (!label) fail("bad-operand", operand.span, "this constant has no name", "write it as `size: .EQUATE 5`");
        assembly.equate(label, { text: String(constantOf(operand, 2, edition)), span: operand.span });
      },
      ".include": (assembly, operand) => this.include(assembly, operand),
      ...(edition > 8 && {
        ".align": (assembly, operand) => {
          const size = unsignedOf(operand);
          if (![2, 4, 8].includes(size)) fail("bad-operand", operand.span, `cannot align to ${size}`, "use 2, 4 or 8");
          this.layout.align(assembly, size);
        },
      }),
    };
  }

  private get olderDirectives(): Record<string, Directive> {
    const { layout, edition } = this;
    return {
      ".addrss": (assembly, operand) => assembly.emit(wordOf(assembly, symbolOf(operand), edition), 16),
      ".burn"(assembly, operand) {
        if (layout.burn) fail("bad-operand", operand.span, "this is a second .BURN", "a system has just one");
        layout.burn = { last: unsignedOf(operand), span: operand.span };
        layout.enter(assembly, { name: "rom", writable: false, blank: false });
      },
      ".end": (assembly, { text, span }) => {
        [assembly.ended, this.ended] = [true, true];
        if (text !== "") fail("bad-operand", span, ".END takes no operand", "a program starts at address 0");
      },
    };
  }

  private get pep10Directives(): Record<string, Directive> {
    const { layout, declared, imports, macros } = this;
    const declares =
      (list: Phrase[]): Directive =>
      (assembly, operand) => {
        assembly.read(symbolOf(operand));
        list.push(operand);
      };
    return {
      ".org": (assembly, operand) => layout.enter(assembly, layout.section, unsignedOf(operand)),
      ".section"(assembly, operands) {
        const [name, flags = "rwx", ...others] = items(operands).map((one) =>
          String.fromCharCode(...stringBytes(one, 10).slice(0, 256)),
        );
        const help = 'write it as `.SECTION "name", "rw"`, with flags from r, w, x and z';
        if (name === undefined || others.length > 0 || /[^rwxz]/i.test(flags))
          fail("bad-operand", operands.span, "expected a section's name and its flags here", help);
        layout.enter(assembly, { name, writable: /w/i.test(flags), blank: /z/i.test(flags) });
      },
      ".export": declares(declared.export),
      ".input": declares(declared.input),
      ".output": declares(declared.output),
      ".scall"(assembly, operand) {
        declares(declared.scall)(assembly, operand);
        macros?.addSystemCall(operand.text);
      },
      ".import"(_, operand) {
        const names = imports?.symbols.map(({ name }) => name) ?? [];
        if (names.includes(symbolOf(operand).text)) return;
        const help = `it exports ${names.join(", ") || "nothing"}`;
        fail("unknown-symbol", operand.span, `the system does not export \`${operand.text}\``, help);
      },
    };
  }

  private intercept(assembly: Assembly, statement: Phrase): boolean {
    const { edition, macros } = this;
    const name = mnemonicOf(statement.text).toLowerCase();
    const instead = edition === 10 && NOT_IN_PEP10.get(name);
    if (instead) fail("unknown-instruction", statement.span, `Pep/10 has no ${name.toUpperCase()}`, instead);
    if (name.startsWith(".")) return false;
    if (!macros || !statement.text.startsWith("@"))
      return assembleInstruction(assembly, statement, this.traps, edition);
    macros.expand(assembly, statement);
    return true;
  }

  /** The rules that Pep/10 dropped. */
  private checkOlderRules(assembly: Assembly): void {
    const refuse = (span: Span | undefined, message: string, help: string): void =>
      assembly.error("syntax", span, message, help);
    for (const { name, span } of assembly.symbols.values()) {
      if (name.length > LONGEST_SYMBOL)
        refuse(span, `\`${name}\` is longer than ${LONGEST_SYMBOL} characters`, "shorten it");
      if (span && /^[^\S\n]*:[^\S\n]*(;|\n|$)/.test(span.source.text.slice(span.end, span.end + 200)))
        refuse(span, `nothing follows \`${name}\` on its line`, "put it on the line of the statement that it names");
    }
    const source = this.sources[this.sources.length - 1];
    const end = source.text.trimEnd().length;
    if (!this.ended) refuse({ source, start: end, end }, "the program has no .END", "add .END as its last line");
  }

  private finish(assembly: Assembly): void {
    if (this.edition < 10) this.checkOlderRules(assembly);
    // They come last so that a program's own symbols win, and the next pass finds them.
    for (const { name, value } of this.imports?.symbols ?? [])
      if (!assembly.symbols.has(name)) assembly.symbols.set(name, { name, value });
    this.layout.settle(assembly);
  }

  get syntax(): Syntax {
    const { edition } = this;
    const isRam = this.forSystem && edition < 10;
    return {
      comments: [";"],
      symbol: /[A-Za-z_]\w*/y,
      numbers: [
        { pattern: /0x([\da-f]+)/iy, radix: 16 },
        { pattern: /(\d+)/y, radix: 10 },
      ],
      directives: { ...this.commonDirectives, ...(edition < 10 ? this.olderDirectives : this.pep10Directives) },
      spelling: {
        hex: (digits) => `0x${digits.toUpperCase()}`,
        origin: ".ORG",
        end: edition < 10 ? ".END" : undefined,
        data: (bits) => ({ 8: ".BYTE", 16: ".WORD" })[bits],
      },
      begin: (assembly) => this.layout.enter(assembly, { name: "", writable: true, blank: isRam }),
      intercept: (assembly, statement) => this.intercept(assembly, statement),
      finish: (assembly) => this.finish(assembly),
    };
  }
}
