// The four files that Princeton's COS 375 compares, in its 2021 layout.
import { hexDigits } from "../../../compiler/logic.ts";
import { fail } from "../../../hdl/diagnostics.ts";
import { readSource, resolvePath } from "../../../hdl/files.ts";
import type { Computer } from "../../toolchain/computer.ts";
import type { Report } from "../../toolchain/dialect.ts";
import { Disassembler } from "../../toolchain/disassembler.ts";
import { joinUnits } from "../../toolchain/memory-map.ts";
import { optionOf } from "../../toolchain/setup.ts";
import { isaOf } from "../../toolchain/target.ts";
import { orderOf } from "./layout.ts";

const UNKNOWN = 0xdeef_deef;
const PRINTED = /^(ADDI?U?|ANDI?|NOR|ORI?|SLTI?U?|SUBU?|S[LR]L|JR|LUI|BEQ|BNE|LW|L[HB]U|S[WHBC]|LL|J|JAL|NOP)$/;
const REGISTER_GROUPS = [
  "at",
  "v0 v1",
  "a0 a1 a2 a3",
  "t0 t1 t2 t3 t4 t5 t6 t7 t8 t9",
  "s0 s1 s2 s3 s4 s5 s6 s7",
  "k0 k1",
  "gp sp fp ra",
];

const hex = (value: bigint | number): string => `0x${hexDigits(value, 32)}`;
const registerNames = ({ target }: Computer): readonly (string | undefined)[] => isaOf(target).nameSets[0].spellings;

function framed(title: string, body: string): string {
  const rule = "-".repeat(21);
  return `${[rule, `Begin ${title}`, rule, body, rule, `End ${title}`, rule].filter(Boolean).join("\n")}\n`;
}

/** Constants and targets are shown as their raw bits, but for offsets and shift amounts. */
function cellText(word: number, disassembler: Disassembler, names: readonly (string | undefined)[]): string {
  if (word === UNKNOWN) return "UNKNOWN";
  const { name, syntax } = disassembler.decode(BigInt(word), 0)?.instruction ?? { name: "", syntax: [] };
  if (name === "HALT") return name;
  if (!PRINTED.test(name))
    return word >>> 26 ? "ILLEGAL" : `ILLEGAL ${[11, 21, 16].map((at) => names[(word >>> at) & 31]).join(", ")}`;
  const pieces = syntax.map((piece) => {
    if (typeof piece === "string" || !piece.field) return piece;
    const value = (word >>> piece.field.offset) & (2 ** piece.field.width - 1);
    if (piece.field.operand.kind === "names") return names[value];
    return piece.name === "shamt" || syntax.at(-1) === ")" ? (value << 16) >> 16 : `0x${value.toString(16)}`;
  });
  return pieces.join("");
}

/** Whether `--dump` asks for a cycle. */
function dumpsOf({ target }: Computer): (cycle: number) => boolean {
  const list = optionOf(target, "dump") ?? "";
  if (list === "all") return () => true;
  if (!/^(\d+(,\d+)*)?$/.test(list))
    fail("bad-value", undefined, `\`${list}\` is not a list of cycles`, "write --dump 9,15 or --dump all");
  const cycles = new Set(list.match(/\d+/g)?.map(Number));
  return (cycle) => cycles.has(cycle);
}

const pipeState: Report = {
  about: "the five stages in the last cycle, and in those of --dump",
  start(computer) {
    const { wiring, target } = computer;
    const [disassembler, names, isWanted] = [new Disassembler(target), registerNames(computer), dumpsOf(computer)];
    const missing = wiring.shown.find(({ name }) => name === "fetch_waits")?.nets;
    const look = (): number[] =>
      wiring.stages.map(({ nets, with: { instruction } }, i) => {
        if (i === 0 && computer.number(missing)) return UNKNOWN;
        return computer.number(nets) ? (computer.number(instruction) ?? UNKNOWN) : 0;
      });
    const dump = (words: number[]): string => {
      const row = words.map((word) => `${` ${cellText(word, disassembler, names)} `.padEnd(25)}|`).join("");
      return `Cycle: ${computer.cycles - 1}\n${"-".repeat(131)}\n|${row}\n${"-".repeat(131)}\n`;
    };
    // The stages are live wires, so after a cycle they show the next one.
    let [last, next, text] = [look(), look(), ""];
    return {
      cycle() {
        [last, next] = [next, look()];
        if (isWanted(computer.cycles - 1)) text += dump(last);
      },
      text: () => (computer.cycles === 0 || isWanted(computer.cycles - 1) ? text : text + dump(last)),
    };
  },
};

function simStats({ cycles, counters }: Computer): string {
  const caches = ["I", "D"].flatMap((cache) =>
    ["hits", "misses"].map((kind) => [`${cache}-cache ${kind}:`, counters.get(`${cache.toLowerCase()}cache_${kind}`)]),
  );
  return [["Total cycles:", cycles], ...caches].map(([label, n]) => `${String(label).padEnd(20)}${n ?? 0}\n`).join("");
}

function regState(computer: Computer): string {
  const line = (name: string): string =>
    `$${name} = ${hex(computer.readRegister(`r${registerNames(computer).indexOf(`$${name}`)}`).value)}`;
  return framed("Register Values", REGISTER_GROUPS.map((group) => group.split(" ").map(line).join("\n")).join("\n\n"));
}

/** A file `print_mem_range`, beside the program or in the current folder, holds a start and an end in hex. */
function rangeOf({ target: { files }, program }: Computer): number[] {
  const path = [resolvePath(program?.path ?? "", "print_mem_range"), "print_mem_range"].find((one) => files.read(one));
  if (!path) return [0, 0x1f4];
  const source = readSource(files, path);
  const range = /^\s*(?:0x)?([\da-f]+)\s+(?:0x)?([\da-f]+)\s*$/i.exec(source.text)?.slice(1);
  const span = { source, start: 0, end: source.text.length };
  if (!range) fail("bad-value", span, "expected a start and an end in hex", "write them as `0x0 0x1f4`");
  return range.map((digits) => Number.parseInt(digits, 16));
}

function memState(computer: Computer, [start, end]: number[]): string {
  const layout = { unit: 8, order: orderOf(computer.target) };
  const rows: string[] = [];
  for (let address = start; address < end; address += 4) {
    if ((address - start) % 20 === 0) rows.push(`${hex(address)}: `);
    const bytes = [0, 1, 2, 3].map((i) => computer.readUnit(address + i));
    rows[rows.length - 1] += `${hex(joinUnits(bytes, layout))} `;
  }
  return framed("Memory State", rows.join("\n"));
}

export const PRINCETON_REPORTS: Readonly<Record<string, Report>> = {
  pipe_state: pipeState,
  sim_stats: { about: "cycles, hits and misses", start: (computer) => ({ text: () => simStats(computer) }) },
  reg_state: { about: "the registers at the end", start: (computer) => ({ text: () => regState(computer) }) },
  mem_state: {
    about: "memory at the end",
    start(computer) {
      const range = rangeOf(computer);
      return { text: () => memState(computer, range) };
    },
  },
};
