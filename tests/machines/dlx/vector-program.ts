// Random DLXV programs, and their check against the plain model.
import { expect } from "vitest";
import { PlainDlxv } from "../../reference/dlxv.ts";
import { seeded } from "../../support/seeded.ts";
import { expectSameState, run } from "./lockstep.ts";

const CONDITIONS = ["eq", "ne", "lt", "gt", "le", "ge"];
const OPERATIONS = ["add", "sub", "mult", "div"];
const DOUBLES = 48;

/** Vector and scalar instructions that share a few registers and one block of memory. V4 only ever holds indices. */
export function vectorProgram(seed: number, mvl: number, length = 40) {
  const below = seeded(seed);
  const pick = (choices) => choices[below(choices.length)];
  const [v, d, r, base] = [
    () => `v${below(4)}`,
    () => `f${2 * below(3)}`,
    () => `r${1 + below(2)}`,
    () => `r2${below(2)}`,
  ];
  const at = () => `${8 * below(4)}(${base()})`;
  const stride = () => pick(["r0", "r22", "r23", "r24"]);
  const choices = [
    () => `${pick(OPERATIONS)}v ${v()}, ${v()}, ${v()}`,
    () => pick([`${pick(OPERATIONS)}sv ${v()}, ${d()}, ${v()}`, `${pick(["sub", "div"])}vs ${v()}, ${v()}, ${d()}`]),
    () => `s${pick(CONDITIONS)}${pick([`v ${v()}`, `sv ${d()}`])}, ${v()}`,
    () => pick([`lv ${v()}, ${base()}`, `lvws ${v()}, (${base()}, ${stride()})`, `lvi ${v()}, (${base()} + v4)`]),
    () => pick([`sv ${base()}, ${v()}`, `svws (${base()}, ${stride()}), ${v()}`, `svi (${base()} + v4), ${v()}`]),
    () => pick(["cvm", "cvm", `cvi v4, ${stride()}`, `pop ${r()}, vm`, `movf2s vm, ${d()}`, `movs2f ${d()}, vm`]),
    () => pick([`addi r3, r0, ${below(mvl + 1)}\nmovi2s vlr, r3`, `movs2i ${r()}, vlr`, "sync", "cvm"]),
    () =>
      pick([
        `ld ${d()}, ${at()}`,
        `sd ${at()}, ${d()}`,
        `${pick(OPERATIONS)}d ${d()}, ${d()}, ${d()}`,
        `sw ${at()}, ${r()}`,
      ]),
  ];
  return [
    `.data\nblock: .double ${Array.from({ length: DOUBLES }, () => (below(12) - 6) / 3)}\n.text`,
    "main: addi r20, r0, block + 128\naddi r21, r20, 16\naddi r22, r0, 16\naddi r23, r0, -8\naddi r24, r0, 4",
    "lv v0, r20\nlv v1, r21\nld f0, 0(r20)\nld f2, 8(r21)\naddi r25, r0, 2\nagain:",
    ...Array.from({ length }, () => pick(choices)()),
    "subi r25, r25, 1\nbnez r25, again\ntrap 0\n",
  ].join("\n");
}

export function expectSameVectors(target, text, options = {}) {
  const computer = run(target, text, options);
  const { program, simulator, netlist } = computer;
  const mvl = Number(target.machine.params.get("MVL"));
  const bytes = new Uint8Array(0x10000);
  for (const { address, units } of program.segments) bytes.set(units.map(Number), address);
  const model = new PlainDlxv(bytes, program.entry, mvl).run();
  expectSameState(computer, model, text);

  const file = netlist.findMemory("vectors.registers.v");
  const apart = 2 ** Math.max(1, Math.ceil(Math.log2(mvl)));
  const addresses = Array.from({ length: 8 * DOUBLES }, (_, i) => 0x1000 + i);
  expect(
    {
      v: model.v.slice(0, 5).map((one, n) => one.map((_, i) => simulator.readWord(file, n * apart + i).value)),
      mask: computer.value(netlist.signal("vectors.special.vm").nets),
      vlr: Number(computer.readRegister("vlr").value),
      memory: addresses.map((address) => Number(computer.readUnit(address))).join(),
    },
    text,
  ).toEqual({
    v: model.v.slice(0, 5),
    mask: model.mask.reduce((sum, bit, i) => sum + (BigInt(bit) << BigInt(i)), 0n),
    vlr: model.vlr,
    memory: addresses.map((address) => bytes[address]).join(),
  });
}
