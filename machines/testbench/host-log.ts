// What a dialect's TypeScript does to a machine, written down so that a test bench can do the same.
import { known, type Logic } from "../../compiler/logic.ts";
import type { Nets } from "../../compiler/nets.ts";
import { LatchworkError } from "../../hdl/diagnostics.ts";
import { createSimulator } from "../../runtime/simulate.ts";
import type { Simulator } from "../../runtime/simulator.ts";
import { Computer } from "../toolchain/computer.ts";
import type { Service } from "../toolchain/dialect.ts";
import type { Program } from "../toolchain/program.ts";
import type { Target } from "../toolchain/target.ts";
import type { Storage } from "../toolchain/wiring.ts";

export interface Access {
  readonly write: boolean;
  readonly place: Storage;
  readonly value: Logic;
  /** The simulator's count, which includes reset. */
  readonly cycle: number;
}

export interface ServiceCall {
  readonly label: string;
  readonly cycle: number;
  readonly accesses: readonly Access[];
  readonly printed: Uint8Array;
  /** How much of the console's input has been read afterwards. */
  readonly taken: number;
  readonly stop?: "halt" | "error";
}

export interface HostLog {
  /** As it is after the last call. */
  readonly computer: Computer;
  /** All that the console offers, with what the dialect adds. */
  readonly input: Uint8Array;
  /** Loading and reset. */
  readonly boot: ServiceCall;
  readonly calls: readonly ServiceCall[];
}

export interface HostOptions {
  readonly program?: Program;
  readonly input: Uint8Array;
  readonly cycles: number;
}

/** `simulator`, telling `note` of each look and change from outside. */
function watched(simulator: Simulator, note: (access: Access) => void): Simulator {
  const tell = (write: boolean, place: Storage, value: Logic): Logic => {
    note({ write, place, value, cycle: simulator.cycle });
    return value;
  };
  const overrides: Partial<Simulator> = {
    peek: (nets) => tell(false, { nets }, simulator.peek(nets)),
    poke: (nets, value) => simulator.poke(nets, tell(true, { nets }, value)),
    readWord: (memory, word) => tell(false, { memory, word }, simulator.readWord(memory, word)),
    writeWord: (memory, word, value) => simulator.writeWord(memory, word, tell(true, { memory, word }, value)),
    port(nets: Nets) {
      const port = simulator.port(nets);
      return {
        read(into) {
          tell(false, { nets }, simulator.peek(nets));
          return port.read(into);
        },
        write(words) {
          tell(true, { nets }, known(words.reduceRight((sum, word) => (sum << 32n) | BigInt(word), 0n)));
          port.write(words);
        },
      };
    },
  };
  return new Proxy(simulator, {
    get(target, key) {
      const member = Reflect.get(Object.hasOwn(overrides, key) ? overrides : target, key);
      return typeof member === "function" ? member.bind(target) : member;
    },
  });
}

/** A machine without services is only reset. One with them runs its whole program. */
export function recordHost(target: Target, { program, input: given, cycles }: HostOptions): HostLog {
  let accesses: Access[] | undefined = [];
  const calls: ServiceCall[] = [];
  const simulator = watched(createSimulator(target.netlist), (access) => accesses?.push(access));

  function close(label: string, { console, stop }: Computer, start: number, failed = false): ServiceCall {
    const reason = failed || stop?.reason === "input" ? "error" : stop?.reason;
    const call = { label, cycle: simulator.cycle, accesses: accesses ?? [], printed: console.outputFrom(start) };
    accesses = undefined;
    return { ...call, taken: input.length - console.unread.length, stop: reason };
  }

  const recorded =
    (label: string, service: Service): Service =>
    (computer) => {
      const start = computer.console.length;
      let failed = true;
      accesses = [];
      try {
        const result = service(computer);
        failed = result === "wait";
        return result;
      } finally {
        calls.push(close(label, computer, start, failed));
      }
    };

  const services = Object.entries(target.dialect.services ?? {}).map(([name, service]) => [
    name,
    recorded(name, service),
  ]);
  const dialect = { ...target.dialect, services: Object.fromEntries(services) };
  const computer = new Computer({ ...target, dialect }, { program, input: given, simulator });
  const input = computer.console.unread;
  if (computer.stop?.reason === "error") throw new LatchworkError(computer.stop.diagnostics);
  const boot = close("boot", computer, 0);
  if (computer.wiring.services.length > 0) computer.run(cycles);
  return { computer, input, boot, calls };
}
