// An operating system as the host sees it: what to burn, where the ports are, and what programs may name.
import { upperHex } from "../../compiler/logic.ts";
import { fail } from "../../hdl/diagnostics.ts";
import { lineSpan, type Source } from "../../hdl/source.ts";
import { assemble } from "../toolchain/assembler.ts";
import type { Computer } from "../toolchain/computer.ts";
import type { Phrase } from "../toolchain/phrase.ts";
import type { Program, ProgramSymbol } from "../toolchain/program.ts";
import { optionSource } from "../toolchain/setup.ts";
import type { Target } from "../toolchain/target.ts";
import type { Piece } from "./assembler/layout.ts";
import { bytesOf } from "./assembler/object-file.ts";
import type { Edition } from "./assembler/operands.ts";
import { type Exports, isSystem, Pass } from "./assembler/pass.ts";

/** The words of the hardware's `map` memory, in order. */
const MAP = ["romStart", "romEnd", "charIn", "charOut", "powerOff"] as const;

type AddressMap = Partial<Record<(typeof MAP)[number], number>>;

export interface System extends Exports {
  readonly program: Program;
  readonly map: AddressMap;
  /** The lowest address that it takes, its RAM included. */
  readonly start: number;
}

export const SYSTEM_STACK_VECTOR: Readonly<Record<Edition, number>> = { 8: 0xfffa, 9: 0xfff6, 10: 0xfffb };
const FIRST_VECTOR: Readonly<Record<Edition, number>> = { 8: 0xfff8, 9: 0xfff4, 10: 0xfff7 };
const PEP9_PORT_VECTORS = { charIn: 0xfff8, charOut: 0xfffa };

/** Without the sections that make no object code. */
function assembleSystem(source: Source, target: Target, edition: Edition): [Program, Pass] {
  let pass = new Pass(edition, target, []);
  const syntax = (): Pass["syntax"] => {
    pass = new Pass(edition, target, [source], undefined, pass);
    return pass.syntax;
  };
  const program = assemble(source, { ...target, dialect: { syntax } });
  const bytes = bytesOf(program);
  const segments = pass.layout.pieces
    .filter(({ section, size }) => size > 0 && !section.blank)
    .map(({ start, size }) => ({
      space: "program",
      address: start,
      units: Array.from({ length: size }, (_, i) => bytes.get(start + i) ?? 0n),
    }));
  return [{ ...program, segments }, pass];
}

function romOf(pieces: readonly Piece[], source: Source): AddressMap {
  const fixed = pieces.filter(({ section }) => !section.writable);
  if (fixed.length === 0) return { romStart: 0xffff, romEnd: 0 };
  const romStart = fixed.reduce((least, { start }) => Math.min(least, start), 0xffff);
  const romEnd = fixed.reduce((most, { start, size }) => Math.max(most, start + size - 1), 0);
  const inside = pieces.find(({ section, start }) => section.writable && romStart < start && start < romEnd);
  if (!inside) return { romStart, romEnd };
  const message = `the writable section "${inside.section.name}" lies between read-only ones`;
  return fail("bad-system", lineSpan(source, 1), message, "the machine has one ROM, so put those side by side");
}

function declaredPorts({ declared }: Pass, addressOf: (name: Phrase) => number): AddressMap {
  const only = ([port, second]: readonly Phrase[]): number | undefined => {
    const help = "the machine has one input, one output, and an output named pwrOff";
    if (second) fail("bad-system", second.span, `there is no device for \`${second.text}\``, help);
    return port && addressOf(port);
  };
  return {
    charIn: only(declared.input),
    charOut: only(declared.output.filter(({ text }) => text !== "pwrOff")),
    powerOff: only(declared.output.filter(({ text }) => text === "pwrOff")),
  };
}

export function readSystem(source: Source, target: Target, edition: Edition): System {
  if (!isSystem(source, edition, target.files)) {
    const help = edition === 10 ? "one declares its ports with .INPUT and .OUTPUT" : "one has a line `.BURN 0xFFFF`";
    fail("bad-system", lineSpan(source, 1), `this is not an operating system for Pep/${edition}`, help);
  }
  const [program, pass] = assembleSystem(source, target, edition);
  const pieces = pass.layout.pieces.filter(({ size }) => size > 0);
  const [bytes, first] = [bytesOf(program), FIRST_VECTOR[edition]];
  if (![first, SYSTEM_STACK_VECTOR[edition] + 1].every((address) => bytes.has(address))) {
    const help = edition === 10 ? "place them with .ORG" : "end it with them, and write `.BURN 0xFFFF`";
    const span = pass.layout.burn?.span ?? lineSpan(source, 1);
    fail("bad-system", span, `the system does not fill the vectors from ${upperHex(first, 16)} on`, help);
  }
  const symbolOf = ({ text }: Phrase): ProgramSymbol => ({
    name: text,
    value: program.symbols.find(({ name }) => name === text)?.value ?? 0n,
  });
  const vectors = Object.entries(edition === 9 ? PEP9_PORT_VECTORS : {}).map(([name, at]) => ({
    name,
    value: ((bytes.get(at) ?? 0n) << 8n) | (bytes.get(at + 1) ?? 0n),
  }));
  return {
    program,
    start: pieces.reduce((least, { start }) => Math.min(least, start), 0xffff),
    map: {
      ...romOf(pieces, source),
      ...declaredPorts(pass, (name) => Number(symbolOf(name).value)),
      ...Object.fromEntries(vectors.map(({ name, value }) => [name, Number(value)])),
    },
    symbols: [...vectors, ...[...pass.declared.export, ...pass.declared.scall].map(symbolOf)],
    calls: pass.declared.scall.map(({ text }) => text),
  };
}

const systems = new WeakMap<Target, System | undefined>();

/** The one that `--os` names, or else the machine's own. */
export function systemOf(target: Target, edition: Edition): System | undefined {
  if (!systems.has(target)) {
    const source = optionSource(target, "os");
    systems.set(target, source && readSystem(source, target, edition));
  }
  return systems.get(target);
}

export function installSystem(computer: Computer, { program: own, map, start }: System): void {
  const { program, target } = computer;
  if (program?.segments.some(({ address, units }) => address + units.length > start)) {
    const message = `${program.path} reaches into the operating system, which starts at ${upperHex(start, 16)}`;
    fail("overlap", undefined, message, "shorten it; or, if it is itself a system, name it with --os");
  }
  // A word of the memory may be wider than a piece's edge, so the bytes go in one by one.
  for (const [address, byte] of bytesOf(own)) computer.writeUnit(address, byte);
  if (target.memory.regionsOf("map").length === 0) return;
  for (const [i, name] of MAP.entries()) if (map[name] !== undefined) computer.writeUnit(i, BigInt(map[name]), "map");
}
