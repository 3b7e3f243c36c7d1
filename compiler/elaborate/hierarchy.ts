// Shows a finished design to expressions, so that a `machine` or a test can name any wire by its path.
import type { Definition, Memory, Signal } from "../design.ts";
import type { InstanceValue, Value } from "./values.ts";

export interface Onlooker {
  signal(path: string, signal: Signal): Value;
  memory(path: string, memory: Memory): Value;
}

export function viewOf(definition: Definition, onlooker: Onlooker, prefix = ""): InstanceValue {
  const { signals, instances, memories } = definition;
  const all = (): string[] => [...signals.keys(), ...[...instances, ...memories].map(({ name }) => name)];

  function member(name: string): Value | undefined {
    const path = prefix + name;
    const signal = signals.get(name);
    const instance = instances.find((one) => one.name === name);
    if (instance) {
      const view = viewOf(instance.definition, onlooker, `${path}.`);
      return signal ? { ...view, only: () => onlooker.signal(path, signal) } : view;
    }
    if (signal) return onlooker.signal(path, signal);
    const memory = memories.find((one) => one.name === name);
    if (memory) return onlooker.memory(path, memory);
    const inside = all().filter((one) => one.startsWith(`${name}[`));
    if (inside.length === 0) return undefined;
    const indices = new Set(inside.map((one) => Number.parseInt(one.slice(name.length + 1), 10)));
    return {
      kind: "family",
      name: path,
      at: (i) => member(`${name}[${i}]`),
      indices: () => [...indices].sort((a, b) => a - b),
    };
  }

  const names = (): string[] => [...new Set(all().map((name) => name.replace(/[[$.].*/, "")))];
  return { kind: "instance", module: definition.name, path: prefix.slice(0, -1), member, names };
}
