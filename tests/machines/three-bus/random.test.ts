import { describe, expect, test } from "vitest";
import { hexLines } from "../../../machines/three-bus/hex-programs.ts";
import { PlainCache } from "../../reference/cache.ts";
import { ActionThreeBus, PlainThreeBus } from "../../reference/three-bus.ts";
import { seeded } from "../../support/seeded.ts";
import { start, stepInstructions, threeBus, wordAt } from "./machine.ts";

const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);
const word = (...bytes) => bytes.reduce((sum, byte) => sum * 256 + byte);
const [SUBROUTINE, DATA] = [0x200, 0x240];

/** Branches go forward, the stack is balanced, and R15 holds a small index. */
function randomProgram(seed) {
  const random = seeded(seed);
  const pick = (list) => list[random(list.length)];
  const reg = () => pick([0, 1, 2, 3, 4, 14, 16, 17, 31]);
  const place = () => [pick([0xff, 0xff, 0xef, 0x00]), DATA + random(96)];
  const alu = () => [word(random(6), reg(), reg(), reg())];
  const load = ([mode, address] = place()) => [word(6, 0, mode, reg()), address];
  const store = ([mode, address] = place()) => [word(7, reg(), mode, 0), address];
  const words = [word(6, 0, 0xff, 15), SUBROUTINE - 4];
  let depth = 0;
  while (words.length < 70) {
    const kind = random(12);
    if (kind < 7) words.push(...pick([alu, alu, load, store])());
    else if (kind === 7) words.push(word(8, random(3), 0xff, 0), 4 * words.length + 12, ...alu());
    else if (kind === 8) words.push(word(12, 0, 0xff, 0), SUBROUTINE);
    // The next instruction is written just before it is needed.
    else if (kind === 9)
      words.push(word(6, 0, 0xff, 9), SUBROUTINE, word(7, 9, 0xff, 0), 4 * words.length + 16, 2 ** 31);
    else if (depth > 0 && random(2)) [words[words.length], depth] = [word(11, 0, 0, reg()), depth - 1];
    else [words[words.length], depth] = [word(10, reg(), 0, 0), depth + 1];
  }
  words.push(word(9, 0, 0, 0));
  words[SUBROUTINE / 4 - 1] = 4 * random(8);
  words.push(...alu(), ...store(), word(13, 0, 0, 0));
  for (let i = 0; i < 32; i++) words[DATA / 4 + i] = pick([0, 1, 0xffffffff, 0x80000000, random(2 ** 32)]);
  return Array.from(words, (one) => one ?? 0);
}

/** Compares the two after every instruction, and their memories at the end. */
function lockstep(computer, model, label, { most = 500, latches = () => [] } = {}) {
  for (let i = 0; i < most && !model.stop; i++) {
    model.step();
    stepInstructions(computer);
    expect(computer.stop?.reason, label).toBe(model.stop);
    if (model.stop === "error") return;
    const registers = [...computer.registers.values()].map(({ value, unknown }) => (unknown ? "X" : Number(value)));
    const expected = [...model.r, model.pc, model.sp, model.z, ...Object.values(model.latches ?? {})];
    expect([...registers, ...latches()].join(), `${label}, instruction ${i}`).toBe(expected.join());
  }
  expect(model.memory.map((_, i) => wordAt(computer, 4 * i)).join(), label).toBe(model.memory.join());
  expect(computer.counters.get("reads") + computer.counters.get("writes"), label).toBe(model.accesses.length);
}

const CACHED = [
  { CACHE_SIZE: "64", WAIT_STATES: "2" },
  { CACHE_SIZE: "64", CACHE_REPLACE: "fifo", CACHE_WRITE_BACK: "false" },
  { CACHE_SIZE: "64", CACHE_WRITE_ALLOCATE: "false", CACHE_PENALTY: "3" },
];

const SOURCES = ["PC", "SP", "MAR", "MBR"];
const LATCHES = ["A", "B", "C", "RFOUT1", "RFOUT2", "RFIN", "MAR", "MBR", "TEMP", "IR"];

