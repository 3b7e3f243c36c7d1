// ECNU's scoreboard pipeline as its handout describes it, with the trace that it asks for.

const NAMES = {
  1: "J JR BEQ BLTZ BGTZ BREAK SW LW SLL SRL SRA NOP".split(" "),
  3: "ADD SUB MUL AND OR XOR NOR SLT ADDI ANDI ORI XORI".split(" "),
};

function decode(word: number, pc: number) {
  const name: string = NAMES[word >>> 30][(word >>> 26) & 15];
  const [rs, rt, rd, sa] = [21, 16, 11, 6].map((at) => (word >>> at) & 31);
  const imm = /^(AND|X?OR)I$/.test(name) ? word & 0xffff : (word << 16) >> 16;
  const form = (text: string, reads: number[], writes = 0) => {
    return { name, pc, word, imm, sa, reads, writes, text: `${name} ${text}`.trim(), a: 0, b: 0, result: 0 };
  };
  if (name === "J") return form(`#${(word & 0x3ffffff) * 4}`, []);
  if (name === "JR") return form(`R${rs}`, [rs]);
  if (name === "BEQ") return form(`R${rs}, R${rt}, #${imm * 4}`, [rs, rt]);
  if (/^B.TZ/.test(name)) return form(`R${rs}, #${imm * 4}`, [rs]);
  if (name === "BREAK" || name === "NOP") return form("", []);
  if (name === "SW") return form(`R${rt}, ${imm}(R${rs})`, [rs, rt]);
  if (name === "LW") return form(`R${rt}, ${imm}(R${rs})`, [rs], rt);
  if (/^S(LL|R.)/.test(name)) return form(`R${rd}, R${rt}, #${sa}`, [rt], rd);
  if (name.endsWith("I")) return form(`R${rt}, R${rs}, #${imm}`, [rs], rt);
  return form(`R${rd}, R${rs}, R${rt}`, [rs, rt], rd);
}

type Instruction = ReturnType<typeof decode>;

const isBranch = ({ name }: Instruction) => /^(J|B(?!REAK))/.test(name);
const isAccess = ({ name }: Instruction) => name === "LW" || name === "SW";

function calculate({ name, a, b: second, imm, sa }: Instruction) {
  const b = name.endsWith("I") ? imm : second;
  const results = { ADD: a + b, SUB: a - b, MUL: Math.imul(a, b), AND: a & b, OR: a | b, XOR: a ^ b, NOR: ~(a | b) };
  return { ...results, SLT: Number(a < b), SLL: a << sa, SRL: a >>> sa, SRA: a >> sa }[name.replace(/I$/, "")] | 0;
}

function nextPc({ name, pc, word, imm }: Instruction, [a, b]: number[]) {
  if (name === "J" || name === "JR") return name === "J" ? (word & 0x3ffffff) * 4 : a;
  return pc + 4 + ({ BEQ: a === b, BLTZ: a < 0, BGTZ: a > 0 }[name] ? imm * 4 : 0);
}

class State {
  readonly r = new Int32Array(32);
  readonly memory: Int32Array;
  private readonly data: number;
  pc = 256;

  constructor(words: number[]) {
    this.memory = Int32Array.from([...Array(64).fill(0), ...words]);
    this.data = 65 + words.findIndex((word) => word >>> 26 === 0b010101);
  }

  fetch = () => decode(this.memory[this.pc / 4], this.pc);
  read = ({ reads }: Instruction) => reads.map((register) => this.r[register]);

  write({ writes, result }: Instruction) {
    if (writes) this.r[writes] = result;
  }

  access(one: Instruction) {
    if (one.name === "LW") one.result = this.memory[(one.a + one.imm) / 4];
    else this.memory[(one.a + one.imm) / 4] = one.b;
  }

  text() {
    let text = "\nRegisters\n";
    for (const at of [0, 8, 16, 24])
      text += `R${String(at).padStart(2, "0")}:\t${this.r.slice(at, at + 8).join("\t")}\n`;
    text += "\nData\n";
    for (let at = this.data; at < this.memory.length; at += 8)
      text += `${at * 4}:\t${this.memory.slice(at, at + 8).join("\t")}\n`;
    return text;
  }
}

