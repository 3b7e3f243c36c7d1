// What the debugger's commands share: the debugger, the terminal, and how a pause is told.
import { formatTime } from "../../compiler/timing/time.ts";
import { fail, formatDiagnostic } from "../../hdl/diagnostics.ts";
import { type Computer, DEFAULT_LIMIT } from "../../machines/toolchain/computer.ts";
import type { Debugger, Pause } from "../../machines/toolchain/debugger.ts";
import { Listing, type ListingLine } from "../../machines/toolchain/listing.ts";
import { counted, grouped, statesText } from "../../machines/toolchain/notation.ts";
import type { Phrase } from "../../machines/toolchain/phrase.ts";
import { Trace } from "../../machines/toolchain/trace.ts";
import { runInSlices } from "../progress.ts";
import { progressOf } from "../run-summary.ts";
import type { Terminal } from "../terminal.ts";
import { Transcript } from "../transcript.ts";

export interface DebugCommand {
  /** The first is the one that help shows. */
  readonly names: readonly string[];
  readonly operands?: string;
  readonly about: string;
  run(session: Session, operands: Phrase): void | Promise<void>;
}

const REMARKS: Partial<Record<Pause["reason"], string>> = {
  halt: "the program has halted",
  input: "the program waits for input; give it some with `input TEXT`",
  start: "this is the start",
  quiet: "nothing more happens",
};

export class Session {
  readonly debugger: Debugger;
  readonly computer: Computer;
  readonly terminal: Terminal;
  /** The ids of the lab's two breakpoints. */
  readonly slots = new Map<number, number>();
  /** How many cycles the lab's `rn` runs. */
  burst = 1;
  /** The scripts that are running, the outermost first. */
  readonly scripts: string[] = [];
  done = false;
  private readonly transcript = new Transcript();
  /** How many bytes of the program's output have been shown. */
  private shown = 0;

  constructor(subject: Debugger, terminal: Terminal) {
    this.debugger = subject;
    this.computer = subject.computer;
    this.terminal = terminal;
  }

  print(text: string): void {
    this.collect();
    this.transcript.addLines(text);
    this.transcript.flush((bytes) => this.terminal.out(bytes));
  }

  /** Takes what the program has printed since last time. What was rewound shows again when it is printed again. */
  private collect(): void {
    const { console } = this.computer;
    if (console.length > this.shown) this.transcript.add(console.outputFrom(this.shown));
    this.shown = console.length;
  }

  flush(): void {
    this.print("");
  }

  /** An expression's value, as a count from 0 up. */
  count(operand: Phrase, otherwise?: number): number {
    if (operand.text === "" && otherwise !== undefined) return otherwise;
    const value = this.debugger.inspection.value(operand, { symbolsFirst: true });
    if (value >= 0n && value <= Number.MAX_SAFE_INTEGER) return Number(value);
    return fail("out-of-range", operand.span, `${value} is out of range`, "give a number from 0 up");
  }

  listingText(lines: readonly ListingLine[]): string {
    const { currentAddress, breakpoints } = this.debugger;
    const marked = new Set(breakpoints.all.map(({ address }) => address));
    const widest = lines.reduce((most, { label = "" }) => Math.max(most, label.length + 1), 0);
    const rows = lines.map(({ address, bits, text, label, line }) => {
      const marks = (marked.has(address) ? "*" : " ") + (address === currentAddress ? ">" : " ");
      const place = `${String(line ?? "").padStart(4)}  ${this.computer.target.memory.formatAddress(address)}`;
      return `${marks} ${place}  ${bits}  ${(label ? `${label}:` : "").padEnd(widest)} ${text}\n`;
    });
    return rows.join("");
  }

  /** The moment, the state, and the instruction that is under way or next. */
  where(): void {
    const { computer, debugger: subject } = this;
    const { simulator, target, wiring } = computer;
    const cycle = simulator.betweenCycles
      ? `cycle ${grouped(computer.cycles)}`
      : `in cycle ${grouped(computer.cycles + 1)}`;
    const state = statesText(computer);
    const timed = simulator.engine === "event" || !simulator.betweenCycles || !subject.clocked;
    const facts = [subject.clocked && cycle, timed && formatTime(simulator.time), state && `state ${state}`];
    this.print(facts.filter(Boolean).join(", "));
    const address = subject.currentAddress;
    if (!target.isa) return;
    const listing = new Listing(computer);
    if (address !== undefined) this.print(this.listingText(listing.from(address, 1)));
    for (const { label, nets, with: options } of wiring.stages) {
      const at = computer.number(nets) ? computer.number(options.pc) : undefined;
      if (options.pc) this.print(`   ${label}: ${at === undefined ? "-" : (listing.from(at, 1).at(0)?.text ?? "?")}`);
    }
  }

  report({ reason, breakpoint, change }: Pause): void {
    const { stop } = this.computer;
    if (reason === "error" && stop?.reason === "error") this.print(stop.diagnostics.map(formatDiagnostic).join("\n"));
    if (breakpoint)
      this.print(`breakpoint ${breakpoint.id}: ${breakpoint.text}${change ? `: ${change.join(" -> ")}` : ""}`);
    this.print(REMARKS[reason] ?? "");
    this.where();
  }

  /** Makes `total` units of a move in slices, so that Ctrl-C can stop it. Without `total`, up to the default limit. */
  async move(slice: (amount: number) => Pause, total?: number, { trace = false } = {}): Promise<void> {
    const { computer, terminal, debugger: subject } = this;
    const most = total ?? DEFAULT_LIMIT[computer.simulator.engine];
    let [left, pause] = [most, { reason: "done" } as Pause];
    const tracer = trace ? new Trace(computer) : undefined;
    if (tracer)
      subject.onCycle = () => {
        const traced = tracer.cycle();
        if (traced) this.transcript.addLines(tracer.line(traced));
        this.collect();
      };
    const status = terminal.exitCode;
    const finished = await runInSlices(terminal, {
      advance(amount) {
        pause = slice(Math.min(amount, left));
        left -= Math.min(amount, left);
        return pause.reason === "done" && left > 0;
      },
      describe: () => progressOf(computer),
      flush: () => this.flush(),
    }).finally(() => {
      subject.onCycle = undefined;
    });
    // Ctrl-C ends the move, not the debugger.
    terminal.exitCode = status;
    if (!finished) this.print("interrupted");
    else if (total === undefined && pause.reason === "done") this.print(`paused after ${counted(most, "cycle")}`);
    this.report(pause);
  }
}
