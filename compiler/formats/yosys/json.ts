// JSON that keeps the order and the places of its keys, with checked access.
import { printParseErrorCode, visit } from "jsonc-parser";
import { fail } from "../../../hdl/diagnostics.ts";
import type { Source, Span } from "../../../hdl/source.ts";

type Value = JsonObject | Value[] | string | number | boolean | null;

/** A wire's number, or a constant. */
export type Bit = number | "0" | "1" | "x" | "z";

const HELP = "write the file again with Yosys: `read_verilog FILE; prep -auto-top; write_json OUT.json`";
const DEEPEST = 64;

export function malformed(span: Span, message: string): never {
  return fail("bad-yosys", span, message, HELP);
}

export class JsonObject {
  readonly entries = new Map<string, Value>();

  /** `name` and `span` are those of its key. */
  constructor(
    readonly name: string,
    readonly span: Span,
  ) {}

  /** One that is missing counts as empty. */
  object(key: string): JsonObject {
    const value = this.entries.get(key) ?? new JsonObject(key, this.span);
    return value instanceof JsonObject ? value : this.expected(key, "an object");
  }

  objects(key: string): JsonObject[] {
    const parent = this.object(key);
    return Array.from(parent.entries.keys(), (name) => parent.object(name));
  }

  text(key: string, otherwise?: string): string {
    const value = this.entries.get(key) ?? otherwise;
    return typeof value === "string" ? value : this.expected(key, "a string");
  }

  bits(key: string): Bit[] {
    const value = this.entries.get(key);
    const isBit = (bit: Value): bit is Bit =>
      Number.isInteger(bit) || (typeof bit === "string" && /^[01xz]$/.test(bit));
    return Array.isArray(value) && value.every(isBit) ? value : this.expected(key, "a list of bits");
  }

  /** A constant's digits, least significant first. One that is missing has none. */
  digits(key: string): string {
    const value = this.entries.get(key) ?? "";
    const text = Number.isInteger(value) ? (Number(value) >>> 0).toString(2).padStart(32, "0") : value;
    if (typeof text !== "string" || /[^01xz]/.test(text)) return this.expected(key, "a number");
    return text.length < 2 ? text : Array.from(text).reverse().join("");
  }

  number(key: string): number {
    const value = numberOf(this.digits(key));
    return value < 2 ** 32 ? Number(value) : this.expected(key, "a number of at most 32 bits");
  }

  private expected(key: string, what: string): never {
    return malformed(this.span, `\`${key}\` in \`${this.name}\` must be ${what}`);
  }
}

/** From digits with the least significant first. Undefined ones count as 0. */
export function numberOf(digits: string): bigint {
  return BigInt(`0b0${Array.from(digits.replace(/[xz]/g, "0")).reverse().join("")}`);
}

/** Yosys leaves Verilog's backslash on a name that starts with a digit. */
function unescaped(text: string): string {
  return /^\\\d/.test(text) ? text.slice(1) : text;
}

export function parseJson(source: Source): JsonObject {
  const at = (start: number, length: number): Span => ({ source, start, end: start + length });
  const whole: Value[] = [];
  const open: (JsonObject | Value[])[] = [whole];
  let [key, keySpan] = [source.path, at(0, 0)];
  const add = (value: Value): void => {
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else parent.entries.set(key, value);
  };
  const enter = (value: JsonObject | Value[], start: number): void => {
    add(value);
    if (open.push(value) > DEEPEST) malformed(at(start, 1), "this is nested too deeply for a netlist");
  };
  visit(source.text, {
    onObjectProperty(name, start, length) {
      [key, keySpan] = [unescaped(name), at(start, length)];
    },
    onObjectBegin: (start) => enter(new JsonObject(key, keySpan), start),
    onArrayBegin: (start) => enter([], start),
    onObjectEnd: () => void open.pop(),
    onArrayEnd: () => void open.pop(),
    onLiteralValue: (value) => add(typeof value === "string" ? unescaped(value) : value),
    onError(code, start, length) {
      const words = printParseErrorCode(code).replace(/\B[A-Z]/g, " $&");
      const cause = start >= source.text.length ? "it ends too soon" : words.toLowerCase();
      fail("syntax", at(start, length), `the file is not valid JSON: ${cause}`, HELP);
    },
  });
  return whole[0] instanceof JsonObject ? whole[0] : malformed(at(0, 1), "this is not a Yosys netlist");
}
