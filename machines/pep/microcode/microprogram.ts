// From a listing to the contents of the control section's three ROMs: the store, the decoder and the interrupt vector.
import type { Instruction, Isa } from "../../../compiler/isa.ts";
import { fail, suggest } from "../../../hdl/diagnostics.ts";
import type { Source } from "../../../hdl/source.ts";
import { eachChecked } from "../../toolchain/faults.ts";
import { controlStoreOf, type Microprogram, packFields } from "../../toolchain/microcode.ts";
import { isaOf, machineOf, type Target } from "../../toolchain/target.ts";
import type { Destination } from "./branch.ts";
import { Listing } from "./listing.ts";

type Fields = Record<string, number | string>;

const MODES = ["i", "d", "n", "s", "sf", "x", "sx", "sfx"];

function targetFields(name: string, flow: string, address = 0): Fields {
  return { [`${name}.flow`]: flow, [`${name}.address`]: address };
}

function destinationFields({ labels, steps }: Listing, name: string, { flow, label }: Destination, at: number): Fields {
  if (flow !== "jump" && flow !== "call") return targetFields(name, flow);
  const address = label ? labels.get(label.key)?.address : at + 1;
  if (address === undefined) {
    const names = Array.from(labels.values(), ({ text }) => text);
    const help = suggest(label?.text ?? "", names, "define it with a colon at the start of a line");
    fail("unknown-name", label?.span, `there is no label \`${label?.text}\``, help);
  }
  if (address >= steps.length) return targetFields(name, "stop");
  return targetFields(name, flow === "jump" && address === labels.get("start")?.address ? "start" : flow, address);
}

/** A three-bit field counts through all the modes, and a branch's one bit chooses between i and x. */
function modeOf({ syntax }: Instruction, word: bigint): string | undefined {
  const field = syntax.flatMap((piece) => (typeof piece === "string" ? [] : (piece.field ?? []))).at(-1);
  if (field?.operand.kind !== "names") return undefined;
  const code = Number(BigInt.asUintN(field.width, word >> BigInt(field.offset)));
  return field.width === 1 ? ["i", "x"][code] : MODES[code];
}

/** ADDX starts at `addx`, or else at `addr`. Before that comes `addxAddr`, or else its mode's label, such as `sfAddr`. */
function decoderFields({ labels }: Listing, isa: Isa, specifier: number): Fields {
  const word = BigInt(specifier) << BigInt(isa.width - 8);
  const instruction = isa.instructions.find(({ mask, value }) => (word & mask) === value);
  if (!instruction) return {};
  const entry = (field: string, ...names: string[]): Fields => {
    const address = names.map((name) => labels.get(name)?.address).find((one) => one !== undefined);
    return targetFields(field, address === undefined ? "illegal" : "jump", address);
  };
  const name = instruction.name.toLowerCase();
  const mode = modeOf(instruction, word);
  return {
    has_operand: Number(instruction.length > 8),
    immediate: Number(mode === "i"),
    ...entry("mode", `${name}addr`, `${mode}addr`),
    ...entry("instruction", name, name.replace(/[ax]$/, "r")),
  };
}

function checkListing({ steps, labels }: Listing, source: Source, room: number, needed: readonly string[]): void {
  if (steps.length > room)
    fail("too-large", steps[room].span, `the control store holds only ${room} words`, "shorten the microprogram");
  for (const { address, span, text } of labels.values())
    if (address === steps.length)
      fail("bad-microcode", span, `no microinstruction follows \`${text}\``, "add one, or remove the label");
  const missing = needed.find((name) => !labels.has(name));
  if (missing === undefined) return;
  const help = "`start` labels the first cycle of the fetch, and `interrupt` what the timer runs in its place";
  fail("bad-microcode", { source, start: 0, end: 0 }, `the microprogram has no label \`${missing}\``, help);
}

export function assembleMicroprogram(source: Source, target: Target): Microprogram {
  const { memories, design } = target.netlist;
  const { type, store } = controlStoreOf(target);
  const [decoder, vector] = ["decoder", "vector"].map((name) => {
    const index = memories.findIndex((one) => one.name === memories[store].name.replace(/\w+$/, name));
    if (index >= 0) return index;
    const message = `there is no ROM \`${name}\` beside the control store`;
    return fail("bad-machine", machineOf(target).span, message, "see machines/pep/control-section.lw");
  });
  const listing = new Listing(target, type);
  listing.add(source);
  const hasTimer = (design.top.params.get("TIME_SLICE") ?? "0") !== "0";
  checkListing(listing, source, memories[store].words, hasTimer ? ["start", "interrupt"] : ["start"]);

  const words = new Map<number, bigint>();
  eachChecked(listing.steps.entries(), ([at, { settings, branch, span }]) => {
    const fields = {
      ...settings,
      "branch.condition": branch.condition,
      ...destinationFields(listing, "branch.then", branch.taken, at),
      ...destinationFields(listing, "branch.otherwise", branch.otherwise, at),
    };
    words.set(at, packFields(type, fields, span));
  });
  const decoded = Array.from({ length: 256 }, (_, specifier) =>
    packFields(memories[decoder].type, decoderFields(listing, isaOf(target), specifier)),
  );
  return {
    lines: listing.steps.map(({ span }, address) => ({ address, span })),
    contents: new Map([
      [store, words],
      [decoder, new Map(decoded.entries())],
      [vector, new Map([[0, BigInt(listing.labels.get("interrupt")?.address ?? 0)]])],
    ]),
  };
}
