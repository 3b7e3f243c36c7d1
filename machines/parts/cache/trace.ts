// Reads address traces a piece at a time: Dinero's two forms, Valgrind's, and plain lists.
import { fail } from "../../../hdl/diagnostics.ts";

export const TRACE_FORMATS = ["din", "xdin", "valgrind", "list"] as const;
export type TraceFormat = (typeof TRACE_FORMATS)[number];

export interface Access {
  readonly action: "read" | "write" | "fetch" | "clean" | "invalidate";
  /** The address, in two halves of 32 bits. */
  readonly high: number;
  readonly low: number;
  /** In bytes. To clean or invalidate 0 bytes means the whole cache. */
  readonly size: number;
}

const LONGEST_LINE = 1 << 20;
const LARGEST_ACCESS = 1 << 16;
const DINERO_ACTIONS = ["read", "write", "fetch", "read", "clean", "invalidate"] as const;

const LINES = {
  din: /^\s*([0-5])\s+(?:0x)?([\da-f]+)(?:\s|$)/i,
  xdin: /^\s*([rwimcv])\s+(?:0x)?([\da-f]+)\s+(?:0x)?([\da-f]+)(?:\s|$)/i,
  valgrind: /^\s*([ILSM])\s+(?:0x)?([\da-f]+)\s*,\s*\d+\s*$/i,
};
const FORMS: Readonly<Record<TraceFormat, string>> = {
  din: "a type from 0 to 5 and a hex address, such as `0 7ff0`",
  xdin: "one of r w i m c v, a hex address and a hex size, such as `r 7ff0 4`",
  valgrind: "one of I L S M, a hex address, a comma and a size, such as `L 7ff0,4`",
  list: "addresses such as `3519` or `0x7ff0`, each after `r` or `w` if you like",
};
/** Valgrind's own lines start with `==` or `--`. */
const REMARK = /^\s*(?:$|#|\/\/|==|--\d|\cZ)/;
const LIST_ACTIONS = new Map<string, Access["action"]>([
  ...["r", "read", "l", "load"].map((word) => [word, "read"] as const),
  ...["w", "write", "s", "store"].map((word) => [word, "write"] as const),
  ...["i", "fetch"].map((word) => [word, "fetch"] as const),
]);

function formatOf(line: string): TraceFormat {
  // A row of numbers such as `1 4 8 5` would also pass for a `din` line with a remark.
  if (/^\s*(?:(?:0x[\da-f]+|\d+)(?:[\s,]+|$)){4}/i.test(line)) return "list";
  return (["valgrind", "xdin", "din"] as const).find((format) => LINES[format].test(line)) ?? "list";
}

export class TraceReader {
  private rest = "";
  private line = "";
  private linesBefore = 0;

  /** Without a `format`, the first line decides it. */
  constructor(
    private readonly path: string,
    private readonly addressBits: number,
    private readonly take: (access: Access) => void,
    public format?: TraceFormat,
  ) {}

  /** The text may end in mid-line. */
  read(text: string): void {
    const lines = (this.rest + text).split("\n");
    this.rest = lines.pop() ?? "";
    for (const line of lines) this.readLine(line);
    if (this.rest.length <= LONGEST_LINE) return;
    this.line = this.rest;
    this.refuse("this line is over a million characters long", "put each access on a line of its own");
  }

  end(): void {
    this.read("\n");
  }

  private refuse(message: string, help: string, word = this.line.trim(), from = 0): never {
    const source = { path: this.path, text: this.line, linesBefore: this.linesBefore };
    const start = Math.max(0, this.line.indexOf(word, from));
    return fail("bad-trace", { source, start, end: start + word.length }, message, help);
  }

  private readLine(line: string): void {
    this.line = line;
    if (!REMARK.test(line)) {
      this.format ??= formatOf(line);
      if (this.format === "list") this.readList(line);
      else this.readRecord(line, this.format);
    }
    this.linesBefore++;
  }

  private emit(action: Access["action"], digits: string, size: number, isRounded = false): void {
    const low = Number.parseInt(digits.slice(-8), 16);
    const high = digits.length > 8 ? Number.parseInt(digits.slice(0, -8), 16) : 0;
    const { addressBits } = this;
    if (addressBits >= 32 ? high >= 2 ** (addressBits - 32) : high > 0 || low >= 2 ** addressBits) {
      const help = addressBits < 64 ? "raise --address-bits" : "check that the file is an address trace";
      this.refuse(`this address does not fit ${addressBits} bits`, help);
    }
    this.take({ action, high, low: isRounded ? low - (low % 4) : low, size });
  }

  private readRecord(line: string, format: keyof typeof LINES): void {
    const match = LINES[format].exec(line);
    if (!match) this.refuse(`this is no line of a \`${format}\` trace`, `write ${FORMS[format]}; or give --format`);
    const [kind, digits] = [match[1].toLowerCase(), match[2]];
    if (format === "din") this.emit(DINERO_ACTIONS[Number(kind)], digits, 4, true);
    else if (format === "xdin") {
      const size = Number.parseInt(match[3], 16);
      if (size > LARGEST_ACCESS) this.refuse("this access is over 64 KiB", "check its size, which is in hex");
      this.emit(DINERO_ACTIONS["rwimcv".indexOf(kind)], digits, size);
    } else {
      if (kind !== "s") this.emit(kind === "i" ? "fetch" : "read", digits, 1);
      if (kind === "s" || kind === "m") this.emit("write", digits, 1);
    }
  }

  private readList(line: string): void {
    let action: Access["action"] | undefined;
    for (const { 0: word, index } of line.replace(/(#|\/\/).*/, "").matchAll(/[^\s,;]+/g)) {
      const named = action ? undefined : LIST_ACTIONS.get(word.toLowerCase());
      if (!named) {
        if (/^0\d+$/.test(word))
          this.refuse(`\`${word}\` may be decimal or hex`, "drop the leading zeros, or write 0x first", word, index);
        if (!/^(\d+|0x[\da-f]+|0b[01]+)$/i.test(word))
          this.refuse("this is not an address", `write ${FORMS.list}; or give --format`, word, index);
        this.emit(action ?? "read", BigInt(word).toString(16), 1);
      }
      action = named;
    }
    if (action) this.refuse(`this ${action} has no address`, `write ${FORMS.list}`);
  }
}
