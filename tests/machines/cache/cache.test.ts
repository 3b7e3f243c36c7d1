import { describe, expect, test } from "vitest";
import { known } from "../../../compiler/logic.ts";
import { targetOf } from "../../../machines/dialects.ts";
import { Computer } from "../../../machines/toolchain/computer.ts";
import { reportOf } from "../../../machines/toolchain/reports.ts";
import { createSimulator } from "../../../runtime/simulate.ts";
import { PlainCache, PlainMemory } from "../../reference/cache.ts";
import { netlistOf } from "../../support/design.ts";
import { seeded } from "../../support/seeded.ts";

const SPACE = 1024;
const IMPORTS = ["cache", "port"].map((name) => `import "latchwork:machines/parts/cache/${name}.lw"`).join("\n");
const EVENTS = { hits: "hit", misses: "miss", evictions: "eviction", writeBacks: "write_back" };

function parameters({ size, line, ways, replace = "lru", writeBack = true, writeAllocate = true, penalty = 10 }) {
  return `SIZE: ${size}, LINE: ${line}, WAYS: ${ways}, REPLACE: ${replace}, WRITE_BACK: ${writeBack},
    WRITE_ALLOCATE: ${writeAllocate}, PENALTY: ${penalty}, A: 16, ORDER`;
}

/** Caches c0, c1... in a stack over a memory. */
function stack(levels, { bytes, order, waitStates }) {
  const last = levels.length - 1;
  const caches = levels.map(
    (level, i) => `c${i} = Cache(${parameters(level)}, BYTES: ${i ? levels[i - 1].line : bytes}, clk, reset,
      request: ${i ? `c${i - 1}.to_below` : "request, clean, invalidate"}, from_below: ${i < last ? `c${i + 1}` : "main"}.reply)`,
  );
  return netlistOf(`${IMPORTS}
    module Stack {
      const ORDER = "${order}"
      in clk, reset, request: MemoryRequest(A: 16, BYTES: ${bytes}), clean, invalidate
      ${caches.join("\n")}
      main = BackingMemory(A: 16, BYTES: ${levels[last].line}, SIZE: ${SPACE}, ORDER, WAIT_STATES: ${waitStates},
        clk, reset, request: c${last}.to_below)
    }`);
}

function benchOf(netlist, engine) {
  const simulator = createSimulator(netlist, { engine });
  const nets = new Map();
  const at = (path) => nets.get(path) ?? nets.set(path, netlist.signal(path).nets).get(path);
  const set = (path, value) => simulator.poke(at(path), known(BigInt(value)));
  const get = (path) => {
    const { value, unknown } = simulator.peek(at(path));
    if (unknown) throw new Error(`${path} is unknown`);
    return Number(value);
  };
  for (const { name } of netlist.inputs) set(name, name === "reset");
  simulator.tick();
  set("reset", 0);
  return { simulator, set, get };
}

/** Mostly near the last address, so that there are hits as well as misses. */
function nextAddress(below, last, bytes) {
  const address = below(3) === 0 ? below(SPACE) : (last + SPACE - 24 + below(48)) % SPACE;
  return address - (address % bytes);
}

function lockstep(levels, { engine = "cycle", bytes = 4, order = "big", waitStates = 0, count = 300, seed = 1 } = {}) {
  const { simulator, set, get } = benchOf(stack(levels, { bytes, order, waitStates }), engine);
  const models = [];
  for (const level of levels.toReversed())
    models.unshift(new PlainCache(level, models[0] ?? new PlainMemory(waitStates)));
  const counts = levels.map(() => ({ hits: 0, misses: 0, evictions: 0, writeBacks: 0 }));
  const laneOf = (i) => (order === "big" ? bytes - 1 - i : i);
  const below = seeded(seed);
  const [seen, expected] = [[], []];
  for (let n = 0, address = 0; n < count; n++) {
    address = nextAddress(below, address, bytes);
    const kind = below(16) === 0 ? ["clean", "invalidate"][below(2)] : ["request.read", "request.write"][below(2)];
    const [data, lanes] = [below(256 ** bytes), below(2 ** bytes)];
    set("request.address", address + below(bytes));
    set("request.data", data);
    set("request.lanes", lanes);
    set(kind, 1);
    let [stall, word] = [-1, 0];
    for (let ready = 0; !ready && stall < 500; stall++) {
      simulator.settle();
      for (const [i, totals] of counts.entries())
        for (const [name, wire] of Object.entries(EVENTS)) totals[name] += get(`c${i}.${wire}`);
      [ready, word] = [get("c0.reply.ready"), get("c0.reply.data")];
      simulator.tick();
    }
    set(kind, 0);
    simulator.tick(below(2));

    const units = Array.from({ length: bytes }, (_, i) =>
      (lanes >> laneOf(i)) & 1 ? (data >>> (8 * laneOf(i))) & 255 : undefined,
    );
    const isRead = kind === "request.read";
    const wait = kind.includes(".") ? models[0].access(!isRead, address, units) : (models[0][kind](address) ?? 0);
    const read = isRead && units.reduce((sum, byte, i) => sum + byte * 256 ** laneOf(i), 0);
    seen.push(`${kind} ${address}: ${isRead && word} after ${stall}`);
    expected.push(`${kind} ${address}: ${read} after ${wait}`);
  }
  expect(seen).toEqual(expected);
  expect(counts).toEqual(models.map((model) => model.counts));
  expect(Math.min(counts[0].hits, counts[0].evictions)).toBeGreaterThan(0);
}

const WRITING = [true, false].flatMap((writeBack) =>
  [true, false].map((writeAllocate) => ({ writeBack, writeAllocate })),
);

