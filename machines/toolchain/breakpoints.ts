// Where a run should pause. All are tested at the ends of cycles.
import { fail, LatchworkError } from "../../hdl/diagnostics.ts";
import { positionOf } from "../../hdl/source.ts";
import type { Computer } from "./computer.ts";
import { type Inspection, phraseOf } from "./inspection.ts";
import { valueText } from "./notation.ts";
import type { Phrase } from "./phrase.ts";
import { instructionFrom, labelsOf, lineAt } from "./program.ts";

export interface Breakpoint {
  readonly id: number;
  readonly kind: "address" | "condition" | "watch";
  /** In words. */
  readonly text: string;
  readonly address?: number;
}

export interface Hit {
  readonly breakpoint: Breakpoint;
  /** For a watchpoint, the value before and after. */
  readonly change?: readonly [string, string];
}

interface Armed {
  readonly breakpoint: Breakpoint;
  /** A change in this may be a hit. */
  readonly sample: () => string | number | boolean | undefined;
  last?: string | number | boolean;
}

export class Breakpoints {
  private readonly computer: Computer;
  private readonly inspection: Inspection;
  private armed: Armed[] = [];
  private made = 0;

  constructor(computer: Computer, inspection: Inspection) {
    this.computer = computer;
    this.inspection = inspection;
  }

  get all(): Breakpoint[] {
    return this.armed.map(({ breakpoint }) => breakpoint);
  }

  /** Whether the PC shows the next instruction only as one retires. In a pipeline, it shows the one being fetched. */
  private get betweenInstructions(): boolean {
    return this.computer.wiring.retire !== undefined && this.computer.wiring.stages.length === 0;
  }

  /** Whether testing after each instruction is not enough. */
  get everyCycle(): boolean {
    return this.armed.some(({ breakpoint }) => breakpoint.kind !== "address" || !this.betweenInstructions);
  }

  private add(fields: Omit<Breakpoint, "id">, sample: Armed["sample"]): Breakpoint {
    const breakpoint = { id: ++this.made, ...fields };
    this.armed.push({ breakpoint, sample, last: sample() });
    return breakpoint;
  }

  /** Before the instruction at an address. */
  atAddress(address: number): Breakpoint {
    const { computer } = this;
    const { wiring, program, target } = computer;
    if (!wiring.pc)
      fail("no-pc", undefined, "this design names no `pc`", "break on a condition, as `break if count == 3`");
    computer.regionAt(address, "program");
    const line = program && lineAt(program, address);
    const names = [labelsOf(program).get(address), line && `line ${positionOf(line.span).line}`].filter(Boolean);
    const text = `at ${target.memory.formatAddress(address)}${names.length > 0 ? ` (${names.join(", ")})` : ""}`;
    return this.add({ kind: "address", text, address }, () => computer.pc === address);
  }

  /** Before the first instruction on or after a line of the program. */
  atLine(line: number): Breakpoint {
    const { program } = this.computer;
    const found = program && instructionFrom(program, line);
    const help = program?.lines.length ? "`disassemble` shows the lines" : "there is no source text; give an address";
    if (!found) fail("no-instruction", undefined, `there is no instruction on or after line ${line}`, help);
    return this.atAddress(found.address);
  }

  /** When a condition becomes true. */
  when(condition: string | Phrase): Breakpoint {
    const phrase = phraseOf(condition);
    return this.add({ kind: "condition", text: `if ${phrase.text}` }, this.tolerant(phrase, Boolean));
  }

  /** When a value changes. */
  watch(expression: string | Phrase): Breakpoint {
    const phrase = phraseOf(expression);
    const place = this.inspection.place(phrase);
    const sample = place
      ? (): string => valueText(place.read(), place.type)
      : this.tolerant(phrase, (value) => String(value ?? "x"));
    return this.add({ kind: "watch", text: `watch ${phrase.text}` }, sample);
  }

  /** A wrong name is refused at once. A pointer that strays from memory only makes the value unknown for a while. */
  private tolerant<Sample>(phrase: Phrase, convert: (value: bigint | undefined) => Sample): () => Sample {
    const evaluate = (): bigint | undefined => {
      try {
        return this.inspection.evaluate(phrase);
      } catch (error) {
        const passing = error instanceof LatchworkError && (checked || error.diagnostics[0].code === "no-memory");
        if (!passing) throw error;
        return undefined;
      }
    };
    let checked = false;
    evaluate();
    checked = true;
    return () => convert(evaluate());
  }

  remove(id: number): void {
    if (!this.all.some((one) => one.id === id))
      fail("unknown-name", undefined, `there is no breakpoint ${id}`, "`breakpoints` lists them");
    this.armed = this.armed.filter(({ breakpoint }) => breakpoint.id !== id);
  }

  /** Takes the present as the state that changes are measured from. */
  arm(): void {
    for (const one of this.armed) one.last = one.sample();
  }

  /** Call it at the end of a cycle. */
  check(): Hit | undefined {
    let hit: Hit | undefined;
    for (const one of this.armed) {
      const { breakpoint, last } = one;
      const now = one.sample();
      one.last = now;
      if (breakpoint.kind === "watch") {
        if (now !== last) hit ??= { breakpoint, change: [String(last), String(now)] };
      } else if (now && (breakpoint.kind === "address" && this.betweenInstructions ? this.computer.retired : !last))
        hit ??= { breakpoint };
    }
    return hit;
  }
}
