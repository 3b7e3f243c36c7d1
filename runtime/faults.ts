// Faults of a running design, worded alike on both engines.
import type { Netlist } from "../compiler/netlist.ts";
import { formatTime } from "../compiler/timing/time.ts";
import { LatchworkError } from "../hdl/diagnostics.ts";
import { placeOf, type Span, textOf } from "../hdl/source.ts";

const MOST_NAMED = 12;
const LONGEST_QUOTE = 60;

function fault(code: string, span: Span | undefined, message: string, help: string): LatchworkError {
  return new LatchworkError([{ code, span, message, help }]);
}

/** Where a net is driven, or declared if it is an input. */
export function spanOfNet(netlist: Netlist, net: number): Span | undefined {
  const cell = netlist.drivers[net];
  return cell >= 0 ? netlist.cellSpan(cell) : netlist.inputs.find(({ nets }) => nets.includes(net))?.span;
}

/** The start of a span's text, on one line and fit for a terminal. */
export function quote(span: Span): string {
  const text = textOf(span)
    .slice(0, 4 * LONGEST_QUOTE)
    .replace(/[\s\p{Cc}]+/gu, " ");
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE - 3)}...` : text;
}

/** Names joined by arrows, with the middle of a long chain left out. */
export function chain(names: readonly string[]): string {
  if (names.length <= MOST_NAMED) return names.join(" -> ");
  const gap = `(${names.length - MOST_NAMED} more)`;
  return [...names.slice(0, MOST_NAMED / 2), gap, ...names.slice(-MOST_NAMED / 2)].join(" -> ");
}

function describeDriver(netlist: Netlist, net: number): string {
  const span = netlist.drivers[net] < 0 ? undefined : spanOfNet(netlist, net);
  if (!span) return `\`${netlist.netName(net)}\``;
  return `\`${netlist.cellName(netlist.drivers[net])}\` (${quote(span)}, ${placeOf(span)})`;
}

/** Two of a bus cell's ports have disagreed on one bit since `time`. */
export function busConflict(
  netlist: Netlist,
  cell: number,
  time: number,
  bit: number,
  ports: readonly [number, number],
): LatchworkError {
  const { cells } = netlist;
  const [first, second] = ports.map((port) => describeDriver(netlist, cells.input(cell, port)[bit]));
  const net = netlist.netName(cells.outputs.data[cell] + bit);
  const message = `bus conflict at ${formatTime(time)}: \`${net}\` is driven both ways, by ${first} and by ${second}`;
  return fault("bus-conflict", netlist.cellSpan(cell), message, "enable only one of a bus's drivers at a time");
}

export function assertionFailed(netlist: Netlist, cell: number, time: number, cycle: number): LatchworkError {
  const scope = netlist.scopeOf(cell);
  const text = netlist.cells.attributes.get(cell)?.message;
  const when = `at ${formatTime(time)}${cycle > 0 ? `, after cycle ${cycle}` : ""}`;
  const where = scope.parent ? ` in \`${netlist.cellName(cell).replace(/\.[^.]*$/, "")}\`` : "";
  const message = `assertion failed${where} ${when}${text ? `: ${text}` : ""}`;
  return fault(
    "assertion-failed",
    netlist.cellSpan(cell),
    message,
    "`latchwork why` traces a wire's value to its cause",
  );
}

/** Each net of `loop` feeds the next, and the last feeds the first. */
export function neverSettles(netlist: Netlist, loop: readonly number[], time: number): LatchworkError {
  const names = loop.map((net) => netlist.netName(net));
  const start = names.indexOf(names.toSorted()[0]);
  const round = chain([...names.slice(start), ...names.slice(0, start + 1)]);
  const message = `the circuit never settles: at ${formatTime(time)} a change is still going round ${round}`;
  const help = "break the loop with a flip-flop or a latch; for a clock, use `clock(period: ...)`";
  return fault("never-settles", spanOfNet(netlist, loop[start]), message, help);
}

export function notPokable(netlist: Netlist, net: number): LatchworkError {
  const message = `\`${netlist.netName(net)}\` cannot be set, as it is neither an input nor stored`;
  return fault(
    "not-pokable",
    spanOfNet(netlist, net),
    message,
    "set an input, a flip-flop or a latch that leads to it",
  );
}

export interface Violation {
  readonly kind: "setup" | "hold";
  /** The flip-flop, latch or write port, and the time of its clock's edge. */
  readonly cell: number;
  readonly edge: number;
  /** Its setup or hold time. */
  readonly needed: number;
  /** The changes that led to the one at its input, which comes last. */
  readonly path: readonly { readonly net: number; readonly time: number }[];
}

const STORAGE_NAMES: Readonly<Record<string, string>> = { dff: "flip-flop", latch: "latch", write: "write port" };

export function timingViolation(netlist: Netlist, { kind, cell, edge, needed, path }: Violation): LatchworkError {
  const { net, time } = path[path.length - 1];
  const element = `${STORAGE_NAMES[netlist.cells.kind(cell)]} \`${netlist.cellName(cell)}\``;
  const when = time === edge ? "at" : `${formatTime(Math.abs(edge - time))} ${time < edge ? "before" : "after"}`;
  const rule = kind === "setup" ? `be steady ${formatTime(needed)} before it` : `hold ${formatTime(needed)} past it`;
  const steps = chain(path.map((step) => `${netlist.netName(step.net)} (${formatTime(step.time)})`));
  const message =
    `${kind} violation at ${formatTime(edge)} in the ${element}: ` +
    `\`${netlist.netName(net)}\` changes ${when} the clock edge, but must ${rule}. Its path: ${steps}`;
  const help =
    kind === "setup"
      ? "slow the clock or shorten this path; `latchwork timing` gives the shortest period"
      : "delay this path, or let the clock reach both ends of it together";
  return fault(`${kind}-violation`, netlist.cellSpan(cell), message, help);
}
