// The caches in a design: the latest access, the sets around it, and the hit rate over time.
import { hexDigits } from "../../compiler/logic.ts";
import { CacheContents, isCache } from "../../machines/parts/cache/contents.ts";
import { type CacheAccess, CacheRecorder } from "../../machines/parts/cache/recorder.ts";
import { counted } from "../../machines/toolchain/notation.ts";
import type { Live } from "./live.ts";
import { cyclesBegun, Replay } from "./replay.ts";

export interface LineView {
  readonly set: number;
  readonly way: number;
  readonly valid: boolean;
  readonly dirty: boolean;
  readonly tag: string;
  /** In hex, in the order of their addresses. */
  readonly bytes: readonly string[];
}

export interface AccessView {
  readonly fields: readonly { readonly name: string; readonly bits: string; readonly value: string }[];
  readonly set: number;
  readonly way?: number;
  readonly offset: number;
  readonly hit: boolean;
  /** The wires still show it. */
  readonly underWay: boolean;
  readonly story: string;
}

export interface HitRates {
  /** The stretch of cycles, in equal parts. A part without accesses is left out. */
  readonly from: number;
  readonly to: number;
  readonly points: readonly { readonly cycle: number; readonly rate: number; readonly soFar: number }[];
  readonly hits: number;
  readonly accesses: number;
}

export interface CacheView {
  readonly paths: readonly string[];
  readonly path: string;
  readonly shape: string;
  readonly access?: AccessView;
  readonly lines: readonly LineView[];
  /** The lines of other sets, which are not given. */
  readonly hidden: number;
  readonly rates: HitRates;
}

/** How far back the hit rate goes. */
const SPANS = { cycle: 4000, event: 200 };
const [RATE_PARTS, MOST_BYTES] = [40, 2048];

const replay = new Replay(2 * SPANS.cycle, (computer) => {
  const { netlist } = computer;
  const all = netlist.scopes.filter(isCache).map((scope) => new CacheContents(netlist, scope));
  const recorders = all.map((contents) => new CacheRecorder(computer, contents, 2 * SPANS.cycle));
  const sample = (): void => {
    for (const recorder of recorders) recorder.sample();
  };
  return { recorders, sample };
});

function storyOf({ address, write, hit, way, victim }: CacheAccess, contents: CacheContents): string {
  const set = contents.setOf(address);
  const start = `${write ? "Write" : "Read"} 0x${address.toString(16)}:`;
  const place = contents.ways > 1 ? `way ${way} of set ${set}` : `set ${set}`;
  if (hit) return `${start} hit in ${place}.`;
  if (way === undefined) return `${start} miss. It goes to the level below, and brings no line in.`;
  if (!victim) return `${start} miss. The line goes to ${place}, which was empty.`;
  const old = `0x${contents.addressOf(victim.tag, set).toString(16)}`;
  return `${start} miss. The victim in ${place} is the line at ${old}${victim.dirty ? ", which is written back" : ""}.`;
}

function accessView(access: CacheAccess, contents: CacheContents, underWay: boolean): AccessView {
  const { address, way, hit } = access;
  const { tag, index, offset } = contents.split;
  const layout = [
    ["tag", tag, index + offset],
    ["index", index, offset],
    ["offset", offset, 0],
  ] as const;
  const fields = layout.flatMap(([name, width, shift]) => {
    const value = BigInt.asUintN(width, address >> BigInt(shift));
    const text = name === "tag" ? `0x${hexDigits(value, width)}` : String(value);
    return width === 0 ? [] : { name, bits: value.toString(2).padStart(width, "0"), value: text };
  });
  const place = { set: contents.setOf(address), way, offset: Number(BigInt.asUintN(offset, address)) };
  return { fields, ...place, hit, underWay, story: storyOf(access, contents) };
}

function hitRates(accesses: readonly CacheAccess[], from: number, to: number): HitRates {
  const step = Math.ceil((to - from + 1) / RATE_PARTS);
  const parts = new Map<number, CacheAccess[]>();
  for (const access of accesses) {
    const end = Math.min(to, (Math.floor(access.after / step) + 1) * step - 1);
    parts.get(end)?.push(access) ?? parts.set(end, [access]);
  }
  let [hits, count] = [0, 0];
  const points = Array.from(parts, ([cycle, own]) => {
    const ownHits = own.filter(({ hit }) => hit).length;
    [hits, count] = [hits + ownHits, count + own.length];
    return { cycle, rate: ownHits / own.length, soFar: hits / count };
  });
  return { from, to, points, hits, accesses: count };
}

/** A large cache gives only the aligned block of sets that holds `set`. */
function linesAround({ computer: { simulator } }: Live, contents: CacheContents, set: number, way = 0): LineView[] {
  const most = Math.max(1, MOST_BYTES / contents.lineBytes);
  const count = Math.min(contents.sets * contents.ways, most);
  const first = Math.floor((set * contents.ways + way) / count) * count;
  return Array.from({ length: Math.min(count, contents.sets * contents.ways - first) }, (_, i) => {
    const [set, way] = [Math.floor((first + i) / contents.ways), (first + i) % contents.ways];
    const { valid, dirty, tag } = contents.line(simulator, set, way);
    const bytes = valid ? contents.bytes(simulator, set, way).map((byte) => byte.toString(16).padStart(2, "0")) : [];
    return { set, way, valid, dirty, tag: valid ? hexDigits(tag, contents.split.tag) : "", bytes };
  });
}

/** The cache at `path`, or else the first. While the worker runs at full speed, nothing is replayed. */
export function cache(live: Live, path: string | undefined): CacheView | undefined {
  const { computer } = live;
  const to = cyclesBegun(live);
  const from = live.race ? to : Math.max(0, to - SPANS[computer.simulator.engine]);
  const { recorders } = replay.over(live, from, to);
  const recorder = recorders.find(({ contents }) => contents.path === path) ?? recorders.at(0);
  if (!recorder) return undefined;
  const { contents, beginning } = recorder;
  const earlier = recorder.accesses.filter(({ after }) => after >= from && after < to);
  const accesses = beginning ? [...earlier, { ...beginning, after: to }] : earlier;
  const latest = accesses.at(-1);
  const access = latest && accessView(latest, contents, computer.value(contents.nets("control.access")) === 1n);
  const lines = linesAround(live, contents, access?.set ?? 0, access?.way);
  const { sets, ways, lineBytes } = contents;
  // A pipeline's cycles are numbered by the one that the wires show.
  const shift = Number(computer.wiring.stages.length > 0);
  const dated = accesses.map((one) => ({ ...one, after: one.after + shift }));
  return {
    paths: recorders.map((one) => one.contents.path),
    path: contents.path,
    shape: `${counted(sets * ways * lineBytes, "byte")}: ${counted(sets, "set")} of ${counted(ways, "way")}, ${lineBytes}-byte lines`,
    access,
    lines,
    hidden: sets * ways - lines.length,
    rates: hitRates(dated, from + shift, to + shift),
  };
}
