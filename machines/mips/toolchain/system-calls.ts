// The host's side of `syscall`: SPIM's calls, MARS's commonest, and enough of Linux's for a C program without a library.
import type { Computer } from "../../toolchain/computer.ts";
import type { Service } from "../../toolchain/dialect.ts";
import { layoutOf } from "./layout.ts";
import { DATA_END } from "./syntax.ts";

const [V0, A0, A1, A2, A3] = ["r2", "r4", "r5", "r6", "r7"];
const NEWLINE = 10;

export function unsignedOf(computer: Computer, register: string): number {
  return Number(computer.readRegister(register).value);
}

function refuse(computer: Computer, message: string): never {
  return computer.raise(message, computer.retired?.pc);
}

function checked(computer: Computer, address: number): number {
  if (computer.target.memory.find("data", address)) return address;
  return refuse(computer, `there is no memory at 0x${address.toString(16)} for the system call`);
}

function store(computer: Computer, address: number, bytes: Iterable<number>): void {
  let at = address;
  for (const byte of bytes) computer.writeUnit(checked(computer, at++), BigInt(byte));
}

/** Without `length`, up to a zero. */
function load(computer: Computer, address: number, length?: number): number[] {
  const bytes: number[] = [];
  while (bytes.length !== length) {
    const byte = Number(computer.readUnit(checked(computer, address + bytes.length)));
    if (byte === 0 && length === undefined) break;
    bytes.push(byte);
  }
  return bytes;
}

/** Gives `use` up to `most` bytes of a line, once they have come. At the input's end there are none, as in SPIM. */
export function readLine(computer: Computer, most: number, use: (line: Uint8Array) => void): "wait" | undefined {
  const { console } = computer;
  const end = console.unread.subarray(0, most).indexOf(NEWLINE) + 1;
  if (end === 0 && console.unread.length < most && !console.closed) return "wait";
  use(console.take(end || most));
  return undefined;
}

const act =
  (action: (computer: Computer, a0: number) => void): Service =>
  (computer) => {
    action(computer, unsignedOf(computer, A0));
    return undefined;
  };
const print = (text: (a0: number) => string | number[]): Service => act(({ console }, a0) => console.print(text(a0)));
const answer = (computer: Computer, value: number): void => computer.writeRegister(V0, BigInt(value));

function sbrk(computer: Computer, amount: number): void {
  const { host, program, target } = computer;
  const dataEnd = Number(program?.symbols.find(({ name }) => name === DATA_END)?.value ?? 0);
  const start = Number(host.get("heap") ?? Math.max(layoutOf(target).heap, Math.ceil(dataEnd / 8) * 8));
  const end = start + Math.ceil(amount / 4) * 4;
  if (target.memory.find("data", end - 1) !== target.memory.find("data", layoutOf(target).heap))
    refuse(computer, `the heap cannot grow by ${amount | 0} bytes (DATA_SIZE limits it)`);
  host.set("heap", BigInt(end));
  answer(computer, start);
}

/** The same numbers in every run, unless the program gives another seed. */
function random({ host }: Computer): bigint {
  host.set("random", BigInt.asUintN(64, (host.get("random") ?? 0n) * 6364136223846793005n + 1442695040888963407n));
  return (host.get("random") ?? 0n) >> 32n;
}

/** The only files are the console's: 0, 1 and 2. */
const readFile: Service = (computer) => {
  const [file, address, most] = [A0, A1, A2].map((name) => unsignedOf(computer, name));
  if (file !== 0) return void answer(computer, -1);
  return readLine(computer, most, (line) => {
    store(computer, address, line);
    answer(computer, line.length);
  });
};

const writeFile = act((computer, file) => {
  const bytes = load(computer, unsignedOf(computer, A1), unsignedOf(computer, A2));
  if (file === 1 || file === 2) computer.console.print(bytes);
  answer(computer, file === 1 || file === 2 ? bytes.length : -1);
});

/** Linux tells of success by a 0 in $a3. */
const linux =
  (call: Service): Service =>
  (computer) =>
    call(computer) ?? void computer.writeRegister(A3, 0n);

const exit = act((computer, status) => computer.halt(status & 255));

/** By the number in $v0. */
export const SYSTEM_CALLS: Readonly<Record<number, Service>> = {
  1: print((a0) => String(a0 | 0)),
  4: act((computer, a0) => computer.console.print(load(computer, a0))),
  5: (computer) =>
    readLine(computer, 255, (line) =>
      computer.writeRegister(V0, BigInt(/^\s*([-+]?\d+)/.exec(String.fromCharCode(...line))?.[1] ?? 0)),
    ),
  8: (computer) => {
    const [address, size] = [unsignedOf(computer, A0), unsignedOf(computer, A1) | 0];
    return size < 1 ? undefined : readLine(computer, size - 1, (line) => store(computer, address, [...line, 0]));
  },
  9: act(sbrk),
  10: act((computer) => computer.halt()),
  11: print((a0) => [a0 & 255]),
  12: (computer) => readLine(computer, 1, (line) => answer(computer, line.at(0) ?? NEWLINE)),
  13: act((computer) => answer(computer, -1)),
  14: readFile,
  15: writeFile,
  16: act(() => undefined),
  17: exit,
  // The time is the count of cycles, and sleeping takes none.
  30: act((computer) => {
    computer.writeRegister(A0, BigInt(computer.cycles));
    computer.writeRegister(A1, BigInt(computer.cycles) >> 32n);
  }),
  32: act(() => undefined),
  34: print((a0) => `0x${a0.toString(16).padStart(8, "0")}`),
  35: print((a0) => a0.toString(2).padStart(32, "0")),
  36: print(String),
  40: act((computer) => computer.host.set("random", BigInt(unsignedOf(computer, A1)))),
  41: act((computer) => computer.writeRegister(A0, random(computer))),
  42: act((computer) => computer.writeRegister(A0, (random(computer) * BigInt(unsignedOf(computer, A1))) >> 32n)),
  4001: exit,
  4003: linux(readFile),
  4004: linux(writeFile),
  4246: exit,
};

export function systemCall(calls: Readonly<Record<number, Service>>): Service {
  return (computer) => {
    const number = unsignedOf(computer, V0);
    if (Object.hasOwn(calls, number)) return calls[number](computer);
    const isReal = [2, 3, 6, 7].includes(number);
    return refuse(
      computer,
      `system call ${number | 0} ${isReal ? "needs floating point (use mips-fp)" : "is unknown"}`,
    );
  };
}
