// Verilog's names, numbers and strings. A user's text passes through here, so that it never acts as Verilog.

/** SystemVerilog's are included, since Verilator reads every file as that. */
const KEYWORDS = new Set(
  `accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before begin bind bins
  binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking cmos config const
  constraint context continue cover covergroup coverpoint cross deassign default defparam design disable dist do edge
  else end endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface endmodule
  endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event eventually expect
  export extends extern final first_match for force foreach forever fork forkjoin function generate genvar global
  highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies import incdir include initial inout input
  inside instance int integer interconnect interface intersect join join_any join_none large let liblist library local
  localparam logic longint macromodule matches medium modport module nand negedge nettype new nexttime nmos nor
  noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge primitive priority program
  property protected pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase
  randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1
  s_always s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal showcancelled signed small
  soft solve specify specparam static string strong strong0 strong1 struct supply0 supply1 sync_accept_on
  sync_reject_on table tagged task throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand
  trior trireg type typedef union unique unique0 unsigned until until_with untyped use uwire var vectored virtual void
  wait wait_order wand weak weak0 weak1 while wildcard wire with within wone wor wreal xnor xor`.split(/\s+/),
);

/** Verilator refuses these even when they are escaped. */
const UNUSABLE = ["this", "super", "std", "process", "mailbox", "semaphore"];

/** Hands out the identifiers of one namespace. */
export class Names {
  private readonly taken = new Set(UNUSABLE);
  private readonly lastSuffix = new Map<string, number>();

  /** A name from the design, escaped if need be. Characters that a preprocessor might act on become `_`. */
  claim(name: string): string {
    const stem = name.replace(/[^!-~]|[`"\\#]|\/(?=[/*])|\*(?=[/)])|(?<=\()\*|^\$/g, "_") || "_";
    let free = stem;
    if (this.taken.has(free)) {
      let suffix = this.lastSuffix.get(stem) ?? 1;
      while (this.taken.has(free)) free = `${stem}_${++suffix}`;
      this.lastSuffix.set(stem, suffix);
    }
    this.taken.add(free);
    return /^[A-Za-z_][\w$]*$/.test(free) && !KEYWORDS.has(free) ? free : `\\${free} `;
  }

  /** A name for something that has none of its own: `stage[3].sum` gives `stage_3_sum`. */
  invent(hint: string): string {
    return this.claim(hint.replace(/\]|^\\| $/g, "").replace(/[^\w$]+/g, "_"));
  }
}

export function literal(value: bigint, width: number): string {
  return width === 1 ? `1'b${value}` : value < 10n ? `${width}'d${value}` : `${width}'h${value.toString(16)}`;
}

/** The part of a declaration before the name. */
export function range(width: number): string {
  return width === 1 ? "" : `[${width - 1}:0] `;
}

export function slice(name: string, width: number, low: number, count: number): string {
  if (count === width) return name;
  return count === 1 ? `${name}[${low}]` : `${name}[${low + count - 1}:${low}]`;
}

/** From picoseconds, with a space after it unless it is empty. */
export function delay(rise: number, fall = rise): string {
  if (rise !== fall) return `#(${rise / 1000}, ${fall / 1000}) `;
  return rise === 0 ? "" : `#${rise / 1000} `;
}

/** Text for the inside of a `$display` format. */
export function displayText(text: string): string {
  const escaped = (byte: number): string => {
    const character = String.fromCharCode(byte);
    if (character === "%") return "%%";
    return /[^ -~]|["\\`]/.test(character) ? `\\${byte.toString(8).padStart(3, "0")}` : character;
  };
  return Array.from(new TextEncoder().encode(text.replaceAll("\0", "")), escaped).join("");
}

/** A line that starts like a tool's directive is quoted, and none may end in a backslash. */
export function comment(text: string): string[] {
  return text.split("\n").map((line) => {
    const plain = line.replace(/\p{Cc}/gu, " ").replace(/[\\\s]+$/, "");
    const directive = /^[\s/]*(verilator|synopsys|synthesis|pragma|cadence|ambit)/i.test(plain);
    return `// ${directive ? `"${plain}"` : plain}`.trimEnd();
  });
}

const COLUMNS = 118;

/** Breaks a long statement at spaces. It must hold no string. */
export function wrap(statement: string): string {
  const lines: string[] = [];
  let start = 0;
  while (statement.length - start > COLUMNS) {
    const comma = statement.lastIndexOf(", ", start + COLUMNS - 4) + 1;
    const space = comma > start + COLUMNS / 2 ? comma : statement.indexOf(" ", start + COLUMNS - 20);
    if (space < 0) break;
    lines.push(statement.slice(start, space));
    start = space + 1;
  }
  return [...lines, statement.slice(start)].join("\n    ");
}

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => line.replace(/^(?=.)/gm, "  "));
}
