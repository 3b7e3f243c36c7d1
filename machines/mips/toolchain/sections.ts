// The directives that choose a section and put data in it.
import { fail } from "../../../hdl/diagnostics.ts";
import { BINARY, decimalBits } from "../../parts/fpu/notation.ts";
import type { Assembly } from "../../toolchain/assembly.ts";
import type { Directive } from "../../toolchain/dialect.ts";
import { addressOf, strings } from "../../toolchain/directives.ts";
import { matchAt, type Phrase, part, QUOTED } from "../../toolchain/phrase.ts";
import { layoutOf, type Section } from "./layout.ts";
import { operandsOf } from "./operands.ts";

const MOST_REPEATS = 2n ** 20n;
const ITEM = new RegExp(`${QUOTED.source}|[^\\s,:]+|:`, "g");

function itemsOf(list: Phrase): Phrase[] {
  return Array.from(list.text.matchAll(ITEM), ({ 0: text, index }) => part(list, index, index + text.length));
}

/** The bits of a number such as `1.5e3` in IEEE 754's single or double format. */
function realBits({ text, span }: Phrase, bits: 32 | 64): bigint {
  // GNU's tools write `0f` or `0d` before the number.
  const value = decimalBits(text.replace(/^0[fd]/i, ""), BINARY[bits]);
  return value ?? fail("bad-operand", span, "expected a real number here", "write it as 1.5 or -2e10");
}

export class Sections {
  current: Section = "text";
  /** The directive whose list a line of bare values continues, as MARS allows. */
  list?: Directive;
  private previous: Section = "text";
  /** `.align 0` packs the data until the next section. */
  private packed = false;

  constructor(private readonly assembly: Assembly) {}

  enter(section: Section): void {
    // The first section is open already, at the start of the program's memory.
    this.assembly.enter(
      section,
      section.endsWith("text") ? "program" : "data",
      layoutOf(this.assembly.target)[section],
    );
    [this.previous, this.current, this.packed, this.list] = [this.current, section, false, undefined];
  }

  private section(section: Section): Directive {
    return (assembly, operands) => {
      this.enter(section);
      if (operands.text !== "") assembly.moveTo(addressOf(assembly, operands));
    };
  }

  /** `value : count` repeats a value. */
  private values(bits: number, split: (list: Phrase) => Phrase[], read: (item: Phrase) => bigint): Directive {
    const directive: Directive = (assembly, operands) => {
      this.list = directive;
      if (!this.packed) assembly.align(bits / 8);
      const items = split(operands);
      for (let i = 0; i < items.length; i++) {
        const value = read(items[i]);
        const repeats = items[i + 1]?.text === ":";
        const count = repeats ? assembly.value(items[i + 2] ?? items[i + 1], 0n, MOST_REPEATS) : 1n;
        if (repeats) i += 2;
        if (repeats && value === 0n) assembly.reserve((Number(count) * bits) / 8);
        else for (let left = count; left > 0n; left--) assembly.emit(value, bits);
      }
    };
    return directive;
  }

  private integers(bits: number): Directive {
    const split = (list: Phrase): Phrase[] => {
      const items: Phrase[] = [];
      for (let rest = list; rest.text !== ""; ) {
        items.push(...operandsOf(this.assembly, rest));
        const last = items.at(-1);
        if (!last?.text.startsWith(":")) break;
        items.splice(-1, 1, part(last, 0, 1));
        rest = part(last, 1);
      }
      return items;
    };
    return this.values(bits, split, (item) =>
      this.assembly.value(item, -(2n ** BigInt(bits - 1)), 2n ** BigInt(bits) - 1n),
    );
  }

  private text(terminated: boolean): Directive {
    const directive: Directive = (assembly, operands) => {
      this.list = directive;
      for (const item of itemsOf(operands)) strings({ terminated })(assembly, item);
    };
    return directive;
  }

  private readonly space: Directive = (assembly, operands) => {
    const [size = operands, fill] = operandsOf(assembly, operands);
    const byte = fill ? assembly.value(fill, -128n, 255n) : 0n;
    if (byte === 0n) assembly.reserve(addressOf(assembly, size));
    else for (let left = assembly.value(size, 0n, MOST_REPEATS); left > 0n; left--) assembly.emit(byte, 8);
  };

  /** `name, size` reserves room in another section, and comes back. */
  private common(section: Section): Directive {
    return (assembly, operands) => {
      const [name, size] = operandsOf(assembly, operands);
      if (name && !size && section === "extern") return;
      if (!size || matchAt(assembly.syntax.symbol, name.text, 0)?.[0] !== name.text)
        fail("bad-operand", operands.span, "expected a name and a size", "write it as `buffer, 40`");
      const { current } = this;
      this.enter(section);
      assembly.align(8);
      assembly.define(name);
      assembly.reserve(addressOf(assembly, size));
      this.enter(current);
    };
  }

  get directives(): Record<string, Directive> {
    const each = (names: string, directive: Directive): [string, Directive][] =>
      names.split(" ").map((name) => [name, directive]);
    const reals = (bits: 32 | 64): Directive => this.values(bits, itemsOf, (item) => realBits(item, bits));
    return Object.fromEntries([
      ...each(".text", this.section("text")),
      ...each(".data .rdata .sdata .bss", this.section("data")),
      ...each(".ktext", this.section("ktext")),
      ...each(".kdata", this.section("kdata")),
      ...each(".section", (_, { text }) => this.enter(/^"?\.text/.test(text) ? "text" : "data")),
      ...each(".previous", () => this.enter(this.previous)),
      ...each(".byte", this.integers(8)),
      ...each(".half .short .hword .2byte", this.integers(16)),
      ...each(".word .long .int .4byte", this.integers(32)),
      ...each(".dword .quad .8byte", this.integers(64)),
      ...each(".float .single", reals(32)),
      ...each(".double", reals(64)),
      ...each(".ascii", this.text(false)),
      ...each(".asciiz .asciz .string", this.text(true)),
      ...each(".space .skip .zero", this.space),
      ...each(".extern", this.common("extern")),
      ...each(".comm .lcomm", this.common("data")),
      ...each(".align .p2align", (assembly, operands) => {
        const power = Number(assembly.value(operandsOf(assembly, operands).at(0) ?? operands, 0n, 28n));
        this.packed = power === 0;
        assembly.align(2 ** power);
      }),
      ...each(".balign", (assembly, operands) => assembly.align(Number(assembly.value(operands, 1n, 2n ** 28n)))),
      // GNU `as` counts from the section's start.
      ...each(".org", (assembly, operands) => {
        const [address, start] = [addressOf(assembly, operands), layoutOf(assembly.target)[this.current]];
        assembly.moveTo(address < start ? start + address : address);
      }),
    ]);
  }
}
