// Follows each instruction through a machine's stages, cycle by cycle. It only watches.
import { memberName } from "../../compiler/types.ts";
import type { Computer } from "../toolchain/computer.ts";
import { type Cause, type PipelineEntries, pipelineEntries, type Stage } from "./entries.ts";

/** One execution of an instruction. */
export interface Flight {
  /** Older ones have lower numbers. */
  readonly serial: number;
  readonly pc: number;
  /** The latest seen, since a fetch may still be waiting for its word. */
  word?: bigint;
  writes?: number;
}

/** A cause at work in one cycle. */
export interface Incident {
  readonly cause: Cause;
  /** Absent if the stage was empty. */
  readonly subject?: Flight;
  readonly other?: Flight;
  readonly register?: number;
  /** The subject has no stall of its own, and waits behind `other`. */
  readonly behind?: boolean;
}

export interface Occupant {
  readonly flight: Flight;
  readonly text: string;
  readonly stays?: boolean;
  /** Why it is still where it was in the cycle before. */
  readonly held?: Incident;
}

export interface Frame {
  /** From 1. */
  readonly cycle: number;
  /** By stage. */
  readonly occupants: readonly (Occupant | undefined)[];
  readonly incidents: readonly Incident[];
}

function incidentOn(frame: Frame, kind: Cause["kind"], flight: Flight): Incident | undefined {
  return frame.incidents.find(({ cause, subject }) => cause.kind === kind && subject === flight);
}

/** The name of the enum that a stage's cells show, if they do. */
function phasesOf({ shown }: Stage): string | undefined {
  return typeof shown !== "string" && shown.type.kind === "enum" ? shown.type.name : undefined;
}

export class PipelineRecorder {
  readonly entries: PipelineEntries;
  /** Consecutive. At least the latest `keep` are there. */
  frames: Frame[] = [];
  /** The cycles in which each cause of stalls was at work, and the instructions flushed, before the latest frame. */
  readonly stalls = new Map<string, number>();
  flushed = 0;
  private serials = 0;
  /** The stages, with those that hold the oldest instructions first. */
  private readonly oldestFirst: readonly number[];

  constructor(
    readonly computer: Computer,
    private readonly keep: number,
  ) {
    this.entries = pipelineEntries(computer.target);
    const { stages } = this.entries;
    const rank = stages.map((stage) => stages.findIndex(({ group }) => group === stage.group));
    this.oldestFirst = [...stages.keys()].sort((a, b) => rank[b] - rank[a] || a - b);
  }

  /** Call it between each two cycles. It notes the one that comes next. */
  sample(): void {
    const before = this.frames.at(-1);
    if (before) this.count(before);
    const occupants = this.follow(before).map((flight, i) => flight && this.occupant(flight, i, before));
    this.frames.push({ cycle: this.computer.cycles + 1, occupants, incidents: this.incidents(occupants) });
    if (this.frames.length > 2 * this.keep) this.frames = this.frames.slice(-this.keep - 1);
  }

  private count({ incidents }: Frame): void {
    const stalls = new Set<string>();
    for (const { cause } of incidents) {
      if (cause.kind === "stall") stalls.add(cause.name);
      else if (cause.kind === "flush") this.flushed++;
    }
    for (const name of stalls) this.stalls.set(name, (this.stalls.get(name) ?? 0) + 1);
  }

  /** An instruction stayed where it was, or came from the nearest earlier stage that had its address, or is new. */
  private follow(before: Frame | undefined): (Flight | undefined)[] {
    const { computer } = this;
    const { stages } = this.entries;
    const addresses = stages.map((stage) => (computer.number(stage.nets) ? computer.number(stage.with.pc) : undefined));
    const left = stages.map((_, i) => {
      const one = before?.occupants[i];
      return before && one && !incidentOn(before, "flush", one.flight) ? one : undefined;
    });
    const take = (from: number): Flight | undefined => {
      const flight = left[from]?.flight;
      if (flight) left[from] = undefined;
      return flight;
    };
    const flights = addresses.map((pc, i) =>
      left[i] && left[i].flight.pc === pc && left[i].stays !== false ? take(i) : undefined,
    );
    for (const i of this.oldestFirst) {
      const pc = addresses[i];
      if (pc === undefined || flights[i]) continue;
      const { group } = stages[i];
      // Within a group it may move either way, as in a queue that shifts.
      const leadsHere = (j: number): boolean => j < i || (j > i && stages[j].group === group);
      // It goes through all its phases in one reservation station, so one that has left another is an earlier round's.
      const phases = phasesOf(stages[i]);
      const areStations = (j: number): boolean => phases !== undefined && phasesOf(stages[j]) === phases;
      const from = this.oldestFirst.find((j) => left[j]?.flight.pc === pc && leadsHere(j) && !areStations(j));
      flights[i] = take(from ?? -1) ?? { serial: this.serials++, pc };
    }
    return flights;
  }