describe("random accesses agree with the plain model in data, stalls and counts", () => {
  const policies = ["lru", "plru", "fifo", "random"].flatMap((replace) => WRITING.map((one) => ({ replace, ...one })));
  test.each(policies)("$replace, write-back $writeBack, write-allocate $writeAllocate", (policy) => {
    const seed = policies.indexOf(policy) + 1;
    const level = { size: 128, line: 8, ways: seed % 3 ? 4 : 8, penalty: 1 + (seed % 3), ...policy };
    lockstep([level], { seed, order: seed % 2 ? "big" : "little", waitStates: seed % 5 === 0 ? 2 : 0 });
  });

  test.each([
    [{ size: 256, line: 64, ways: 1, penalty: 5 }, 4],
    [{ size: 160, line: 16, ways: 0 }, 4],
    [{ size: 96, line: 8, ways: 3, replace: "random", penalty: 1 }, 2],
    [{ size: 16, line: 16, ways: 1, penalty: 2 }, 1],
    [{ size: 32, line: 1, ways: 2, replace: "plru", penalty: 1 }, 1],
  ])("the shape %j", (level, bytes) => lockstep([level], { bytes }));

  const lower = [
    { size: 128, line: 16, ways: 2, replace: "fifo", penalty: 4 },
    { size: 256, line: 16, ways: 1, penalty: 3 },
  ];
  test.each([0, 1, 2, 3])("three levels, with write policies from number %i on", (first) => {
    const levels = [{ size: 32, line: 8, ways: 2, penalty: 1 }, ...lower];
    lockstep(
      levels.map((level, i) => ({ ...level, ...WRITING[(first + 3 * i) % 4] })),
      { waitStates: first % 2, count: 300 },
    );
  });

  test("two levels on the event engine", () => {
    lockstep([{ size: 32, line: 8, ways: 2, replace: "random", penalty: 1 }, lower[0]], {
      engine: "event",
      count: 100,
    });
  });
});

test("split caches share a second level, both asking at once", () => {
  const first = { size: 32, line: 8, ways: 2, penalty: 2 };
  const request = "MemoryRequest(A: 16)";
  const netlist = netlistOf(`${IMPORTS}
    module Split {
      const ORDER = "big"
      in clk, reset, r0: ${request}, r1: ${request}
      c0 = Cache(${parameters(first)}, clk, reset, request: r0, from_below: shared.first_reply)
      c1 = Cache(${parameters(first)}, clk, reset, request: r1, from_below: shared.second_reply)
      shared = MemoryArbiter(A: 16, BYTES: 8, clk, reset, first: c0.to_below, second: c1.to_below, from_below: l2.reply)
      l2 = Cache(${parameters({ size: 128, line: 16, ways: 2, penalty: 3 })}, BYTES: 8,
        clk, reset, request: shared.to_below, from_below: main.reply)
      main = BackingMemory(A: 16, BYTES: 16, SIZE: ${SPACE}, clk, reset, request: l2.to_below)
    }`);
  const { simulator, set, get } = benchOf(netlist, "cycle");
  const below = seeded(7);
  const words = new Map();
  const ports = [0, 1].map((i) => ({ i, model: new PlainCache(first), misses: 0, done: 0, access: undefined }));
  for (let cycle = 0; cycle < 4000 || ports.some(({ access }) => access); cycle++) {
    for (const port of ports) {
      if (port.access || cycle >= 4000) continue;
      // Each has its own half of the memory, since nothing keeps the two coherent.
      port.access = { write: below(2), address: port.i * 512 + 4 * below(32), data: below(2 ** 32), lanes: 15 };
      for (const [name, value] of Object.entries(port.access)) set(`r${port.i}.${name}`, value);
      set(`r${port.i}.read`, !port.access.write);
    }
    simulator.settle();
    const served = ports.filter(({ i, access }) => access && get(`c${i}.reply.ready`));
    for (const port of ports) port.misses += get(`c${port.i}.miss`);
    for (const port of served) {
      const { write, address, data } = port.access;
      port.model.access(write, address, [0]);
      if (write) words.set(address, data);
      else expect(get(`c${port.i}.reply.data`)).toBe(words.get(address) ?? 0);
      [port.access, port.done] = [undefined, port.done + 1];
    }
    simulator.tick();
    for (const { i } of served) set(`r${i}`, 0);
  }
  for (const { model, misses, done } of ports) {
    expect(done).toBeGreaterThan(300);
    expect(misses).toBe(model.counts.misses);
  }
});

test("the host sees through a declared cache", () => {
  const netlist = netlistOf(`${IMPORTS}
    module Writer {
      const ORDER = "little"
      in clk, reset
      request = MemoryRequest(A: 16, write: 1, address: 0x24, data: 0x1122_3344)
      near = Cache(${parameters({ size: 32, line: 8, ways: 2, penalty: 1 })}, clk, reset, request, from_below: main.reply)
      main = BackingMemory(A: 16, BYTES: 8, SIZE: ${SPACE}, ORDER, clk, reset, request: near.to_below)
    }
    machine writer {
      top = Writer
      reset = reset
      memory main = main.cells
      cache near = near
    }`);
  const target = targetOf(netlist);
  const computer = new Computer(target);
  computer.run(2);
  expect(computer.simulator.readWord(netlist.findMemory("main.cells"), 4).value).toBe(0n);
  expect(computer.readUnit(0x25)).toBe(0x33n);
  computer.writeUnit(0x20, 0xabn);
  expect(reportOf(target, "memory").start(computer).text()).toBe("main:\n020: 11223344000000ab\n");
});
