// Value change dumps (IEEE 1364), written as the simulation runs.

import { logicDigits } from "../compiler/logic.ts";
import type { Netlist, Scope } from "../compiler/netlist.ts";
import { type Nets, netRange } from "../compiler/nets.ts";
import { Follower, LEVEL_DIGITS } from "./follow.ts";
import type { Simulator } from "./simulator.ts";
import type { Trace } from "./waveform.ts";

export interface VcdRecorder {
  /** Writes what is outstanding, and stops. */
  finish(): void;
}

interface Variable {
  readonly index: number;
  readonly code: string;
  readonly nets: Nets;
  written: string;
  touched: boolean;
}

const HEADER = "$version Latchwork $end\n$timescale 1ps $end\n";

/** Codes are numbers in the printable characters after `$`, which would start a keyword. */
function codeOf(index: number): string {
  let code = "";
  for (let rest = index + 1; rest > 0; rest = Math.floor((rest - 1) / 90)) {
    code += String.fromCharCode(37 + ((rest - 1) % 90));
  }
  return code;
}

/** A name is one word of ASCII that cannot pass for a keyword. */
function wordOf(name: string): string {
  return name
    .replace(/[^!-~]/gu, (character) => `_u${character.codePointAt(0)?.toString(16)}_`)
    .replace(/^\$|^$/, "_$&");
}

function declaration(name: string, width: number, code: string): string {
  return `$var wire ${width} ${code} ${wordOf(name)}${width > 1 ? ` [${width - 1}:0]` : ""} $end\n`;
}

function valueLine(digits: string, code: string): string {
  return digits.length === 1 ? `${digits}${code}\n` : `b${digits} ${code}\n`;
}

const byName = (a: { name: string }, b: { name: string }): number => (a.name < b.name ? -1 : Number(a.name > b.name));

/** A scope's named words, and the outputs of its cells that have no name of their own. */
function wordsIn(netlist: Netlist, scope: Scope): { name: string; nets: Nets }[] {
  const { signals, cells, cellNames, netCount } = scope.definition;
  const words: { name: string; nets: Nets }[] = [...signals.values()];
  const named = new Uint8Array(netCount);
  for (const { nets } of words) for (const net of nets) named[net] = 1;
  for (const [cell, name] of cellNames.entries()) {
    const nets = netRange(cells.outputs.data[cell], cells.widths.data[cell]);
    if (nets.some((net) => !named[net])) words.push({ name: signals.has(name) ? `${name}$` : name, nets });
  }
  const wanted = words.filter(({ nets }) => nets.length > 0).sort(byName);
  return wanted.map(({ name, nets }) => ({ name, nets: netlist.netsIn(scope, nets) }));
}

/** Writes the hierarchy. Words with the same nets share one variable. */
function declare(netlist: Netlist, write: (text: string) => void): Variable[] {
  const variables = new Map<string, Variable>();
  const pending: (Scope | undefined)[] = [netlist.top];
  while (pending.length > 0) {
    const scope = pending.pop();
    write(scope ? `$scope module ${wordOf(scope.name)} $end\n` : "$upscope $end\n");
    if (!scope) continue;
    for (const { name, nets } of wordsIn(netlist, scope)) {
      const [key, index] = [nets.join(), variables.size];
      const variable = variables.get(key) ?? { index, code: codeOf(index), nets, written: "", touched: false };
      variables.set(key, variable);
      write(declaration(name, nets.length, variable.code));
    }
    pending.push(undefined);
    for (const child of scope.children.toSorted(byName).reverse()) if (!child.probe) pending.push(child);
  }
  write("$enddefinitions $end\n");
  return [...variables.values()];
}

/** Dumps every word of the design, from now on: each change on the event engine, and each phase on the cycle engine. */
export function recordVcd(simulator: Simulator, output: { write(text: string): void }): VcdRecorder {
  output.write(HEADER);
  const variables = declare(simulator.netlist, (text) => output.write(text));
  const holders = new Array<Variable[] | undefined>(simulator.netlist.netCount).fill(undefined);
  for (const variable of variables) {
    for (const net of new Set(variable.nets)) {
      holders[net] ??= [];
      holders[net].push(variable);
    }
  }
  let touched = [...variables];
  let now = simulator.time;
  let lastWritten: number | undefined;

  // An instant is written once it is over, so a change that is undone within it leaves no trace.
  function flush(): void {
    let text = "";
    for (const variable of touched.sort((a, b) => a.index - b.index)) {
      let digits = "";
      for (let i = variable.nets.length - 1; i >= 0; i--) digits += LEVEL_DIGITS[follower.levels[variable.nets[i]]];
      if (digits !== variable.written) text += valueLine(digits, variable.code);
      variable.written = digits;
      variable.touched = false;
    }
    touched = [];
    if (lastWritten === undefined) output.write(`#${now}\n$dumpvars\n${text}$end\n`);
    else if (text === "") return;
    else output.write(now > lastWritten ? `#${now}\n${text}` : text);
    lastWritten = now;
  }

  const nets = netRange(0, holders.length).filter((net) => holders[net]);
  const follower: Follower = new Follower(simulator, nets, {
    change(time, net) {
      if (time > now) {
        flush();
        now = time;
      }
      for (const variable of holders[net] ?? []) {
        if (!variable.touched) touched.push(variable);
        variable.touched = true;
      }
    },
    // The format cannot go back in time, so after a rewind the changes pile up at the furthest time reached.
    jump() {
      now = Math.max(now, simulator.time);
      touched = [...variables];
    },
  });

  return {
    finish() {
      follower.stop();
      flush();
      // A last time mark gives the final values some width on the screen.
      output.write(`#${Math.max(simulator.time, now + 1000)}\n`);
    },
  };
}

/** A dump of some traces from a `Waveform`, in one scope. */
export function vcdOf(scope: string, words: readonly { name: string; width: number; trace: Trace }[]): string {
  const declarations = words.map(({ name, width }, i) => declaration(name, width, codeOf(i)));
  const changes = words.flatMap(({ width, trace }, i) =>
    trace.times.map((time, at) => ({ time, line: valueLine(logicDigits(trace.values[at], width), codeOf(i)) })),
  );
  changes.sort((a, b) => a.time - b.time);
  const body = changes.map(({ time, line }, i) => (time === changes[i - 1]?.time ? line : `#${time}\n${line}`));
  const hierarchy = `$scope module ${wordOf(scope)} $end\n${declarations.join("")}$upscope $end\n`;
  return `${HEADER}${hierarchy}$enddefinitions $end\n${body.join("")}`;
}
