// Maryland's in-order pipeline as its handout describes it: write back, execute, decode and fetch, in that order.

export interface UnitShape {
  readonly type: string;
  readonly name: string;
  readonly stages: readonly number[];
}

const table = (text: string) =>
  new Map(text.split(/,\s+/).map((pair) => [Number.parseInt(pair, 10), pair.split(" ")[1]]));
const BY_FUNCTION = table(`0 NOP, 4 SLL, 6 SRL, 16 SEQU, 17 SNEU, 18 SLTU, 19 SGTU, 32 ADD, 33 ADDU, 34 SUB, 35 SUBU,
  36 AND, 37 OR, 38 XOR, 40 SEQ, 41 SNE, 42 SLT, 43 SGT`);
const BY_OPCODE =
  table(`2 J, 3 JAL, 4 BEQZ, 5 BNEZ, 8 ADDI, 9 ADDUI, 10 SUBI, 11 SUBUI, 12 ANDI, 13 ORI, 14 XORI, 18 JR,
  19 JALR, 20 SLLI, 22 SRLI, 24 SEQI, 25 SNEI, 26 SLTI, 27 SGTI, 35 LW, 38 L.S, 43 SW, 46 S.S, 48 SEQUI, 49 SNEUI,
  50 SLTUI, 51 SGTUI, 63 HALT`);

const hex = (value: number, digits = 8) => (value >>> 0).toString(16).toUpperCase().padStart(digits, "0");
const floatOf = (bits: number) => new Float32Array(Uint32Array.of(bits).buffer)[0];
const bitsOf = (value: number) =>
  Number.isNaN(value) ? 0x7fc00000 : new Uint32Array(Float32Array.of(value).buffer)[0];

/** C's `%g`. */
function general(bits: number) {
  const [sign, value] = [bits >>> 31 ? "-" : "", Math.abs(floatOf(bits))];
  if (!Number.isFinite(value)) return sign + (Number.isNaN(value) ? "nan" : "inf");
  const isEvenTie = /^\d\.\d{4}[02468]50*e/.test(value.toExponential(100));
  const [mantissa, power] = (isEvenTie ? value * (1 - 1e-9) : value).toExponential(5).split("e").map(Number);
  if (power >= -4 && power < 6) return sign + Number(`${mantissa}e${power}`);
  return `${sign}${mantissa}e${power < 0 ? "-" : "+"}${String(Math.abs(power)).padStart(2, "0")}`;
}

function decode(word: number, pc: number) {
  const [op, func, imm, far] = [word >>> 26, word & 0x7ff, (word << 16) >> 16, (word << 6) >> 6];
  const known =
    op === 0 ? BY_FUNCTION.get(func) : op === 1 ? ["ADD.S", "SUB.S", "MULT.S", "DIV.S"][func] : BY_OPCODE.get(op);
  const name = known ?? "";
  const [a, b, c] = [21, 16, 11].map(
    (at) => (op === 1 || (at === 16 && name.endsWith(".S")) ? "F" : "R") + ((word >>> at) & 31),
  );
  const form = (operands: string, reads: string[], writes = "R0") => {
    const text = /^(S(EQ|NE)|$)/.test(name) ? `0x${hex(word)}` : `${name} ${operands}`.trim();
    const type = op === 1 ? name.replace("SUB", "ADD").slice(0, -2) : "INT";
    return { name, pc, imm, far, text, type, reads, writes, x: 0, y: 0 };
  };
  if (/^(NOP|HALT|)$/.test(name)) return form("", []);
  if (op < 2) return form(`${c} ${a} ${b}`, [a, b], c);
  if (/^L(W|\.S)$/.test(name)) return form(`${b} (${imm})${a}`, [a], b);
  if (/^S(W|\.S)$/.test(name)) return form(`${b} (${imm})${a}`, [a, b]);
  if (name.startsWith("B")) return form(`${a} #${imm}`, [a]);
  const link = name.startsWith("JAL") ? "R31" : "R0";
  if (name.startsWith("J")) return name.endsWith("R") ? form(a, [a], link) : form(`#${far}`, [], link);
  return form(`${b} ${a} #${imm}`, [a], b);
}

type Instruction = ReturnType<typeof decode>;
type Slots = ({ instruction: Instruction; left: number } | undefined)[];

const isAccess = ({ name }: Instruction) => /^[LS](W|\.S)$/.test(name);
const isControl = ({ name }: Instruction) => /^[JB]/.test(name);

function calculate({ name, x, y: second, imm, pc }: Instruction) {
  if (name.startsWith("J")) return pc + 4;
  const [p, q] = [floatOf(x), floatOf(second)];
  if (name.endsWith(".S")) return bitsOf({ "ADD.S": p + q, "SUB.S": p - q, "MULT.S": p * q, "DIV.S": p / q }[name]);
  const y = !name.endsWith("I") ? second : /UI$|^(AND|X?OR)I/.test(name) ? imm & 0xffff : imm;
  const [m, n] = /UI?$/.test(name) ? [x >>> 0, y >>> 0] : [x | 0, y | 0];
  const results = { ADD: x + y, SUB: x - y, AND: x & y, OR: x | y, XOR: x ^ y, SLL: x << y, SRL: x >>> y };
  return Number({ ...results, SEQ: m === n, SNE: m !== n, SLT: m < n, SGT: m > n }[name.replace(/U?I?$/, "")]);
}

