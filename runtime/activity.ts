// Toggle and glitch counts by net.
import { FIRST_NET, netRange, ONE } from "../compiler/nets.ts";
import { formatTime } from "../compiler/timing/time.ts";
import type { EventSimulator } from "./event/event-simulator.ts";
import { Follower } from "./follow.ts";

export interface NetActivity {
  readonly net: number;
  readonly name: string;
  /** Changes between 0 and 1. */
  readonly toggles: number;
  /** Toggles that were undone before the next clock edge or change of an input. */
  readonly glitches: number;
  /** When its first glitch began and ended. */
  readonly firstGlitch?: readonly [start: number, end: number];
}

export class Activity {
  readonly stop: () => void;
  private readonly follower: Follower;
  private readonly toggles: Float64Array;
  private readonly glitches: Float64Array;
  private readonly firstGlitches = new Map<number, readonly [number, number]>();
  /** By net: its last level that was 0 or 1, and when it last toggled without ending a glitch. */
  private readonly levels: Uint8Array;
  private readonly toggled: Float64Array;
  private readonly isStimulus: Uint8Array;
  private lastStimulus = 0;
  /** The nets that have changed at the time `now`. They are counted once it is over. */
  private readonly touched: number[] = [];
  private now = 0;

  constructor(private readonly simulator: EventSimulator) {
    const { netlist } = simulator;
    const { netCount, drivers, cells } = netlist;
    this.toggles = new Float64Array(netCount);
    this.glitches = new Float64Array(netCount);
    this.toggled = new Float64Array(netCount).fill(-1);
    this.isStimulus = Uint8Array.from(drivers, (cell) => Number(cell < 0 || cells.kind(cell) === "clock"));
    const nets = netRange(FIRST_NET, netCount - FIRST_NET);
    this.follower = new Follower(
      simulator,
      nets.filter((net) => drivers[net] < 0 || !netlist.scopeOf(drivers[net]).probe),
      {
        change: (time, net) => {
          if (time !== this.now) this.count();
          this.now = time;
          this.touched.push(net);
        },
        jump: () => {
          this.levels.set(this.follower.levels);
          this.toggled.fill(-1);
        },
      },
    );
    this.levels = this.follower.levels.slice();
    this.stop = this.follower.stop;
  }

  /** The nets that have toggled, those with most glitches first. */
  nets(): NetActivity[] {
    this.count();
    const { toggles, glitches, firstGlitches } = this;
    return netRange(0, toggles.length)
      .filter((net) => toggles[net] > 0)
      .map((net) => ({
        net,
        name: this.simulator.netlist.netName(net),
        toggles: toggles[net],
        glitches: glitches[net],
        firstGlitch: firstGlitches.get(net),
      }))
      .sort((a, b) => b.glitches - a.glitches || b.toggles - a.toggles || (a.name < b.name ? -1 : 1));
  }

  text(): string {
    const nets = this.nets();
    const total = (key: "toggles" | "glitches"): number => nets.reduce((sum, net) => sum + net[key], 0);
    const width = nets.reduce((widest, { name }) => Math.max(widest, name.length), "total".length);
    const line = (name: string, toggles: number | string, glitches: number | string, first = ""): string =>
      `${`${name.padEnd(width)} ${String(toggles).padStart(10)} ${String(glitches).padStart(10)}  ${first}`.trimEnd()}\n`;
    return [
      line("net", "toggles", "glitches", "first glitch"),
      ...nets.map((net) => line(net.name, net.toggles, net.glitches, net.firstGlitch?.map(formatTime).join(" to "))),
      line("total", total("toggles"), total("glitches")),
    ].join("");
  }

  private count(): void {
    const { touched, levels, toggled, now } = this;
    for (const net of touched) {
      const level = this.follower.levels[net];
      if (level > ONE || level === levels[net]) continue;
      const wasKnown = levels[net] <= ONE;
      levels[net] = level;
      // What happens at time 0 is the state at power-up.
      if (!wasKnown || now === 0) continue;
      this.toggles[net]++;
      if (this.isStimulus[net] || toggled[net] <= this.lastStimulus) toggled[net] = now;
      else {
        if (this.glitches[net]++ === 0) this.firstGlitches.set(net, [toggled[net], now]);
        toggled[net] = -1;
      }
    }
    if (touched.some((net) => this.isStimulus[net])) this.lastStimulus = now;
    touched.length = 0;
  }
}
