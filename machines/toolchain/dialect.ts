// All that a family of machines adds in TypeScript. None of it decides what a processor does.
import type { Isa } from "../../compiler/isa.ts";
import type { Diagnostic } from "../../hdl/diagnostics.ts";
import type { Files } from "../../hdl/files.ts";
import type { Source, Span } from "../../hdl/source.ts";
import type { Engine } from "../../runtime/simulator.ts";
import type { Assembly } from "./assembly.ts";
import type { Computer } from "./computer.ts";
import type { Microprogram } from "./microcode.ts";
import type { Phrase } from "./phrase.ts";
import type { Program } from "./program.ts";
import type { Setup } from "./setup.ts";
import type { Target } from "./target.ts";
import type { VariableGroup } from "./variables.ts";

export interface NumberForm {
  /** Sticky. Its first group holds the digits. */
  readonly pattern: RegExp;
  readonly radix: 2 | 8 | 10 | 16;
  /** The digits are a field's bits, so that FFFF fits a signed field of 16. */
  readonly bits?: boolean;
}

/** It may throw a `LatchworkError`, and assembly goes on with the next statement. */
export type Directive = (assembly: Assembly, operands: Phrase) => void;

/** The form of source text. The instructions themselves come from the `isa`. */
export interface Syntax {
  /** What starts a comment that runs to the line's end. The disassembler uses the first. */
  readonly comments: readonly string[];
  /** Sticky. */
  readonly symbol: RegExp;
  /** Symbols with the same key are the same: this folds case, or makes a label private to its file. */
  keyOf?(name: string, span: Span): string;
  /** Whether a label may go without its colon. */
  readonly bareLabels?: boolean;
  /** Whether a space may stand for an instruction's comma, and the reverse. */
  readonly looseCommas?: boolean;
  /** Tried in order. */
  readonly numbers: readonly NumberForm[];
  /** Prefix operators beside `-`, `+` and `~`, such as `#` or `%hi`. */
  readonly prefixes?: Readonly<Record<string, (value: bigint) => bigint>>;
  /** By their names in lower case. */
  readonly directives: Readonly<Record<string, Directive>>;
  /** How the disassembler writes a number in hex, and the directives that it needs. */
  readonly spelling: {
    hex(digits: string): string;
    readonly origin: string;
    /** The last line, where a source must have one. */
    readonly end?: string;
    /** A directive for the top of a listing. */
    readonly preamble?: string;
    /** For `bits` of data, if there is a directive for so many. */
    data(bits: number, target: Target): string | undefined;
  };
  begin?(assembly: Assembly): void;
  /** A preprocessor: the lines to assemble, in place of the file's own. */
  lines?(assembly: Assembly, source: Source): Iterable<Phrase>;
  /** Sees each statement after its labels, for macros and rewriting. Returns true if it has dealt with it. */
  intercept?(assembly: Assembly, statement: Phrase): boolean;
  finish?(assembly: Assembly): void;
}

/** Text for `run --report NAME`, made from what the machine's probes saw. */
export interface Report {
  readonly about: string;
  /** The engine to choose for it, if it needs one. */
  readonly engine?: Engine;
  /** Called after reset. With `cycle`, the run pauses for it after every cycle. */
  start(computer: Computer): { cycle?(): void; text(): string };
}

/**
 * The world outside the pins, such as a system call. It runs after each cycle in which its `service` entry was 1.
 * To get input that has not come yet, it changes nothing and returns `"wait"`; it is then called again.
 */
export type Service = (computer: Computer) => "wait" | undefined;

/** `--NAME VALUE` on the commands that take a program, and `NAME: "VALUE"` in a test's `run` step. */
export interface DialectOption {
  /** A line for `--help`, which starts with the machines that it is for. */
  readonly about: string;
  /** Dialects that share an option's name must agree on this. */
  readonly kind: "file" | "name";
  /** A file with such a name, opened in the viewer, is for this option and is no program. */
  readonly files?: RegExp;
}

/** What a `machine` names in its `dialect` entry. */
export interface Dialect {
  readonly options?: Readonly<Record<string, DialectOption>>;
  /** The parameters that the options or the program call for, as `--set` would give them. `--set` wins. */
  parameters?(setup: Setup & { readonly program?: string }): Record<string, string>;
  /** The instruction set, for a machine whose users define it in a file of their own. */
  isa?(setup: Setup): Isa;
  /** Called afresh for each pass over the sources, so what it returns may keep state. */
  syntax(target: Target, sources: readonly Source[]): Syntax;
  /** Reads the family's own file formats. Gives nothing for any other file. */
  read?(files: Files, path: string, target: Target): Program | undefined;
  /** A warning that the machine may not do what the program's author meant. */
  caveat?(program: Program, target: Target): Diagnostic | undefined;
  /** Object code for `asm`, if the family has a format of its own. */
  write?(program: Program, target: Target): string;
  /** Assembles the microprogram, for a machine with a `microcode` entry. */
  microcode?(target: Target): Microprogram | undefined;
  /** The text of `asm --listing`, in place of a disassembly. It is asked only for a program made from source. */
  listing?(program: Program, target: Target): string;
  /** For a machine that loads its program by itself: what to give it as its first input. The host then loads nothing. */
  loaderInput?(program: Program, target: Target): string | undefined;
  /** Runs before reset and before the program is loaded, as for an operating system. */
  install?(computer: Computer): void;
  /** Runs after reset, in place of moving the PC to the program's entry. */
  boot?(computer: Computer): void;
  /** Added to the console's input when that ends. */
  readonly lastInput?: string;
  /** What a program reads past the end of its input. Without it, that is an error. */
  readonly endOfInput?: number;
  /** By the labels of `service` entries. */
  readonly services?: Readonly<Record<string, Service>>;
  /** The program's own variables, as they are between two instructions. The machine needs a register `sp`. */
  variables?(computer: Computer): VariableGroup[];
  readonly reports?: Readonly<Record<string, Report>>;
}
