// Moves through time. At full speed the worker runs by itself and the page only looks in; slower, the page asks for
// as much as the wall clock says is due.
import { computed, signal } from "@preact/signals";
import type { Sample } from "../../compiler/draw/diagram.ts";
import type { Logic } from "../../compiler/logic.ts";
import type { Unit } from "../../machines/toolchain/debugger.ts";
import type { Engine } from "../../runtime/simulator.ts";
import { complain } from "../shell/notice.ts";
import { place } from "../work/current.ts";
import { engine, info, refresh, session, status } from "./client.ts";
import type { Status } from "./protocol.ts";

export interface Speed {
  readonly label: string;
  /** Cycles a second on the cycle engine, and picoseconds a second on the event engine. */
  readonly rate: number;
  /** In slow motion: how long a change takes along its wire, while simulated time stands still. */
  readonly travelMs?: number;
}

const FULL: Speed = { label: "Full speed", rate: Number.POSITIVE_INFINITY };

export const SPEEDS: Readonly<Record<Engine, readonly Speed[]>> = {
  cycle: [...[1, 2, 5, 20, 100, 1000].map((rate) => ({ label: `${rate} cycle${rate > 1 ? "s" : ""}/s`, rate })), FULL],
  event: [
    { label: "1 ns/s", rate: 1000, travelMs: 700 },
    { label: "3 ns/s", rate: 3000, travelMs: 350 },
    { label: "10 ns/s", rate: 10_000, travelMs: 140 },
    { label: "100 ns/s", rate: 100_000 },
    { label: "1 µs/s", rate: 1_000_000 },
    FULL,
  ],
};

const FRAME_MS = 20;
/** At full speed the page rests this many times as long as its last picture took, within these bounds. */
const REST = { factor: 4, leastMs: 120, mostMs: 1000 };
/** Further than this, the way back to the user's place is run on the cycle engine. */
const FEW_CYCLES = 500;
/** How long a spark takes over a bus after a step of one cycle, and the most cycles a second that show one. */
const TRANSFER = { ms: 800, fastest: 2 };

export const playing = signal(false);
const chosenSpeeds = signal<Readonly<Record<Engine, number>>>({ cycle: 2, event: 1 });
export const speed = computed(() => SPEEDS[engine.value ?? "cycle"][chosenSpeeds.value[engine.value ?? "cycle"]]);

const isMachine = computed(() => (info.value?.entries.length ?? 0) > 0);
export const units = computed((): Unit[] => [
  ...(engine.value === "event" ? (["event"] as const) : []),
  ...(info.value?.clocked ? (["phase", "cycle"] as const) : []),
  ...(info.value?.entries.some(({ key }) => key === "retire") ? (["instruction"] as const) : []),
]);
export const chosenUnit = signal<Unit>("cycle");
export const unit = computed(() => (units.value.includes(chosenUnit.value) ? chosenUnit.value : units.value.at(0)));

/** Counts commands; a loop ends when it sees that a later one was given. */
let turn = 0;
let animated = false;
let transferMs = 0;
let drawn: Promise<unknown> = Promise.resolve();
let heldUntil = 0;

const sleep = (ms: number): Promise<void> => new Promise((wake) => setTimeout(wake, ms));

const painted = (): Promise<void> => new Promise((wake) => requestAnimationFrame(() => setTimeout(wake)));

/** `show` returns whether a change set off along a wire, for which slow motion then waits. */
export function showSample(
  sample: Promise<Sample>,
  show: (sample: Sample, motion: { travelMs?: number; transferMs: number }) => boolean,
): Promise<void> {
  const { travelMs } = speed.peek();
  const lasting = travelMs && (animated ? travelMs : 1);
  const shown = sample.then((taken) => {
    if (show(taken, { travelMs: lasting, transferMs })) heldUntil = performance.now() + (lasting ?? 0);
  });
  drawn = shown.catch(() => undefined);
  return shown;
}

export function interrupt(): void {
  turn++;
  transferMs = 0;
  if (playing.value) session.pause();
  playing.value = false;
}

function arrive(now: Status): void {
  status.value = now;
  if (isMachine.value && !playing.value) place.cycle.value = now.cycle;
}

/** `animate` is the unit of a step forward. */
async function move(action: () => Promise<Status>, animate?: Unit): Promise<void> {
  if (!info.value) return;
  interrupt();
  animated = animate === "event";
  if (animate === "cycle") transferMs = TRANSFER.ms;
  await action().then(arrive, complain);
}

