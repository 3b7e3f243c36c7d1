// Puts a trace's accesses to the cache's netlist, one after another.
import { compileFile } from "../../../compiler/compile.ts";
import { flatten } from "../../../compiler/flatten.ts";
import { known } from "../../../compiler/logic.ts";
import type { Nets } from "../../../compiler/nets.ts";
import { BUNDLED, type Files } from "../../../hdl/files.ts";
import { createSimulator } from "../../../runtime/simulate.ts";
import type { Engine, Simulator, WordPort } from "../../../runtime/simulator.ts";
import { CacheContents, isCache } from "./contents.ts";
import type { Access } from "./trace.ts";

export interface CacheSettings {
  readonly size: number;
  readonly line: number;
  /** 0 is fully associative. */
  readonly ways: number;
  readonly replace: string;
  readonly write: string;
  readonly allocate: boolean;
  readonly penalty: number;
}

export interface CacheCounts {
  readonly hits: number;
  readonly misses: number;
  readonly evictions: number;
  readonly writeBacks: number;
  readonly cycles: number;
}

/** As `TraceAction` numbers them. */
const CODES = { read: 0, fetch: 0, write: 1, clean: 2, invalidate: 3 };
const [MOST_BYTES, MOST_LINE, MOST_WAYS, MOST_PENALTY] = [2 ** 28, 4096, 1024, 100_000];

function isPowerOfTwo(count: number): boolean {
  return Number.isInteger(Math.log2(count)) && count >= 1;
}

/** Why no such cache can be built, if so. */
export function objectionTo(
  { size, line, ways, replace, penalty }: CacheSettings,
  addressBits: number,
): string | undefined {
  const setWays = ways || size / line;
  if (!isPowerOfTwo(line) || line > MOST_LINE) return `a line has a power of two bytes up to ${MOST_LINE}, not ${line}`;
  if (size > MOST_BYTES) return `a cache has at most ${MOST_BYTES / 2 ** 20}M bytes`;
  if (size < line || size % line !== 0) return `${size} bytes do not divide into lines of ${line}`;
  if (!isPowerOfTwo(size / line / setWays))
    return `${size / line} lines of ${line} bytes do not make a power of two sets of ${setWays} ways`;
  if (setWays > MOST_WAYS) return `a set has at most ${MOST_WAYS} ways, not ${setWays}`;
  if (replace === "plru" && !isPowerOfTwo(setWays)) return `plru needs a power of two ways, not ${setWays}`;
  if (size / setWays >= 2 ** addressBits) return `${size} bytes leave no tag in an address of ${addressBits} bits`;
  return penalty > MOST_PENALTY ? `the penalty is at most ${MOST_PENALTY} cycles` : undefined;
}

export class CacheBench {
  readonly contents: CacheContents;
  /** Called after each read or write of one line. */
  onAccess?: (action: Access["action"], address: bigint) => void;
  private readonly simulator: Simulator;
  private readonly port: WordPort;
  private readonly done: Nets;
  /** The address, then the action. */
  private readonly words = new Uint32Array(3);

  constructor(
    readonly settings: CacheSettings,
    { files, engine }: { files: Files; engine?: Engine },
  ) {
    const { size, line, ways, replace, write, allocate, penalty } = settings;
    const shape = { SIZE: size, LINE: line, WAYS: ways, REPLACE: replace, PENALTY: penalty };
    const all = { ...shape, WRITE_BACK: write === "back", WRITE_ALLOCATE: allocate, A: 64 };
    const set = Object.fromEntries(Object.entries(all).map(([name, value]) => [name, String(value)]));
    const netlist = flatten(compileFile(`${BUNDLED}machines/parts/cache/bench.lw`, { files, set }));
    const nets = (name: string): Nets => netlist.signal(name).nets;
    const simulator = createSimulator(netlist, { engine });
    for (const input of netlist.inputs) simulator.poke(input.nets, known(input.name === "reset" ? 1n : 0n));
    simulator.tick();
    simulator.poke(nets("reset"), known(0n));
    this.simulator = simulator;
    this.contents = new CacheContents(netlist, netlist.scopes.filter(isCache)[0]);
    this.port = simulator.port([...Array.from(nets("address")), ...Array.from(nets("action"))]);
    this.done = nets("done");
  }

  private put(action: Access["action"], high: number, low: number): void {
    const { words } = this;
    words[0] = low;
    words[1] = low < 2 ** 32 ? high : high + 1;
    words[2] = CODES[action];
    this.port.write(words);
    this.simulator.tick(this.settings.penalty + 2, this.done);
    if (words[2] <= CODES.write) this.onAccess?.(action, (BigInt(words[1]) << 32n) | BigInt(words[0]));
  }

  /** One that spans several lines is an access to each. */
  access({ action, high, low, size }: Access): void {
    const { contents, simulator, settings } = this;
    if (size === 0 && CODES[action] > CODES.write) {
      for (const { address } of [...contents.validLines(simulator)])
        this.put(action, Number(address >> 32n), Number(BigInt.asUintN(32, address)));
      return;
    }
    for (let at = low; at < low + Math.max(1, size); at += settings.line - (at % settings.line))
      this.put(action, high, at);
  }

  get counts(): CacheCounts {
    const { simulator } = this;
    const [hits, misses, evictions, writeBacks, cycles] = ["hits", "misses", "evictions", "write_backs", "cycles"].map(
      (name) => Number(simulator.peek(simulator.netlist.signal(name).nets).value),
    );
    return { hits, misses, evictions, writeBacks, cycles };
  }

  /** The lines that have been changed and not yet written back. */
  get dirtyLines(): number {
    return [...this.contents.validLines(this.simulator)].filter(({ dirty }) => dirty).length;
  }
}
