// A memory with its contents and ports.
import type { Memory } from "../../design.ts";
import { type Nets, ONE, ZERO } from "../../nets.ts";
import { assign, type Placed } from "./cells.ts";
import { delay, indent, literal, range, slice, wrap } from "./text.ts";
import type { Wires } from "./wires.ts";

/** Conditions for an address that may lie past the last word. */
function inRange({ words }: Memory, address: Nets, wires: Wires): string[] {
  return 2 ** address.length > words ? [`${wires.word(address)} < ${literal(BigInt(words), address.length)}`] : [];
}

export function declareMemory(memory: Memory, name: string, contents: Memory["init"], wires: Wires): string[] {
  const { words, type, zero } = memory;
  const index = wires.names.invent(`${name}$word`);
  const loaded = [...contents].filter(([address, value]) => value !== 0n && !(zero && address === 0));
  return [
    `reg ${range(type.width)}${name} [0:${words - 1}];`,
    `integer ${index};`,
    "initial begin",
    ...indent([
      `for (${index} = 0; ${index} < ${words}; ${index} = ${index} + 1) ${name}[${index}] = ${literal(0n, type.width)};`,
      ...loaded.sort(([a], [b]) => a - b).map(([at, value]) => `${name}[${at}] = ${literal(value, type.width)};`),
    ]),
    "end",
  ];
}

export function readPort(memory: Memory, name: string, port: Placed): string {
  const [valid] = inRange(memory, port.inputs[0], port.wires);
  const word = `${name}[${port.wires.word(port.inputs[0])}]`;
  return assign(port, valid ? `${valid} ? ${word} : ${literal(0n, port.width)}` : word);
}

function writes(memory: Memory, name: string, { inputs, wires, rise }: Placed, armed?: string): string[] {
  const [address, data, , enable, lanes] = inputs;
  const size = data.length / lanes.length;
  const word = `${name}[${wires.word(address)}]`;
  return Array.from(lanes).flatMap((lane, i) => {
    if (lane === ZERO) return [];
    const conditions = [
      ...(armed ? [armed] : []),
      ...[enable[0], lane].filter((net) => net !== ONE).map((net) => wires.word([net])),
      ...inRange(memory, address, wires),
      ...(memory.zero ? [`${wires.word(address)} != 0`] : []),
    ];
    const value = wires.word(data.slice(i * size, (i + 1) * size));
    const store = `${slice(word, data.length, i * size, size)} <= ${delay(rise)}${value};`;
    return wrap(conditions.length > 0 ? `if (${conditions.join(" && ")}) ${store}` : store);
  });
}

/** Ports on one clock share a process, where the last assignment wins. */
export function writePorts(memory: Memory, name: string, ports: readonly Placed[]): string[] {
  const { event, armed } = ports[0].edge(ports[0].inputs[2][0]);
  const ordered = ports.toSorted((a, b) => (a.attributes.priority ?? 0) - (b.attributes.priority ?? 0));
  return [`always @(${event}) begin`, ...indent(ordered.flatMap((port) => writes(memory, name, port, armed))), "end"];
}
