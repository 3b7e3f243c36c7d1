// The host's side of `trap`. R14 points to the arguments, and the result goes in R1.
import { readBytes } from "../../../hdl/files.ts";
import type { Computer } from "../../toolchain/computer.ts";
import type { Service } from "../../toolchain/dialect.ts";
import { type Arguments, printf } from "./printf.ts";

const NEWLINE = 10;
const FAILED = -1;
const FIRST_FILE = 3;
const MOST_OPEN = 16;

/** One trap's view of memory. Each argument is taken once, in order. */
class Call implements Arguments {
  readonly computer: Computer;
  private next: number;

  constructor(computer: Computer) {
    this.computer = computer;
    this.next = Number(computer.readRegister("r14").value);
  }

  private checked(address: number): number {
    const { computer } = this;
    if (computer.target.memory.find("data", address)) return address;
    return computer.raise(`there is no memory at 0x${address.toString(16)} for the trap`, computer.retired?.pc);
  }

  /** Without `length`, up to a zero. */
  load(address: number, length?: number): Uint8Array {
    const bytes: number[] = [];
    while (bytes.length !== length) {
      const byte = Number(this.computer.readUnit(this.checked(address + bytes.length)));
      if (byte === 0 && length === undefined) break;
      bytes.push(byte);
    }
    return Uint8Array.from(bytes);
  }

  store(address: number, bytes: Uint8Array): number {
    for (const [i, byte] of bytes.entries()) this.computer.writeUnit(this.checked(address + i), BigInt(byte));
    return bytes.length;
  }

  private take(length: number): DataView {
    this.next += length;
    return new DataView(this.load(this.next - length, length).buffer);
  }

  word(): number {
    return this.take(4).getUint32(0);
  }

  double(): bigint {
    return this.take(8).getBigUint64(0);
  }

  string(): string {
    return Array.from(this.load(this.word()), (byte) => String.fromCharCode(byte)).join("");
  }
}

function namedFiles({ target }: Computer): readonly string[] {
  return target.options.file ?? [];
}

/** Only a file named with `--file` opens, by that path or its last part, and only for reading. */
function open(call: Call): number {
  const { host } = call.computer;
  const wanted = new TextDecoder().decode(call.load(call.word())).replaceAll("\\", "/");
  // To read, Unix has 0 in the low bits and DOS has 1. Both have higher bits to create, truncate or append.
  const writes = (call.word() & 0xffe) !== 0;
  const file = namedFiles(call.computer).findIndex((path) => path === wanted || path.split("/").at(-1) === wanted);
  let descriptor = FIRST_FILE;
  while (host.has(`file ${descriptor}`)) descriptor++;
  if (file < 0 || writes || descriptor >= FIRST_FILE + MOST_OPEN) return FAILED;
  host.set(`file ${descriptor}`, BigInt(file)).set(`position ${descriptor}`, 0n);
  return descriptor;
}

function close(call: Call): number {
  const descriptor = call.word();
  return descriptor < FIRST_FILE || call.computer.host.delete(`file ${descriptor}`) ? 0 : FAILED;
}

/** The console gives a line at a time. */
function read(call: Call): number | "wait" {
  const { console, host, target } = call.computer;
  const [descriptor, buffer, most] = [call.word(), call.word(), call.word()];
  if (descriptor === 0) {
    const line = console.unread.subarray(0, most).indexOf(NEWLINE) + 1;
    if (line === 0 && console.unread.length < most && !console.closed) return "wait";
    return call.store(buffer, console.take(line || most));
  }
  const path = namedFiles(call.computer)[Number(host.get(`file ${descriptor}`) ?? -1)];
  if (path === undefined) return FAILED;
  const position = Number(host.get(`position ${descriptor}`));
  const count = call.store(buffer, readBytes(target.files, path).subarray(position, position + most));
  host.set(`position ${descriptor}`, BigInt(position + count));
  return count;
}

function write(call: Call): number {
  const [descriptor, buffer, length] = [call.word(), call.word(), call.word()];
  if (descriptor !== 1 && descriptor !== 2) return FAILED;
  call.computer.console.print(call.load(buffer, length));
  return length;
}

function print(call: Call): number {
  const text = printf(call.string(), call);
  call.computer.console.print(Array.from(text, (character) => character.charCodeAt(0)));
  return text.length;
}

const CALLS: Readonly<Record<number, (call: Call) => number | "wait">> = {
  1: open,
  2: close,
  3: read,
  4: write,
  5: print,
};

/** For the cycle in which a `trap` retires, once all before it have written their results. WinDLXV ends with `trap 6`. */
export const trap: Service = (computer) => {
  const { pc, word = 0n } = computer.retired ?? {};
  const number = Number(BigInt.asUintN(26, word));
  if (number === 0 || number === 6) return void computer.halt();
  if (!(number in CALLS)) computer.raise(`trap ${number}, which is none of the traps 0 to 6,`, pc);
  const result = CALLS[number](new Call(computer));
  return result === "wait" ? result : void computer.writeRegister("r1", BigInt(result));
};
