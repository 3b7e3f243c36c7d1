// A test bench that runs a program on any machine. It does in Verilog what `Computer` does outside the pins.
import { exportModules, HOST, TESTBENCH } from "../../compiler/formats/verilog/export.ts";
import { FINISH, Fixture, logicLiteral, timedModule } from "../../compiler/formats/verilog/fixture.ts";
import { displayText, indent, literal, wrap } from "../../compiler/formats/verilog/text.ts";
import { ones } from "../../compiler/logic.ts";
import type { Nets } from "../../compiler/nets.ts";
import type { Delays } from "../../compiler/timing/delays.ts";
import { textOption } from "../toolchain/entries.ts";
import type { Program } from "../toolchain/program.ts";
import type { Target } from "../toolchain/target.ts";
import type { Storage, Wiring } from "../toolchain/wiring.ts";
import { type Access, type HostLog, recordHost, type ServiceCall } from "./host-log.ts";

export interface ProgramOptions {
  readonly program?: Program;
  /** All of the console's input. */
  readonly input?: string | Uint8Array;
  /** It stops after so many, not counting reset. */
  readonly cycles?: number;
  readonly delays?: Delays;
}

export const DEFAULT_CYCLES = 1_000_000;
const STANDARD_ERROR = "32'h8000_0002";
const BYTES_PER_WRITE = 32;

const FORMATS: Readonly<Record<string, (word: string) => string>> = {
  char: (word) => `$write("%c", ${word});`,
  hex: (word) => `$display("%h", ${word});`,
  signed: (word) => `$display("%0d", $signed(${word}));`,
  unsigned: (word) => `$display("%0d", ${word});`,
};

function block(head: string, lines: readonly string[]): string[] {
  return [`${head} begin`, ...indent(lines), "end"];
}

/** What is written to memory before the first cycle becomes the memory's own contents. */
function isLoading({ write, place, cycle }: Access): boolean {
  return write && cycle === 0 && "memory" in place;
}

function loadedContents({ computer, boot }: HostLog): Map<number, Map<number, bigint>> {
  const contents = new Map<number, Map<number, bigint>>();
  for (const { place, value } of boot.accesses.filter(isLoading)) {
    if (!("memory" in place)) continue;
    const words = contents.get(place.memory) ?? new Map(computer.netlist.memories[place.memory].init);
    contents.set(place.memory, words.set(place.word, value.value));
  }
  return contents;
}

function printing(bytes: Uint8Array): string[] {
  return Array.from({ length: Math.ceil(bytes.length / BYTES_PER_WRITE) }, (_, i) => {
    const part = Array.from(bytes.subarray(i * BYTES_PER_WRITE, (i + 1) * BYTES_PER_WRITE));
    const plain = part.every((byte) => byte > 0 && byte < 0x80);
    if (plain) return `$write("${displayText(String.fromCharCode(...part))}");`;
    return `$write("${"%c".repeat(part.length)}", ${part.map((byte) => `8'd${byte}`).join(", ")});`;
  });
}

/** It has no delays, so that a C++ harness can drive it too. Each rise of `serve` gives it one turn. */
class Host {
  private readonly wiring: Wiring;

  constructor(
    private readonly fixture: Fixture,
    private readonly log: HostLog,
    private readonly input: Uint8Array,
  ) {
    this.wiring = log.computer.wiring;
  }

  private read(place: Storage): string {
    return "nets" in place ? this.fixture.read(place.nets) : this.fixture.word(place.memory, place.word);
  }

  private when(nets: Nets | undefined, lines: readonly string[]): string[] {
    return nets ? block(`if (${this.fixture.read(nets)})`, lines) : [];
  }

  private widthOf(place: Storage): number {
    return "nets" in place ? place.nets.length : this.log.computer.netlist.memories[place.memory].type.width;
  }

  private write({ place, value }: Access): string[] {
    const { netlist } = this.log.computer;
    if ("memory" in place) {
      if (place.word === 0 && netlist.memories[place.memory].zero) return [];
      return [`${this.read(place)} <= ${logicLiteral(value, this.widthOf(place))};`];
    }
    let low = 0n;
    return this.fixture.targets(place.nets).flatMap(({ target, width }) => {
      const part = { value: (value.value >> low) & ones(width), unknown: (value.unknown >> low) & ones(width) };
      low += BigInt(width);
      return this.fixture.clocks.includes(target) ? [] : `${target} <= ${logicLiteral(part, width)};`;
    });
  }

