// What a recorder saw, as instructions against cycles, with a sentence for each stall, flush and forward.
import { Disassembler } from "../toolchain/disassembler.ts";
import { Listing } from "../toolchain/listing.ts";
import type { Cause } from "./entries.ts";
import type { Flight, Frame, Incident, PipelineRecorder } from "./recorder.ts";

export interface DiagramCell {
  readonly cycle: number;
  readonly kind: "stage" | "stall" | "flush";
  readonly text: string;
  /** The position of its stage among the groups of stages, for its colour. */
  readonly tint: number;
  readonly why?: string;
}

export interface DiagramRow {
  readonly address: string;
  readonly text: string;
  readonly cells: readonly DiagramCell[];
}

/** From the end of the cycle before, in one row, to the start of `cycle` in another. */
export interface Arrow {
  readonly cycle: number;
  readonly from: number;
  readonly to: number;
  readonly why: string;
}

/** The same sentence through some cycles. */
export interface Note {
  readonly kind: Cause["kind"];
  readonly first: number;
  last: number;
  readonly text: string;
}

export interface PipelineDiagram {
  readonly first: number;
  readonly last: number;
  readonly rows: readonly DiagramRow[];
  readonly arrows: readonly Arrow[];
  readonly notes: readonly Note[];
}

/** For each cause, the first sentence whose blanks can all be filled is used. */
const SENTENCES = new Map([
  [
    "raw",
    ["{this} needs {register}, which {other} has not yet produced", "{this} needs {register}, which is not ready"],
  ],
  ["waw", ["{this} may not write {register} until {other} has written it", "{this} may not write {register} yet"]],
  ["war", ["{this} may not write {register} until {other} has read it", "{this} may not write {register} yet"]],
  ["structural", ["{this} needs hardware that {other} is using", "{this} needs hardware that is busy"]],
  ["control", ["{this} waits until {other} has decided where to go"]],
  ["memory", ["{this} waits while memory serves {other}", "{this} waits for memory"]],
]);
const FALLBACKS = {
  stall: ["{this} waits for {other} ({label})", "{this} waits ({label})"],
  flush: ["{this} is flushed by {other}", "{this} is flushed ({label})"],
  forward: [
    "{this} gets {register} from {other} ({label})",
    "{this} gets a value from {other} ({label})",
    "{this} gets a forwarded value ({label})",
  ],
};
const BLANK = /\{(this|other|register|label)\}/g;

export class Narrator {
  private readonly disassembler?: Disassembler;
  private readonly listing?: Listing;
  private readonly texts = new Map<string, string>();

  constructor(private readonly recorder: PipelineRecorder) {
    const { computer } = recorder;
    this.disassembler = computer.target.isa && new Disassembler(computer.target, computer.program);
    this.listing = computer.target.isa && new Listing(computer);
  }

  private address({ pc }: Flight): string {
    return this.recorder.computer.target.memory.formatAddress(pc);
  }

  instruction(flight: Flight): string {
    const { pc, word } = flight;
    const key = `${pc} ${word}`;
    const text =
      this.texts.get(key) ??
      (word === undefined ? this.listing?.from(pc, 1).at(0)?.text : this.disassembler?.wordText(word, pc)) ??
      `@${this.address(flight)}`;
    this.texts.set(key, text);
    return text;
  }

  sentence({ cause, subject, other, register, behind }: Incident): string {
    const quoted = (flight?: Flight): string | undefined => flight && `\`${this.instruction(flight)}\``;
    const fillings: Record<string, string | undefined> = {
      this: quoted(subject) ?? "The next instruction",
      other: quoted(other),
      register: register === undefined ? undefined : cause.registerName?.(BigInt(register)),
      label: cause.label,
    };
    const usual = [...((cause.kind === "stall" && SENTENCES.get(cause.name)) || []), ...FALLBACKS[cause.kind]];
    const second = cause.freezes ? "{this} waits while {other} holds every stage" : "{this} waits behind {other}";
    const forms = behind ? [second, ...FALLBACKS.stall] : [...(cause.why ? [cause.why] : []), ...usual];
    const form = forms.find((one) => [...one.matchAll(BLANK)].every(([, name]) => fillings[name] !== undefined)) ?? "";
    return form.replace(BLANK, (_, name: string) => fillings[name] ?? "").replace(/\.?$/, ".");
  }

  /** As in the textbooks, a stage is named in an instruction's first cycle there, and `stall` fills those after. */
  private cellsIn(frame: Frame, before: Frame | undefined): [Flight, DiagramCell][] {
    const { cycle } = frame;
    const { stages } = this.recorder.entries;
    const groups = [...new Set(stages.map(({ group }) => group))];
    const cells = frame.occupants.flatMap((occupant, i): [Flight, DiagramCell][] => {
      if (!occupant) return [];
      const { flight, text, held } = occupant;
      const cell = { cycle, kind: "stage", text, tint: groups.indexOf(stages[i].group) } as const;
      return [[flight, held ? { ...cell, kind: "stall", text: "stall", why: this.sentence(held) } : cell]];
    });
    for (const incident of before?.incidents ?? []) {
      if (incident.cause.kind !== "flush" || !incident.subject) continue;
      cells.push([incident.subject, { cycle, kind: "flush", text: "flush", tint: 0, why: this.sentence(incident) }]);
    }
    return cells;
  }

  /** Each is dated by the cell that it explains. */
  private notesIn(frame: Frame, before: Frame | undefined): [Note["kind"], string][] {
    const present = new Set(frame.occupants.map((one) => one?.flight));
    const earlier = (before?.incidents ?? []).filter(
      ({ cause, subject }) => cause.kind === "flush" || (cause.kind === "stall" && (!subject || present.has(subject))),
    );
    const told = [...earlier, ...frame.incidents.filter(({ cause }) => cause.kind === "forward")];
    return told.map((incident) => [incident.cause.kind, this.sentence(incident)]);
  }

  /** The cycles from `first` to `last`, as far as they were recorded. */
  diagram(first: number, last: number): PipelineDiagram {
    const { frames } = this.recorder;
    const cells = new Map<Flight, DiagramCell[]>();
    const forwards: [number, Incident][] = [];
    const notes: Note[] = [];
    const open = new Map<string, Note>();
    for (const [i, frame] of frames.entries()) {
      const { cycle } = frame;
      if (cycle < first || cycle > last) continue;
      for (const [flight, cell] of this.cellsIn(frame, frames[i - 1]))
        cells.set(flight, [...(cells.get(flight) ?? []), cell]);
      for (const incident of frame.incidents) if (incident.cause.kind === "forward") forwards.push([cycle, incident]);
      for (const [kind, text] of this.notesIn(frame, frames[i - 1])) {
        const same = open.get(text);
        if (same && same.last >= cycle - 1) same.last = cycle;
        else open.set(text, notes[notes.push({ kind, first: cycle, last: cycle, text }) - 1]);
      }
    }
    const flights: (Flight | undefined)[] = [...cells.keys()].sort((a, b) => a.serial - b.serial);
    const rows = [...cells]
      .sort(([a], [b]) => a.serial - b.serial)
      .map(([flight, own]) => ({ address: this.address(flight), text: this.instruction(flight), cells: own }));
    const arrows = forwards.flatMap(([cycle, incident]) => {
      const [from, to] = [flights.indexOf(incident.other), flights.indexOf(incident.subject)];
      return from < 0 ? [] : { cycle, from, to, why: this.sentence(incident) };
    });
    return { first, last, rows, arrows, notes };
  }
}