  private textOf({ shown, group }: Stage): string {
    if (typeof shown === "string") return shown;
    return memberName(shown.type, this.computer.value(shown.nets) ?? -1n) ?? group;
  }

  private occupant(flight: Flight, index: number, before: Frame | undefined): Occupant {
    const { computer } = this;
    const stage = this.entries.stages[index];
    flight.word = computer.value(stage.with.instruction) ?? flight.word;
    flight.writes = computer.number(stage.with.writes) ?? flight.writes;
    const [text, stays] = [this.textOf(stage), computer.number(stage.with.stays)];
    const was = before?.occupants.find((one) => one?.flight === flight);
    const held = before && was?.text === text ? this.holdOn(before, flight, index) : undefined;
    return { flight, text, stays: stays === undefined ? stays : stays !== 0, held };
  }

  private holdOn(before: Frame, flight: Flight, index: number): Incident | undefined {
    const own = incidentOn(before, "stall", flight);
    if (own) return own;
    const { stages } = this.entries;
    // A place with phases of its own, such as a reservation station, is in nobody's wake.
    const isAhead = (other: Occupant | undefined, i: number): boolean =>
      typeof stages[index].shown === "string" &&
      (i > index || stages[i].group === stages[index].group) &&
      (other?.flight.serial ?? flight.serial) < flight.serial;
    const ahead = before.occupants.filter(isAhead).map((one) => one?.flight);
    const stall = before.incidents.find(
      ({ cause, subject }) => cause.freezes || (cause.kind === "stall" && ahead.includes(subject)),
    );
    return stall && { cause: stall.cause, subject: flight, other: stall.subject, behind: true };
  }

  private incidents(occupants: Frame["occupants"]): Incident[] {
    const found: Incident[] = [];
    const has = (kind: Cause["kind"], flight?: Flight): boolean =>
      found.some(({ cause, subject }) => cause.kind === kind && subject === flight);
    for (const cause of this.entries.causes) {
      if (!this.computer.number(cause.nets)) continue;
      // While everything is frozen, nothing else counts.
      if (found.some((one) => one.cause.freezes)) break;
      const register = this.computer.number(cause.with.register);
      const subjects = cause.stages.flatMap((i) => occupants[i]?.flight ?? []);
      for (const subject of subjects.length === 0 && cause.kind === "stall" ? [undefined] : subjects) {
        // A value forwarded to a stalled instruction is not used yet.
        if (has(cause.kind === "flush" ? "flush" : "stall", subject)) continue;
        found.push({ cause, subject, register, other: this.otherOf(cause, occupants, subject, register) });
      }
    }
    return found;
  }

  /** Of those that the entry allows, the youngest that is older than the subject and writes the register. */
  private otherOf(cause: Cause, all: Frame["occupants"], subject?: Flight, register?: number): Flight | undefined {
    const { otherIn, otherAt } = cause;
    const pc = this.computer.number(otherAt);
    const allowed = all
      .flatMap((one, i) => (one && (otherIn?.includes(i) ?? (!otherAt || one.flight.pc === pc)) ? one.flight : []))
      .filter((flight) => flight !== subject)
      .sort((a, b) => b.serial - a.serial);
    const older = allowed.filter(({ serial }) => !subject || serial < subject.serial);
    const writer = register === undefined ? undefined : older.find(({ writes }) => writes === register);
    return writer ?? (otherIn || otherAt ? (older.at(0) ?? allowed.at(0)) : undefined);
  }
}