  /** Checks that a service would see what it saw when it was recorded, and repeats what it did. */
  private replay({ cycle, accesses, printed, taken, stop }: ServiceCall): string[] {
    const firstWrite = accesses.findIndex(({ write }) => write);
    const checks = accesses
      .slice(0, firstWrite < 0 ? undefined : firstWrite)
      .filter(({ value }) => value.unknown === 0n)
      .map(({ place, value }) => `${this.read(place)} != ${literal(value.value, this.widthOf(place))}`);
    return [
      ...[`cycle != 64'd${cycle}`, ...new Set(checks)].map((check) => wrap(`if (${check}) diverged = 1;`)),
      ...accesses.filter(({ write }) => write).flatMap((access) => this.write(access)),
      ...printing(printed),
      `taken = ${taken};`,
      ...(stop ? [`stop = ${stop.toUpperCase()};`] : []),
    ];
  }

  private boot(): string[] {
    const { accesses, printed, taken, stop, cycle: last } = this.log.boot;
    const steps = new Map<number, string[]>([[last, []]]);
    for (const access of accesses) {
      if (!access.write || isLoading(access)) continue;
      const lines = steps.get(access.cycle) ?? [];
      lines.push(...this.write(access));
      steps.set(access.cycle, lines);
    }
    steps.get(last)?.push(...printing(printed), `taken = ${taken};`, ...(stop ? ["stop = HALT;"] : []));
    return [...steps].sort(([a], [b]) => a - b).flatMap(([cycle, lines]) => block(`if (cycle == ${cycle})`, lines));
  }

  private attend(): string[] {
    const { fixture, input, log } = this;
    const { outputs, inputs, errors, halt, services } = this.wiring;
    const { endOfInput } = log.computer.target.dialect;
    const left = `taken < ${input.length}`;
    const pastEnd = endOfInput === undefined ? ["stop = ERROR;"] : [];
    const pin = (nets: Nets): string => fixture.targets(nets)[0].target;
    const offer = inputs.flatMap(({ nets, with: { ready } }) => [
      `${pin(nets)} <= ${left} ? console_input[taken] : ${endOfInput ?? 0};`,
      ...(ready ? [`${pin(ready)} <= ${endOfInput === undefined ? left : 1};`] : []),
    ]);
    return [
      ...outputs.flatMap(({ nets, entry, with: options }) => {
        const format = textOption(entry, "format") ?? "char";
        return this.when(options.when, [FORMATS[format](fixture.read(format === "char" ? nets.slice(0, 8) : nets))]);
      }),
      ...inputs.flatMap(({ with: { taken, ready } }) =>
        this.when(taken, [
          `if (${left}) taken = taken + 1;`,
          ...(ready ? [] : pastEnd.map((line) => `else ${line}`)),
          ...offer,
        ]),
      ),
      ...errors.flatMap(({ nets }) => this.when(nets, ["stop = ERROR;"])),
      ...this.when(halt, ["if (stop == RUNNING) stop = HALT;"]),
      ...services.flatMap(({ label, nets }) =>
        block(`if (${fixture.read(nets)} && stop != ERROR)`, [
          "case (calls)",
          ...indent(log.calls.flatMap((call, i) => (call.label === label ? block(`${i}:`, this.replay(call)) : []))),
          "  default: diverged = 1;",
          "endcase",
          "calls = calls + 1;",
          ...offer,
          "if (diverged) stop = DIVERGED;",
        ]),
      ),
      ...inputs.flatMap(({ with: { wanted } }) =>
        this.when(
          wanted,
          pastEnd.map((line) => `if (stop == RUNNING && !(${left})) ${line}`),
        ),
      ),
    ];
  }