async function race(mine: number, toCycle?: number): Promise<void> {
  status.value = await session.race(toCycle);
  for (let rest = FRAME_MS; mine === turn && status.value?.racing; ) {
    await sleep(rest);
    await refresh();
    if (!status.value?.racing) return;
    const asked = performance.now();
    await painted();
    await drawn;
    await painted();
    rest = Math.min(REST.mostMs, Math.max(REST.leastMs, REST.factor * (performance.now() - asked)));
  }
}

async function pace(mine: number, untilSettled: boolean): Promise<void> {
  const { rate, travelMs } = speed.value;
  if (engine.value === "cycle" && rate <= TRANSFER.fastest) transferMs = TRANSFER.ms / rate;
  let due = engine.value === "cycle" ? 1 : 0;
  for (let last = performance.now(); ; ) {
    await sleep(FRAME_MS);
    if (travelMs) {
      await drawn;
      await sleep(heldUntil - performance.now());
      last = Math.max(last, heldUntil);
    }
    if (mine !== turn) return;
    // What a slow machine or a hidden tab could not keep up with is let go.
    due += (rate * Math.max(0, Math.min(performance.now() - last, 200))) / 1000;
    last = performance.now();
    if (due < 1) continue;
    const now = await session.advance(Math.floor(due), travelMs !== undefined);
    due %= 1;
    if (mine !== turn) return;
    status.value = now;
    if (now.stop || now.fault || (untilSettled && now.settled)) return;
  }
}

async function whilePlaying(loop: (mine: number) => Promise<void>): Promise<void> {
  if (!info.value) return;
  interrupt();
  const mine = turn;
  [playing.value, animated] = [true, true];
  await loop(mine).catch(complain);
  if (mine !== turn) return;
  playing.value = false;
  arrive(await session.status());
}

export function play(): Promise<void> {
  return whilePlaying((mine) => (speed.value === FULL ? race(mine) : pace(mine, !info.value?.clocked)));
}

export const pause = (): Promise<void> => move(() => session.status());
export const togglePlay = (): Promise<void> => (playing.value ? pause() : play());
export const restart = (): Promise<void> => move(() => session.restart(place.inputs.value));

export async function step(direction: 1 | -1): Promise<void> {
  const by = unit.value;
  if (by) await move(() => session.step(by, direction), direction > 0 ? by : undefined);
}

let wanted: (() => Promise<Status>) | undefined;

/** A drag asks faster than a replay answers, so only the latest wish is kept. */
export async function seek(to: { cycle: number } | { time: number }): Promise<void> {
  const seeking = wanted !== undefined;
  wanted = () => ("cycle" in to ? session.seekCycle(to.cycle) : session.seekTime(to.time));
  if (seeking) return;
  for (let done: typeof wanted | undefined; done !== wanted; ) {
    done = wanted;
    await move(done);
  }
  wanted = undefined;
}

export function setSpeed(index: number): void {
  const own = engine.value ?? "cycle";
  if (!SPEEDS[own][index]) return;
  chosenSpeeds.value = { ...chosenSpeeds.value, [own]: index };
  if (playing.value) play();
}

export async function setEngine(to: Engine): Promise<void> {
  const wasPlaying = playing.value;
  await move(() => session.setEngine(to));
  place.engine.value = engine.value;
  if (wasPlaying) await play();
}

/** In slow motion, the change then spreads by itself until the circuit has settled. */
export async function setInput(name: string, { value, unknown }: Logic): Promise<void> {
  if (name === "clk" && info.value?.clocked && info.value.period === undefined)
    return move(() => session.step("phase", 1));
  const slow = speed.value.travelMs !== undefined;
  animated = true;
  await session.setInput(name, { value, unknown }, !slow && !playing.value).then(arrive, complain);
  if (unknown === 0n && !isMachine.value) place.inputs.value = { ...place.inputs.value, [name]: String(value) };
  if (slow && !playing.value && !status.value?.settled) await whilePlaying((mine) => pace(mine, true));
}

export function toggleBreakpoint(line: number): void {
  const lines = place.breakpoints.value;
  place.breakpoints.value = lines.includes(line) ? lines.filter((other) => other !== line) : [...lines, line];
  session.setBreakpoints(place.breakpoints.value);
}

/** Takes a freshly compiled machine back to where the user was. */
export function resume(): void {
  const [cycle, own] = [place.cycle.value, engine.value];
  session.setBreakpoints(place.breakpoints.value);
  if (cycle === 0 || !own || !isMachine.value) return;
  whilePlaying(async (mine) => {
    if (cycle > FEW_CYCLES) await session.setEngine("cycle").catch(() => undefined);
    await race(mine, cycle);
    if (mine === turn) await session.setEngine(own);
  });
}
