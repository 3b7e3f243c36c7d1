import { describe, expect, test } from "vitest";
import { OPERATIONS, type PepName } from "../../reference/pep.ts";
import { Lockstep, type State } from "./lockstep.ts";

const NAMES: PepName[] = ["pep8", "pep9", "pep10"];
const BUILDS = NAMES.flatMap((name) => ["1", "2"].map((BUS_BYTES) => ({ name, BUS_BYTES })));

describe.each(BUILDS)("$name with a bus of $BUS_BYTES", ({ name, BUS_BYTES }) => {
  test.each([
    ["cycle", 2, 400],
    ["event", 1, 20],
  ] as const)("agrees with the plain model on the %s engine", (engine, sweeps, steps) => {
    const pair = new Lockstep(name, { BUS_BYTES }, engine, sweeps + Number(BUS_BYTES));
    const run = (operation: string, state: State, operand: number) => {
      pair.set({ pc: 0x100, nzvc: 0, ...state });
      pair.plant(OPERATIONS[name].indexOf(operation), operand >> 8, operand);
      pair.step();
      return [pair.computer.readRegister("a").value, pair.computer.readRegister("nzvc").value].map(Number);
    };
    expect(run("sub:a", { a: 5 }, 0)).toEqual([5, 0b0001]);
    expect(run("sub:a", { a: 0 }, 0x8000)).toEqual([0x8000, 0b1010]);
    expect(run("sub:a", { a: 0xffff }, 0x8000)).toEqual([0x7fff, 0b0001]);
    expect(run("cpw:a", { a: 0x8000 }, 1)).toEqual([0x8000, 0b1011]);
    expect(run("ldb:a", { a: 0x9234 }, 0x5600)).toEqual(
      { pep8: [0x9200, 0b1000], pep9: [0x9200, 0b0100], pep10: [0, 0b0100] }[name],
    );
    run("trap", { x: 0xffff }, 0);
    const savedX = Number(pair.computer.readRegister("sp").value) + 3;
    expect([pair.computer.readUnit(savedX), pair.computer.readUnit(savedX + 1)]).toEqual([0xffn, 0xffn]);

    for (let i = 0; i < sweeps; i++) pair.sweep();
    pair.roam(steps);
    pair.compareMemory();
    expect(pair.differences.slice(0, 3)).toEqual([]);
    expect(pair.seen.size).toBe(256);
  });
});

test.each([
  { BUS_BYTES: "1", CACHE_SIZE: "64", CACHE_LINE: "4", CACHE_WAYS: "2", WAIT_STATES: "2" },
  { BUS_BYTES: "2", CACHE_SIZE: "256", CACHE_WRITE_BACK: "false", CACHE_WRITE_ALLOCATE: "false" },
  { CACHE_SIZE: "128", CACHE_PENALTY: "3" },
])("pep9 agrees with it through a cache: %j", (set) => {
  const pair = new Lockstep("pep9", set, "cycle", 2);
  pair.sweep();
  pair.roam(600);
  pair.compareMemory();
  expect(pair.differences.slice(0, 3)).toEqual([]);
  const { reads = 0, writes = 0, cache_hits = 0, cache_misses = 0 } = Object.fromEntries(pair.computer.counters);
  expect(Math.min(cache_hits, cache_misses)).toBeGreaterThan(200);
  expect(cache_hits + cache_misses).toBe(reads + writes);
  if (set.CACHE_PENALTY) expect(pair.computer.counters.get("stalls_memory")).toBe(3 * cache_misses);
});

test.each([
  ["pep8", { TIME_SLICE: "1", WAIT_STATES: "1" }],
  ["pep9", { TIME_SLICE: "7", WAIT_STATES: "3", BUS_BYTES: "2" }],
  ["pep10", { TIME_SLICE: "4", WAIT_STATES: "2" }],
] as const)("%s agrees with it under a timer and slow memory", (name, set) => {
  const pair = new Lockstep(name, set, "cycle", 1);
  pair.sweep();
  pair.roam(600);
  pair.compareMemory();
  expect(pair.differences.slice(0, 3)).toEqual([]);
  const { interrupts = 0, reads = 0, writes = 0, stalls_memory } = Object.fromEntries(pair.computer.counters);
  expect(interrupts).toBeGreaterThan(50);
  // Pep/8's console has no address, so memory does not keep it waiting.
  const isolated = name === "pep8" ? pair.model.taken + pair.model.output.length : 0;
  expect(stalls_memory).toBe((reads + writes - isolated) * Number(set.WAIT_STATES));
});