/** Moves a unit on by a cycle, last stage first, and gives what leaves it. */
function advance(slots: Slots, stages: readonly number[]) {
  let finished: Instruction | undefined;
  for (let i = stages.length - 1; i >= 0; i--) {
    const slot = slots[i];
    if (!slot) continue;
    if (slot.left > 0) slots[i] = { ...slot, left: slot.left - 1 };
    else if (i === stages.length - 1) [finished, slots[i]] = [slot.instruction, undefined];
    else if (!slots[i + 1]) [slots[i + 1], slots[i]] = [{ ...slot, left: stages[i + 1] - 1 }, undefined];
  }
  return finished;
}

/** The cycles that each instruction has left, found by running a copy of the unit until it is empty. */
function remaining(slots: Slots, stages: readonly number[]) {
  const found: { instruction: Instruction; cycles: number }[] = [];
  for (let [copy, cycles] = [[...slots], 1]; copy.some(Boolean); cycles++) {
    const instruction = advance(copy, stages);
    if (instruction) found.push({ instruction, cycles });
  }
  return found;
}

export function umdTrace(image: Uint8Array, shapes: readonly UnitShape[]) {
  const memory = new DataView(new ArrayBuffer(65536));
  new Uint8Array(memory.buffer).set(image);
  const units = shapes.map((shape) => ({ ...shape, slots: [] as Slots }));
  const registers: Record<string, number> = {};
  const seen = new Set<string>();
  let [pc, ifId, locked, halted, count, text] = [0, decode(0, 0), false, false, 0, ""];
  let wb: Instruction[] = [];

  function print(cycle: number) {
    text += `\n\n*** CYCLE ${cycle}\nMemory\n\tAddress\t\tData`;
    for (const at of image.keys()) text += (at % 16 ? " " : `\n\t0x${hex(at)}\t`) + hex(memory.getUint8(at), 2);
    text += "\nRegisters (integer):";
    for (let i = 0; i < 32; i++) text += `${i % 4 ? "" : "\n"}\tR${i}=0x${hex(registers[`R${i}`] ?? 0)}`;
    text += "\nRegisters (floating point):";
    for (let i = 0; i < 32; i++) text += `${i % 4 ? "" : "\n"}\tF${i}=${general(registers[`F${i}`] ?? 0).padEnd(10)}`;
    text += `\npc:\n\tpc\t0x${hex(pc)}\nifid:\n\tinstr\t${ifId.text}\n`;
    for (const type of ["INT", "ADD", "MULT", "DIV"]) {
      text += `${type} fu:\n`;
      for (const { name, stages, slots } of units.filter((unit) => unit.type === type))
        for (const [k, i] of [...stages.keys()].reverse().entries())
          if (slots[i])
            text += `\t\tname '${name}', stage ${k} (from end), cycle ${slots[i].left}/${stages[i]}, ${slots[i].instruction.text}\n`;
    }
    text += `wb:\n${["R", "F"].flatMap((file) => wb.filter(({ writes }) => writes[0] === file).map((one) => `\t\t${one.text}`)).join("")}\n`;
  }

  function writeBack(one: Instruction) {
    const address = (one.x + one.imm) | 0;
    if (one.writes !== "R0")
      registers[one.writes] = one.name[0] === "L" ? memory.getUint32(address) : calculate(one) >>> 0;
    if (isAccess(one) && one.name[0] === "S") memory.setUint32(address, one.y);
    count++;
    if (!isControl(one)) return;
    locked = false;
    if (one.name[0] === "B" && (one.x === 0) !== (one.name === "BEQZ")) return;
    pc = one.name.endsWith("R") ? one.x : one.pc + 4 + (one.name[0] === "B" ? one.imm : one.far);
    ifId = decode(0, 0);
  }

  /** Gives the reason, if it must stall. */
  function issue(one: Instruction) {
    const flying = units.flatMap(({ slots, stages }) => remaining(slots, stages));
    const unwritten = [...wb, ...flying.map(({ instruction }) => instruction)].map(({ writes }) => writes);
    if (one.reads.some((register) => register !== "R0" && unwritten.includes(register))) return "raw";
    const unit = units.find(({ type, slots }) => type === one.type && !slots[0]);
    if (!unit) return "unit";
    const entered = [{ instruction: one, left: unit.stages[0] - 1 }, ...unit.slots.slice(1)];
    const latency = remaining(entered, unit.stages).at(-1).cycles;
    for (const { instruction: other, cycles } of flying) {
      if (cycles === latency && other.writes[0] === one.writes[0]) return "port";
      if (cycles > latency && other.writes === one.writes && one.writes !== "R0") return "waw";
      if (cycles >= latency && isAccess(one) && isAccess(other)) return "memory";
    }
    [one.x, one.y] = one.reads.map((register) => registers[register] ?? 0);
    unit.slots = entered;
    locked = isControl(one);
    return undefined;
  }

  for (let cycle = 0; ; cycle++) {
    print(cycle);
    if (halted && wb.length === 0 && !units.some(({ slots }) => slots.some(Boolean))) {
      const ratio = Math.fround(cycle / ++count);
      const cpi = (/\.\d[02468]50*$/.test(ratio.toFixed(40)) ? ratio - 1e-6 : ratio).toFixed(2);
      return {
        seen,
        text: `${text}SIMULATION COMPLETE!\nEXECUTED ${count} INSTRUCTIONS IN ${cycle} CYCLES\nCPI:  ${cpi}\n`,
      };
    }
    wb.forEach(writeBack);
    wb = units.flatMap(({ slots, stages }) => advance(slots, stages) ?? []);
    if (locked || halted) continue;
    halted = ifId.name === "HALT";
    const stall = halted || ifId.name === "NOP" ? undefined : issue(ifId);
    if (stall) seen.add(stall);
    else [ifId, pc] = [decode(memory.getUint32(pc), pc), pc + 4];
  }
}
