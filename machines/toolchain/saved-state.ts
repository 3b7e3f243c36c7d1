// A computer's whole state at the end of a cycle, as JSON that either engine can go on from.
import { formatLogic, known, type Logic, ones } from "../../compiler/logic.ts";
import type { Netlist } from "../../compiler/netlist.ts";
import { type Nets, netRange } from "../../compiler/nets.ts";
import { fail } from "../../hdl/diagnostics.ts";
import type { Source } from "../../hdl/source.ts";
import type { Computer } from "./computer.ts";
import { filledWords } from "./reports.ts";
import { nameOf } from "./target.ts";

const FORMAT = "latchwork-state";
const VERSION = 1;

/** The inputs, flip-flops and latches, by name. */
function holdersOf(netlist: Netlist): Map<string, Nets> {
  const { cells } = netlist;
  const holders = new Map(netlist.inputs.map(({ name, nets }) => [name, nets]));
  for (let cell = 0; cell < cells.count; cell++) {
    if (cells.kind(cell) !== "dff" && cells.kind(cell) !== "latch") continue;
    const name = netlist.cellName(cell);
    holders.set(
      holders.has(name) ? `${name}#${cell}` : name,
      netRange(cells.outputs.data[cell], cells.widths.data[cell]),
    );
  }
  return holders;
}

function textOfBytes(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
}

export function saveState(computer: Computer): string {
  const { netlist, simulator, console, stop } = computer;
  const holders = Array.from(holdersOf(netlist), ([name, nets]) => [
    name,
    formatLogic(simulator.peek(nets), nets.length),
  ]);
  const memories = netlist.memories.map(({ name, type }, memory) => {
    const words = filledWords(computer, memory).map((at) => [
      at,
      formatLogic(simulator.readWord(memory, at), type.width),
    ]);
    return [name, Object.fromEntries(words)];
  });
  const state = {
    format: FORMAT,
    version: VERSION,
    design: nameOf(computer.target),
    cycles: computer.cycles,
    time: simulator.time,
    stop: stop?.reason === "halt" || stop?.reason === "input" ? stop.reason : null,
    holders: Object.fromEntries(holders),
    memories: Object.fromEntries(memories),
    host: Object.fromEntries(Array.from(computer.host, ([name, value]) => [name, String(value)])),
    console: { output: textOfBytes(console.output), input: textOfBytes(console.unread), closed: console.closed },
  };
  return `${JSON.stringify(state, null, 2)}\n`;
}

function logicOf(text: unknown, width: number): Logic | undefined {
  if (typeof text !== "string" || !/^(0x[\da-f]+|0b[01xz]+|[01xz])$/.test(text)) return undefined;
  const digits = text.replace(/^0b/, "");
  const plane = (set: RegExp): bigint => BigInt(`0b${Array.from(digits, (digit) => Number(set.test(digit))).join("")}`);
  const logic = /^0x./.test(text) ? known(BigInt(text)) : { value: plane(/[1x]/), unknown: plane(/[xz]/) };
  return (logic.value | logic.unknown) <= ones(width) ? logic : undefined;
}

/** Checks the whole file before it changes anything. */
export function loadState(computer: Computer, { path, text }: Source): void {
  const { netlist, simulator, console } = computer;
  const design = nameOf(computer.target);
  function refuse(cause: string, help = "name a file that the debugger's `save` wrote"): never {
    return fail("bad-state", undefined, `cannot restore ${path}: ${cause}`, help);
  }
  const damaged = (what: string): never => refuse(`its \`${what}\` is missing or damaged`);
  const differs = (what: string): never =>
    refuse(
      `it does not agree with this design about \`${what}\``,
      "use the design and the options that it was saved with",
    );
  const fields = (value: unknown, what: string): Map<string, unknown> =>
    typeof value === "object" && value !== null ? new Map(Object.entries(value)) : damaged(what);
  const count = (value: unknown, what: string): number =>
    typeof value === "number" && Number.isSafeInteger(value) && value >= 0 ? value : damaged(what);
  const bytes = (value: unknown): Uint8Array =>
    typeof value === "string" ? Uint8Array.from(value, (character) => character.charCodeAt(0)) : damaged("console");
  function agree(saved: Map<string, unknown>, names: readonly string[]): void {
    const own = new Set(names);
    const odd = names.find((name) => !saved.has(name)) ?? [...saved.keys()].find((name) => !own.has(name));
    if (odd !== undefined) differs(odd);
  }

  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch {
    refuse("it is not JSON");
  }
  const state = fields(parsed, "format");
  if (state.get("format") !== FORMAT) refuse("it is not a saved state");
  if (count(state.get("version"), "version") !== VERSION)
    refuse(`it has version ${state.get("version")}, not ${VERSION}`, "restore it with the Latchwork that saved it");
  if (state.get("design") !== design) refuse(`it is not a state of ${design}`, "debug the design that it names");

  const [holders, values] = [holdersOf(netlist), fields(state.get("holders"), "holders")];
  agree(values, [...holders.keys()]);
  const pokes = Array.from(
    holders,
    ([name, nets]) => [nets, logicOf(values.get(name), nets.length) ?? differs(name)] as const,
  );
  const memories = fields(state.get("memories"), "memories");
  agree(
    memories,
    Array.from(netlist.memories, ({ name }) => name),
  );
  const contents = netlist.memories.map(({ name, words, type }) =>
    Array.from(fields(memories.get(name), name), ([at, word]): [number, Logic] => {
      const logic = /^\d+$/.test(at) && Number(at) < words ? logicOf(word, type.width) : undefined;
      return [Number(at), logic ?? differs(`${name}[${at}]`)];
    }),
  );
  const host = Array.from(fields(state.get("host"), "host"), ([name, value]): [string, bigint] => [
    name,
    typeof value === "string" && /^-?\d+$/.test(value) ? BigInt(value) : damaged("host"),
  ]);
  const streams = fields(state.get("console"), "console");
  const [output, unread] = [bytes(streams.get("output")), bytes(streams.get("input"))];
  const [cycles, time] = [count(state.get("cycles"), "cycles"), count(state.get("time"), "time")];

  const fitted = (logic: Logic): Logic => (simulator.engine === "cycle" ? known(logic.value & ~logic.unknown) : logic);
  simulator.resumeAt(cycles + computer.resetCycles, time, () => {
    for (const [nets, logic] of pokes) simulator.poke(nets, fitted(logic));
    for (const [memory, words] of contents.entries()) {
      for (const at of [...simulator.usedWords(memory)]) simulator.writeWord(memory, at, known(0n));
      for (const [at, logic] of words) simulator.writeWord(memory, at, fitted(logic));
    }
  });
  console.restore({ printed: { bytes: output, end: output.length }, unread, closed: streams.get("closed") === true });
  computer.host = new Map(host);
  computer.resume(state.get("stop") === "input");
  if (state.get("stop") === "halt") computer.halt();
}