  private report(): string[] {
    const { retire, registers, counters } = this.wiring;
    const line = (text: string, ...values: string[]): string =>
      `$fdisplay(${[STANDARD_ERROR, `"${text}"`, ...values].join(", ")});`;
    return [
      "$fflush;",
      ...["halt", "error", "limit", "diverged"].map(
        (name) => `if (stop == ${name.toUpperCase()}) ${line(`stop ${name}`)}`,
      ),
      line("cycles %0d", "cycle - RESET_CYCLES"),
      line("instructions %0d", retire ? this.fixture.read(retire.nets) : "0"),
      ...registers.map(({ name, storage }) => line(`register ${displayText(name)} 0x%h`, this.read(storage))),
      ...counters.map(({ label, nets }) => line(`counter ${displayText(label)} %0d`, this.fixture.read(nets))),
    ];
  }

  text(): string {
    const { fixture, input, wiring, log } = this;
    const ports = [
      ...fixture.clocks.map((clock) => `input ${clock}`),
      "input serve",
      "input [63:0] cycle",
      "input [63:0] limit",
      "output attention",
      "output stopped",
    ];
    const bytes = Array.from(input, (byte, i) => `console_input[${i}] = ${byte};`);
    const body = [
      "localparam RUNNING = 0, HALT = 1, ERROR = 2, LIMIT = 3, DIVERGED = 4;",
      `localparam [63:0] RESET_CYCLES = ${log.boot.cycle};`,
      ...fixture.design(),
      ...fixture.probes(),
      "",
      "reg [2:0] stop = RUNNING;",
      "integer taken = 0;",
      ...(wiring.services.length > 0 ? ["integer calls = 0;", "reg diverged = 0;"] : []),
      ...(wiring.inputs.length > 0 ? [`reg [7:0] console_input [0:${input.length}];`, ...block("initial", bytes)] : []),
      `assign attention = ${fixture.read(wiring.attention)} || cycle <= RESET_CYCLES || cycle == RESET_CYCLES + limit;`,
      "assign stopped = stop != RUNNING;",
      "",
      "always @(posedge serve)",
      ...indent([
        ...block("if (stopped)", this.report()),
        ...block("else", [
          ...block("if (cycle <= RESET_CYCLES)", this.boot()),
          ...block("else", this.attend()),
          "if (stop == RUNNING && cycle == RESET_CYCLES + limit) stop = LIMIT;",
        ]),
      ]),
    ];
    const about = "// The world outside the machine's pins. Once it has stopped, one more turn prints the summary.";
    return `${[about, `module ${HOST} (`, ...indent([ports.join(",\n")]), ");", ...indent(body), "endmodule"].join("\n")}\n`;
  }
}

function driver(fixture: Fixture, cycles: number): string {
  const links = [...fixture.clocks, "serve", "cycle", "limit", "attention", "stopped"];
  const turn = "begin serve = 1; #SETTLE serve = 0; #SETTLE; end";
  return timedModule(TESTBENCH, "Runs the clocks, and holds them while the host has a turn.", [
    ...fixture.ticking(),
    "reg serve = 0;",
    "reg [63:0] limit;",
    "wire attention, stopped;",
    wrap(`${HOST} host (${links.join(", ")});`),
    `task turn; ${turn} endtask`,
    "",
    ...block("initial", [
      `if (!$value$plusargs("cycles=%d", limit)) limit = 64'd${cycles};`,
      "#SETTLE turn;",
      ...block("while (!stopped)", ["tick;", "if (attention) turn;"]),
      "turn;",
      ...FINISH,
    ]),
  ]);
}

function bytesOf(input: string | Uint8Array = ""): Uint8Array {
  return typeof input === "string" ? new TextEncoder().encode(input) : input;
}

/** The design alone, with a program in its memories. */
export function writeLoadedDesign(target: Target, { program, delays }: ProgramOptions): string {
  const contents = loadedContents(recordHost(target, { program, input: bytesOf(), cycles: 0 }));
  return exportModules(target.netlist, { delays, contents }).text;
}

/** The design, its probes and a test bench. The program prints to standard output, and a summary goes to standard error. */
export function programBench(target: Target, options: ProgramOptions): { text: string; fixture: Fixture } {
  const { program, delays, cycles = DEFAULT_CYCLES } = options;
  const input = bytesOf(options.input);
  const log = recordHost(target, { program, input, cycles });
  const exported = exportModules(target.netlist, { delays, contents: loadedContents(log), probes: true });
  const fixture = new Fixture(exported);
  return {
    fixture,
    text: [exported.text, new Host(fixture, log, log.input).text(), driver(fixture, cycles)].join("\n"),
  };
}
