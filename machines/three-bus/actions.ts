// The 22 actions as a definition spells them, and the fields of the microword that each sets.

export interface Effect {
  /** Of the bundle `Actions` in signals.lw. */
  readonly fields: Readonly<Record<string, string | number | undefined>>;
  /** The units that it occupies and the registers that it writes. No other action of its timeframe may. */
  readonly takes: readonly string[];
}

interface ActionKind {
  /** The choices for each operand. */
  readonly operands: readonly (readonly string[])[];
  /** It gets them in lower case. */
  effect(...operands: string[]): Effect;
}

export const REGISTER_ALIASES: ReadonlyMap<string, string> = new Map([
  ["rfout1", "rf1"],
  ["rfout2", "rf2"],
]);

const ON_BUSES = ["PC", "SP", "MAR", "MBR"];

function plain(fields: Effect["fields"], ...takes: string[]): ActionKind {
  return { operands: [], effect: () => ({ fields, takes }) };
}

function toLatch(bus: 1 | 2, latch: string): ActionKind {
  return {
    operands: [[`RF${bus}`, ...ON_BUSES], [latch]],
    effect: (from) => ({ fields: { [`move_via_s${bus}`]: from }, takes: [`the S${bus} bus`] }),
  };
}

const FROM_LATCH: ActionKind = {
  operands: [["C"], ["RFIN", ...ON_BUSES]],
  effect: (_, to) => ({ fields: { move_via_d: to }, takes: ["the D bus", to.toUpperCase()] }),
};

function operation(alu: string): ActionKind {
  return {
    operands: [["true", "false"]],
    effect: (flag) => ({ fields: { alu, set_flag: Number(flag === "true") }, takes: ["the ALU"] }),
  };
}

export const ACTIONS: ReadonlyMap<string, ActionKind> = new Map([
  ["move_via_s1", toLatch(1, "A")],
  ["move_via_s2", toLatch(2, "B")],
  ["move_via_d", FROM_LATCH],
  ["inc_pc", plain({ inc_pc: 1 }, "PC")],
  ["read_rf_port1", plain({ read_rf_port1: 1 }, "RFOUT1")],
  ["read_rf_port2", plain({ read_rf_port2: 1 }, "RFOUT2")],
  ["write_rf", plain({ write_rf: 1 }, "the register file's write port")],
  ...["add", "sub", "and", "or", "not", "copy"].map((alu) => [`alu_${alu}`, operation(alu)] as const),
  ["read_instruction", plain({ access: "read_instruction" }, "memory")],
  ["read_memory", plain({ access: "read_memory" }, "memory", "MBR")],
  ["write_memory", plain({ access: "write_memory" }, "memory")],
  ["branch", plain({ branch: 1 }, "the S1 bus", "the sequencer")],
  // The graphical simulator's files spell it both ways.
  ["dec_sp", plain({ dec_sp: 1 }, "SP")],
  ["dec_dp", plain({ dec_sp: 1 }, "SP")],
  ["inc_sp", plain({ inc_sp: 1 }, "SP")],
  ["mar_to_temp", plain({ mar_to_temp: 1 }, "TEMP")],
  ["temp_to_mar", plain({ temp_to_mar: 1 }, "MAR")],
  ["halt", plain({ halt: 1 }, "the sequencer")],
]);
