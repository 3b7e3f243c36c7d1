// The world outside a computer's pins: what it prints and reads, the host's services, and its errors and halt.
import { known, ones } from "../../compiler/logic.ts";
import { fail } from "../../hdl/diagnostics.ts";
import type { Computer } from "./computer.ts";
import { microLinesOf } from "./microcode.ts";
import type { Tap } from "./wiring.ts";

export class Outside {
  /** The services that the last cycle asked for and that have not run yet. */
  owed: readonly Tap[] = [];

  constructor(private readonly computer: Computer) {}

  /** The host's turn, at the end of a cycle. */
  attend(): void {
    const { computer } = this;
    const { attention, outputs, inputs, services, errors, halt } = computer.wiring;
    if (!computer.number(attention)) return;
    for (const { nets, with: options, format, label, entry } of outputs) {
      if (!computer.number(options.when)) continue;
      const value = computer.value(nets);
      if (value === undefined)
        fail(
          "unknown-value",
          entry.span,
          `the output \`${label}\` has unknown bits`,
          "`latchwork why` finds their source",
        );
      computer.console.print(format(value, nets.length));
    }
    for (const { with: options } of inputs) {
      if (!computer.number(options.taken)) continue;
      if (computer.console.take(1).length === 0 && !options.ready) this.readPastEnd();
      this.offerInput();
    }
    const error = errors.find(({ nets }) => computer.number(nets));
    if (error?.with.microcode) this.raiseInMicrocode(error.label, computer.number(error.with.microcode));
    if (error) computer.raise(error.label, computer.number(error.with.at));
    if (services.length > 0) this.owed = services.filter(({ nets }) => computer.number(nets));
    if (halt && computer.number(halt)) computer.halt();
    this.serve();
  }

  /** The part of the host's turn that may have to wait for input. */
  serve(): void {
    const { computer } = this;
    const { console, wiring, target } = computer;
    for (; this.owed.length > 0; this.owed = this.owed.slice(1)) {
      const { unread } = console;
      const answer = target.dialect.services?.[this.owed[0].label](computer);
      // The service may have taken the byte that an `input` was holding out.
      if (console.unread !== unread) this.offerInput();
      if (answer !== "wait") continue;
      if (console.closed) this.readPastEnd(true);
      computer.stop = { reason: "input" };
      return;
    }
    if (computer.stop || !wiring.inputs.some((input) => input.with.wanted && computer.number(input.with.wanted)))
      return;
    if (console.unread.length > 0) return;
    if (console.closed) this.readPastEnd();
    else computer.stop = { reason: "input" };
  }

  private readPastEnd(always = false): void {
    const { computer } = this;
    if (computer.target.dialect.endOfInput !== undefined && !always) return;
    const help = "give it more input, on standard input or with --input FILE";
    fail("end-of-input", undefined, "the program reads past the end of its input", help);
  }

  offerInput(): void {
    const { computer } = this;
    const { console, target, wiring } = computer;
    const byte = console.unread.at(0) ?? (console.closed ? target.dialect.endOfInput : undefined);
    for (const { nets, with: options } of wiring.inputs) {
      computer.simulator.poke(nets, known(BigInt(byte ?? 0) & ones(nets.length)));
      if (options.ready) computer.simulator.poke(options.ready, known(byte === undefined ? 0n : 1n));
    }
  }

  receive(data: string | Uint8Array, last: boolean): void {
    const { computer } = this;
    const { console, target } = computer;
    console.supply(data);
    if (last && !console.closed) console.supply(target.dialect.lastInput ?? "");
    console.closed ||= last;
  }

  private raiseInMicrocode(message: string, address: number | undefined): never {
    const { computer } = this;
    const line = microLinesOf(computer.target, computer.program).find((one) => one.address === address);
    const help = "check this microinstruction and those just before it; `latchwork view` steps through them";
    const where = address === undefined ? "" : `, at microaddress ${address}`;
    return fail("microcode-error", line?.span, `${message}${where}, in cycle ${computer.cycles}`, help);
  }
}
