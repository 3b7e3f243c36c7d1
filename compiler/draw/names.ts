// From nets back to the words that the source names.
import type { Definition, Signal } from "../design.ts";
import { formatLogic } from "../logic.ts";
import { constantOf, FIRST_NET, type Nets, ZERO } from "../nets.ts";
import { bits, fieldsOf, memberName, type Type } from "../types.ts";

export function sameNets(a: Nets, b: Nets): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

export function isConstant(nets: Nets): boolean {
  return nets.every((net) => net < FIRST_NET);
}

export function constantText(nets: Nets, type?: Type): string {
  const logic = constantOf(nets);
  if (!logic) return "";
  if (nets[0] > 1 && nets.every((net) => net === nets[0])) return "zx"[nets[0] - 2];
  if (logic.unknown) return formatLogic(logic, nets.length);
  return (type && memberName(type, logic.value)) ?? (logic.value < 256n ? `${logic.value}` : formatLogic(logic, 2));
}

/** The steps from a word to a run of its bits, as `Netlist.find` reads them, and the type there. */
export function stepsTo(whole: Type, offset: number, width: number): { steps: string; type: Type } {
  if (width === whole.width) return { steps: "", type: whole };
  const fields = fieldsOf(whole).filter((one) => one.offset <= offset && offset + width <= one.offset + one.type.width);
  const field = whole.kind === "isa" ? fields.find((one) => one.type.width === width) : fields[0];
  if (field) {
    const { steps, type } = stepsTo(field.type, offset - field.offset, width);
    return { steps: `.${field.name}${steps}`, type };
  }
  if (whole.kind === "array") {
    const size = whole.element.width;
    const [first, last] = [Math.floor(offset / size), Math.floor((offset + width - 1) / size)];
    if (first < last) return { steps: `[${last}:${first}]`, type: bits(width) };
    const { steps, type } = stepsTo(whole.element, offset - first * size, width);
    return { steps: `[${first}]${steps}`, type };
  }
  return { steps: width === 1 ? `[${offset}]` : `[${offset + width - 1}:${offset}]`, type: bits(width) };
}

/** How some nets are wired from one word. `steps` is there when they are a plain slice of it. */
export interface Slice {
  readonly steps?: string;
  readonly type: Type;
  /** Writes it, given the word's name. */
  text(name: string): string;
}

function joined(name: string, steps: string): string {
  return name === "" ? steps.replace(/^\./, "") : name + steps;
}

/** `bitOf` gives a net's position in `whole`. */
export function sliceOf(whole: Type, nets: Nets, bitOf: (net: number) => number): Slice {
  const runs: number[][] = [];
  for (const net of nets) {
    const run = runs.at(-1);
    const last = run?.at(-1) ?? -1;
    const copies = run !== undefined && net === run[0] && net === last;
    const counts = last >= FIRST_NET && net >= FIRST_NET && bitOf(net) === bitOf(last) + 1 && run?.[1] !== run?.[0];
    if (run && (copies || counts || (net < FIRST_NET && last < FIRST_NET))) run.push(net);
    else runs.push([net]);
  }
  const isCopies = (run: number[]): boolean => run.length > 1 && run[0] === run[1];
  const stepsOf = (run: number[]) => stepsTo(whole, bitOf(run[0]), isCopies(run) ? 1 : run.length);
  const [low, high] = runs;
  if (runs.length === 1 && !isCopies(low)) {
    const { steps, type } = stepsOf(low);
    return { steps, type, text: (name) => joined(name, steps) };
  }
  const runText = (run: number[], name: string): string => {
    if (run[0] < FIRST_NET) return constantText(run);
    return `${joined(name, stepsOf(run).steps)}${isCopies(run) ? ` ×${run.length}` : ""}`.trim() || "…";
  };
  const widened = runs.length === 2 && low[0] >= FIRST_NET && !isCopies(low);
  const text = (name: string): string => {
    if (widened && high.every((net) => net === ZERO)) return `zext ${joined(name, stepsOf(low).steps)}`.trim();
    if (widened && high.every((net) => net === low.at(-1))) return `sext ${joined(name, stepsOf(low).steps)}`.trim();
    if (runs.length === 1) return runText(low, name);
    if (runs.length > 3) return `${name} rewired`.trim();
    return `{${runs.map((_, i) => runText(runs[runs.length - 1 - i], name)).join(", ")}}`;
  };
  return { type: bits(nets.length), text };
}

function membersOf(whole: Type): { step: string; type: Type; offset: number }[] {
  if (whole.kind === "bundle") return whole.fields.map((field) => ({ ...field, step: `.${field.name}` }));
  if (whole.kind !== "array") return [];
  const type = whole.element;
  return Array.from({ length: whole.length }, (_, i) => ({ step: `[${i}]`, type, offset: i * type.width }));
}

/** A definition's words with their fields and elements, by their nets. */
export class Names {
  private readonly words = new Map<string, Signal[]>();

  constructor({ signals }: Definition) {
    const pending = [...signals.values()];
    for (const signal of pending) {
      const key = `${signal.nets[0]} ${signal.nets.length}`;
      this.words.set(key, [...(this.words.get(key) ?? []), signal]);
      for (const { step, type, offset } of membersOf(signal.type)) {
        const nets = signal.nets.slice(offset, offset + type.width);
        pending.push({ ...signal, name: signal.name + step, type, nets });
      }
    }
  }

  /** The words with exactly these nets, plain names first. */
  of(nets: Nets): Signal[] {
    if (isConstant(nets)) return [];
    const depth = ({ name }: Signal): number => name.split(/[.$]/).length * 2 + Number(name.includes("["));
    const found = this.words.get(`${nets[0]} ${nets.length}`) ?? [];
    return found.filter((signal) => sameNets(signal.nets, nets)).sort((a, b) => depth(a) - depth(b));
  }

  typeOf(nets: Nets, given?: Type): Type {
    if (given && given.kind !== "bits") return given;
    return this.of(nets).find(({ type }) => type.kind !== "bits")?.type ?? bits(nets.length);
  }
}
