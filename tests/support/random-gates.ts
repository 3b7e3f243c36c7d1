// Seeded gate circuits with mixed delays, as statements of a module and as Verilog, with stimulus for them.
import fc from "fast-check";

export const INPUTS = 5;

const delay = fc.oneof(
  fc.integer({ min: 1, max: 4 }).map((ns) => ns * 1000),
  fc.integer({ min: 1, max: 80 }).map((n) => n * 50),
);
const part = fc.record({
  kind: fc.constantFrom("and", "or", "nand", "nor", "xor", "xnor", "not", "buf", "bus", "wor", "wand"),
  sources: fc.array(fc.nat(), { minLength: 4, maxLength: 4 }),
  ways: fc.integer({ min: 2, max: 4 }),
  delays: fc.array(delay, { minLength: 4, maxLength: 4 }),
});
const level = fc.constantFrom(..."0101010101xz");

export function randomGates(seed: number, width: number) {
  const [size, steps] = [40, 40];
  const exactly = (item, length) => fc.array(item, { minLength: length, maxLength: length });
  const word = exactly(level, width).map((digits) => digits.join(""));
  // An input that changed just as a delay ran out would be a race in Verilog, so each step is 1 ps further off the beat.
  const step = fc.record({ wait: delay.map((ps) => 2 * ps + 1), input: fc.nat(INPUTS - 1), digits: word });
  const [[parts, stimulus]] = fc.sample(fc.tuple(exactly(part, size), exactly(step, steps)), {
    seed,
    numRuns: 1,
    unbiased: true,
  });
  const names = Array.from({ length: INPUTS }, (_, i) => `i${i}`);
  const statements = names.map((name) => `in ${name}: ${width}`);
  const range = `[${width - 1}:0]`;
  const verilog = names.map((name) => `reg ${range} ${name};`);
  const eachBit = (line) => verilog.push(...Array.from({ length: width }, (_, bit) => line(`[${bit}]`)));
  for (const [n, { kind, sources, ways, delays }] of parts.entries()) {
    const name = `n${n}`;
    const from = sources.map((source) => names[names.length - 1 - (source % Math.min(names.length, 12))]);
    if (kind === "bus" || kind === "wor" || kind === "wand") {
      // The enables are opposites with different delays, so the drivers overlap or leave gaps but never settle in conflict.
      const [rise, fall] = delays;
      statements.push(`bus ${kind === "bus" ? "" : kind.slice(1)} ${name}: ${width}`);
      statements.push(`e${n} = not(${from[2]}[0]) after (${delays[2]}ps, ${delays[3]}ps)`);
      verilog.push(`wire e${n}; not #(${delays[2]}, ${delays[3]}) (e${n}, ${from[2]}[0]);`);
      verilog.push(`${kind === "bus" ? "wire" : kind} ${range} ${name};`);
      if (kind !== "bus") verilog.push(`assign ${name} = {${width}{1'b${kind === "wand" ? 1 : 0}}};`);
      for (const [i, enable] of [`${from[2]}[0]`, `e${n}`].entries()) {
        statements.push(`${name} = tri(${from[i]}, enable: ${enable}) after (${rise}ps, ${fall}ps)`);
        eachBit((bit) => `assign #(${rise}, ${fall}) ${name}${bit} = ${enable} ? ${from[i]}${bit} | 1'b0 : 1'bz;`);
      }
    } else {
      const inputs = from.slice(0, kind === "not" || kind === "buf" ? 1 : ways);
      statements.push(`${name}: ${width} = ${kind}(${inputs.join(", ")}) after (${delays[0]}ps, ${delays[1]}ps)`);
      verilog.push(`wire ${range} ${name};`);
      eachBit(
        (bit) => `${kind} #(${delays[0]}, ${delays[1]}) (${[name, ...inputs].map((net) => net + bit).join(", ")});`,
      );
    }
    names.push(name);
  }
  return { names, statements, verilog, stimulus };
}

export function logicOfDigits(digits: string) {
  return {
    value: BigInt(`0b${digits.replaceAll("x", "1").replaceAll("z", "0")}`),
    unknown: BigInt(`0b${digits.replaceAll("1", "0").replace(/[xz]/g, "1")}`),
  };
}

export function applyStimulus(simulator, stimulus) {
  for (const { wait, input, digits } of stimulus) {
    simulator.advance(wait);
    simulator.poke(simulator.netlist.signal(`i${input}`).nets, logicOfDigits(digits));
  }
  simulator.settle();
}