/** Any actions that may share a timeframe: at most one of each group, and one writer of each register. */
function randomDefinitions(random) {
  const pick = (list) => list[random(list.length)];
  const groups = [
    () => (random(8) ? ["move_via_s1", pick(["RF1", ...SOURCES]), "A"] : ["branch"]),
    () => ["move_via_s2", pick(["RF2", ...SOURCES]), "B"],
    () => ["move_via_d", "C", pick(["RFIN", "RFIN", "MBR", "MBR", "MAR", pick(["SP", "PC", "RFIN"])])],
    () => [`alu_${pick(["add", "sub", "and", "or", "not", "copy", "copy", "and"])}`, pick(["true", "false"])],
    () => [pick(["read_instruction", "read_memory", "write_memory"])],
    () => [pick(["inc_sp", "dec_sp", "dec_sp"])],
    ...["read_rf_port1", "read_rf_port2", "write_rf", "mar_to_temp", "temp_to_mar"].map((name) => () => [name]),
  ];
  const writes = { read_memory: "MBR", temp_to_mar: "MAR", inc_sp: "SP", dec_sp: "SP" };
  const frame = () => {
    const actions = groups.filter(() => random(4) === 0).map((make) => make());
    const to = actions.find(([name]) => name === "move_via_d")?.[2];
    return actions.filter(([name]) => !to || writes[name] !== to).map((one) => [pick([..."*****fe3"]), ...one]);
  };
  // Each starts with an address that exists, or few would run for long.
  const opening = [
    [
      ["*", "move_via_s1", "PC", "A"],
      ["*", "inc_pc"],
    ],
    [["*", "alu_copy", "false"]],
    [["*", "move_via_d", "C", "MAR"]],
  ];
  const definitions = new Map(seeds(8).map((opcode) => [opcode, [...opening, ...seeds(1 + random(6)).map(frame)]]));
  return definitions.set(8, [
    [
      ["*", "inc_pc"],
      ["e", "halt"],
    ],
  ]);
}

const textOf = (definitions) =>
  Array.from(definitions, ([opcode, frames]) => {
    const lines = frames.flatMap((frame, i) => frame.map((action) => `${i + 1} ${action.join(" ")}\n`));
    return `OP${opcode} 0${opcode}\n${lines.join("")}---\n`;
  }).join("\n");

describe.each([
  ["cycle", 6],
  ["event", 2],
])("on the %s engine", (engine, count) => {
  test.each([{}, ...CACHED])("random programs agree with the plain model, with %j", (set) => {
    const target = threeBus({ set });
    for (const seed of seeds(count)) {
      const words = randomProgram(seed);
      const [computer, model] = [start(target, hexLines(words), engine), new PlainThreeBus(words)];
      lockstep(computer, model, `seed ${seed}`);
      expect([computer.simulator.engine, model.stop]).toEqual([engine, "halt"]);
      if (!set.CACHE_SIZE) continue;
      const cache = new PlainCache({
        size: 64,
        line: 8,
        ways: 2,
        replace: set.CACHE_REPLACE ?? "lru",
        writeBack: !set.CACHE_WRITE_BACK,
        writeAllocate: !set.CACHE_WRITE_ALLOCATE,
      });
      for (const [isWrite, address] of model.accesses) cache.access(isWrite, address & ~3, [0, 0, 0, 0]);
      const { hits, misses, writeBacks } = cache.counts;
      const counted = ["hits", "misses", "write_backs"].map((name) => computer.counters.get(`cache_${name}`));
      expect(counted).toEqual([hits, misses, writeBacks]);
    }
  });

  test.each([{}, CACHED[0]])("random definitions do what their actions say, with %j", (set) => {
    let retired = 0;
    for (const seed of seeds(2 * count)) {
      const random = seeded(seed);
      const definitions = randomDefinitions(random);
      const mode = () => [0, 1, 3, 14, 15][random(5)] * 16 + random(4);
      const words = seeds(200).map(() => word(random(9), random(4), mode(), random(4)));
      const computer = start(threeBus({ set, microcode: textOf(definitions) }), hexLines(words), engine);
      const model = new ActionThreeBus(words, definitions);
      for (const i of [1, 2, 3, 17, 18]) {
        model.r[i] = random(0x400);
        computer.writeRegister(`r${i}`, BigInt(model.r[i]));
      }
      const latches = () => LATCHES.map((name) => computer.value(computer.netlist.signal(`path.${name}`).nets));
      lockstep(computer, model, `seed ${seed}`, { most: 60, latches });
      retired += computer.instructions;
    }
    expect(retired).toBeGreaterThan(10 * count);
  });
});
