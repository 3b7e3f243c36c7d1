// Two plain models of the three-bus processor: by the course's table of instructions, and by a list of actions.

class Halt extends Error {}

class State {
  r = Array(32).fill(0);
  pc = 0;
  sp = 0x1000;
  z = 0;
  memory = Array(1024).fill(0);
  /** Every counted access, as [isWrite, address]. */
  accesses = [];
  /** "halt" or "error" */
  stop;

  constructor(words) {
    this.memory.splice(0, words.length, ...words);
  }

  indexOf(address) {
    if (address >= 0x1000) throw new Halt("error");
    return address >>> 2;
  }

  read(address) {
    const word = this.memory[this.indexOf(address)];
    this.accesses.push([false, address]);
    return word;
  }

  write(address, word) {
    this.memory[this.indexOf(address)] = word;
    this.accesses.push([true, address]);
  }

  holds(condition) {
    return [true, this.z === 1, this.z === 0][condition] ?? false;
  }

  /** One instruction. */
  step() {
    try {
      this.execute();
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      this.stop = error.message;
    }
  }
}

const bytesOf = (word) => [word >>> 24, (word >>> 16) & 255, (word >>> 8) & 255, word & 255];

export class PlainThreeBus extends State {
  fetch() {
    this.pc += 4;
    return this.read(this.pc - 4);
  }

  flag(value) {
    this.z = Number(value >>> 0 === 0);
    return value >>> 0;
  }

  push(value) {
    this.sp = (this.sp - 4) >>> 0;
    this.write(this.sp, this.flag(value));
  }

  pop() {
    this.sp += 4;
    return this.flag(this.read(this.sp - 4));
  }

  execute() {
    const [opcode, a, b, d] = bytesOf(this.fetch());
    const { r } = this;
    const address = () => (this.fetch() + (b >> 4 === 0xe ? r[b & 15] : 0)) >>> 0;
    const results = {
      0: () => r[a] + r[b],
      1: () => r[a] - r[b],
      2: () => ~r[a],
      3: () => r[a] & r[b],
      4: () => r[a] | r[b],
      5: () => r[a],
      6: () => this.read(address()),
      11: () => this.pop(),
    };
    if (opcode in results) r[d] = this.flag(results[opcode]());
    else if (opcode === 7) this.write(address(), this.flag(r[a]));
    else if (opcode === 8 || opcode === 12) {
      const target = this.fetch();
      if (opcode === 12) this.push(this.pc);
      if (this.holds(a)) this.pc = target;
    } else if (opcode === 10) this.push(r[a]);
    else if (opcode === 13) this.pc = this.pop();
    else throw new Halt(opcode === 9 ? "halt" : "error");
  }
}

/** `definitions` maps an opcode to its timeframes, each a list of [mode, action, ...operands]. */
export class ActionThreeBus extends State {
  latches = { A: 0, B: 0, C: 0, RF1: 0, RF2: 0, RFIN: 0, MAR: 0, MBR: 0, TEMP: 0, IR: 0 };

  constructor(words, definitions) {
    super(words);
    this.definitions = definitions;
  }

  execute() {
    const word = this.memory[this.indexOf(this.pc)];
    const mode = ((word >>> 12) & 15).toString(16);
    const frames = this.definitions.get(word >>> 24) ?? [];
    const chosen = frames.map((frame) => frame.filter(([only]) => only === "*" || only === mode));
    if (chosen.flat().length === 0) throw new Halt("error");
    this.latches.IR = word;
    for (const frame of chosen) if (this.timeframe(frame)) return;
  }

  /** Returns whether it branched. */
  timeframe(frame) {
    const old = { ...this.latches, PC: this.pc, SP: this.sp, Z: this.z, r: [...this.r] };
    const [, a, b, d] = bytesOf(old.IR);
    const taken = frame.some(([, action]) => action === "branch") && this.holds(a);
    const now = { ...old };
    const alu = (value, flag) => {
      now.C = value >>> 0;
      if (flag === "true") now.Z = Number(now.C === 0);
    };
    const move = (from, to) => Object.assign(now, { [to]: old[from] });
    const set = (to, value) => Object.assign(now, { [to]: value >>> 0 });
    const effects = {
      move_via_s1: move,
      move_via_s2: move,
      move_via_d: move,
      inc_pc: () => set("PC", old.PC + 4),
      read_rf_port1: () => set("RF1", old.r[a % 32]),
      read_rf_port2: () => set("RF2", old.r[b < 32 ? b : b % 16]),
      write_rf: () => this.r.splice(d % 32, 1, old.RFIN),
      alu_add: (flag) => alu(old.A + old.B, flag),
      alu_sub: (flag) => alu(old.A - old.B, flag),
      alu_and: (flag) => alu(old.A & old.B, flag),
      alu_or: (flag) => alu(old.A | old.B, flag),
      alu_not: (flag) => alu(~old.A, flag),
      alu_copy: (flag) => alu(old.A, flag),
      read_instruction: () => set("IR", this.read(old.MAR)),
      read_memory: () => set("MBR", this.read(old.MAR)),
      write_memory: () => this.write(old.MAR, old.MBR),
      dec_sp: () => set("SP", old.SP - 4),
      inc_sp: () => set("SP", old.SP + 4),
      mar_to_temp: () => move("MAR", "TEMP"),
      temp_to_mar: () => move("TEMP", "MAR"),
      branch: () => {},
      halt: () => {},
    };
    for (const [, action, ...operands] of frame) effects[action](...operands);
    if (taken) now.A = now.C = now.PC = old.MBR;
    for (const name of Object.keys(this.latches)) this.latches[name] = now[name];
    [this.pc, this.sp, this.z] = [now.PC, now.SP, now.Z];
    if (frame.some(([, action]) => action === "halt")) throw new Halt("halt");
    return taken;
  }
}