export function unpipelinedTrace(words: number[]) {
  const state = new State(words);
  for (let [cycle, text] = [1, ""]; ; cycle++) {
    const one = state.fetch();
    [one.a, one.b] = state.read(one);
    state.pc = nextPc(one, [one.a, one.b]);
    if (isAccess(one)) state.access(one);
    else one.result = calculate(one);
    state.write(one);
    text += `${"-".repeat(20)}\nCycle:${cycle}\t${one.pc}\t${one.text}\n${state.text()}\n`;
    if (one.name === "BREAK") return text;
  }
}

export function pipelinedTrace(words: number[]) {
  const state = new State(words);
  let [preIssue, preAlu1, preMem, postMem, preAlu2, postAlu2]: Instruction[][] = [[], [], [], [], [], []];
  let waiting: Instruction | undefined;
  for (let [cycle, text] = [1, ""]; ; cycle++) {
    // Every decision looks at the state that the last cycle left.
    const active = [...preAlu1, ...preMem, ...postMem, ...preAlu2, ...postAlu2];
    const written = (by: Instruction[], register: number) =>
      register !== 0 && by.some((one) => one.writes === register);

    const fetched: Instruction[] = [];
    let executed: Instruction | undefined;
    const turns = waiting ? 0 : Math.min(2, 4 - preIssue.length);
    for (let turn = 0; turn < turns && !waiting && executed?.name !== "BREAK"; turn++) {
      const one = state.fetch();
      state.pc += 4;
      if (isBranch(one)) waiting = one;
      else if (one.name === "NOP" || one.name === "BREAK") executed = one;
      else fetched.push(one);
    }
    if (waiting && !waiting.reads.some((register) => written([...active, ...preIssue, ...fetched], register))) {
      state.pc = nextPc(waiting, state.read(waiting));
      [executed, waiting] = [waiting, undefined];
    }

    const ready = preIssue.filter((one, i) => {
      const older = preIssue.slice(0, i);
      if ([...one.reads, one.writes].some((register) => written([...active, ...older], register))) return false;
      if (one.writes && older.some(({ reads }) => reads.includes(one.writes))) return false;
      if (isAccess(one) && older.some(({ name }) => name === "SW")) return false;
      return (isAccess(one) ? preAlu1 : preAlu2).length < 2;
    });
    const [access, other] = [ready.filter(isAccess).slice(0, 1), ready.filter((one) => !isAccess(one)).slice(0, 1)];
    for (const one of [...access, ...other]) [one.a, one.b] = state.read(one);
    preIssue = [...preIssue.filter((one) => one !== access[0] && one !== other[0]), ...fetched];

    for (const one of [...postMem, ...postAlu2]) state.write(one);
    for (const one of preMem) state.access(one);
    postMem = preMem.filter(({ name }) => name === "LW");
    [preMem, postAlu2] = [preAlu1.slice(0, 1), preAlu2.slice(0, 1)];
    for (const one of postAlu2) one.result = calculate(one);
    preAlu1 = [...preAlu1.slice(1), ...access];
    preAlu2 = [...preAlu2.slice(1), ...other];

    const slot = (one?: Instruction) => (one ? ` [${one.text}]\n` : "\n");
    const entries = (queue: Instruction[], length: number) =>
      Array.from({ length }, (_, i) => `\tEntry ${i}:${slot(queue[i])}`).join("");
    text += `${"-".repeat(20)}\nCycle:${cycle}\n\nIF Unit:\n`;
    text += `\tWaiting Instruction:${slot(waiting)}\tExecuted Instruction:${slot(executed)}`;
    text += `Pre-Issue Queue:\n${entries(preIssue, 4)}Pre-ALU1 Queue:\n${entries(preAlu1, 2)}`;
    text += `Pre-MEM Queue:${slot(preMem[0])}Post-MEM Queue:${slot(postMem[0])}`;
    text += `Pre-ALU2 Queue:\n${entries(preAlu2, 2)}Post-ALU2 Queue:${slot(postAlu2[0])}${state.text()}`;
    if (executed?.name === "BREAK") return text;
  }
}
