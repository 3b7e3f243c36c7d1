// A finished drawing. It is plain data, so it can pass between workers.
import type { Cell } from "../cells/cell.ts";
import type { Logic } from "../logic.ts";

export const RADIXES = ["hex", "unsigned", "signed", "binary"] as const;
export type Radix = (typeof RADIXES)[number];

/** What to draw. All paths start at the top module, and go on through word-level cells into their gates. */
export interface View {
  /** An instance or a word-level cell; the empty path is the top. */
  readonly path: string;
  /** The ids of the parts that are opened in place. */
  readonly open?: readonly string[];
  /** A wire or part in `path` that must be visible. A module too large to lay out is drawn around it. */
  readonly focus?: string;
  /** Draws only the logic around `focus`, however small the module. */
  readonly cone?: boolean;
  /** Draws the state graph of this register instead of a schematic. */
  readonly states?: string;
  readonly hideClocks?: boolean;
  /** Leaves room for values written this way. Without it, none are written. */
  readonly radix?: Radix;
}

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

/** A stretch of a source file, by offsets; `line` counts from 1. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly start: number;
  readonly end: number;
}

export type TextStyle = "name" | "caption" | "pin" | "net" | "width" | "value" | "sign";

/** One line of text, and the room that it takes. */
export interface Label extends Box {
  readonly text: string;
  readonly style: TextStyle;
  readonly align: "start" | "middle" | "end";
}

export type Role = "data" | "control" | "clock" | "reset";

/** What a pin does, as far as active paths care. */
export type PinUse = "data" | "select" | "way" | "enable" | "clock" | "reset";

/** Holds while the nets have one of the values. */
export interface Condition {
  readonly nets: readonly number[];
  readonly values: readonly bigint[];
}

export interface Pin extends Point {
  readonly name: string;
  readonly use: PinUse;
  readonly nets: readonly number[];
  /** The pin is heeded only then: by a mux's select, or an enable without its clock. */
  readonly when?: Condition;
  /** For a module's input or an output port: it is heeded only while one of these holds on the other side. */
  readonly guards?: readonly Condition[];
  /** For a mux's input: its way through the symbol, as SVG path data relative to the part. */
  readonly through?: string;
}

export type Family = "port" | "gate" | "word" | "storage" | "module" | "control" | "wiring" | "state";

/** The box is the symbol's. */
export interface Part extends Box {
  /** Its path, unique in the diagram. */
  readonly id: string;
  /** What it is, in a few words. */
  readonly about: string;
  readonly family: Family;
  /** SVG path data relative to the box: a filled outline, and lines drawn over it. */
  readonly outline: string;
  readonly detail?: string;
  readonly labels: readonly Label[];
  readonly inputs: readonly Pin[];
  readonly outputs: readonly Pin[];
  readonly place?: Place;
  /** Where diving into it leads. */
  readonly inside?: View;
  /** Present if it opens in place. An opened part is a frame around other parts. */
  readonly opened?: boolean;
  /** The id in `view.open` of the array, table or expression that was spread out to show this part. */
  readonly foldsInto?: string;
  /** How many alike it stands for. */
  readonly copies?: number;
  /** Paths end here: it holds state, or nothing in the diagram comes after it. */
  readonly sink?: boolean;
  /** For an input of the top module: its name. */
  readonly input?: string;
  /** For a single cell without state: what it computes. Its delays are in picoseconds. */
  readonly cell?: Cell;
  /** In a state graph: the state's code. */
  readonly code?: bigint;
}

export interface Terminal {
  /** Indices into the diagram's parts, and into that part's inputs or outputs. */
  readonly part: number;
  readonly pin: number;
}

/** The way from one driver to one reader. A wire that is drawn as a label has only one of its ends. */
export interface Route {
  readonly from?: Terminal;
  readonly to?: Terminal;
  readonly points: readonly Point[];
}

/** How a word's value is written. */
export interface Format {
  readonly members?: ReadonlyMap<bigint, string>;
  readonly fields?: readonly {
    readonly name: string;
    readonly offset: number;
    readonly width: number;
    readonly format: Format;
  }[];
}

export interface Wire {
  /** Its name as a path, which `Netlist.find` knows unless it has a `$` or lies inside a word-level cell. */
  readonly path: string;
  /** Other paths of the same nets. */
  readonly aliases: readonly string[];
  readonly role: Role;
  /** The netlist's nets. Those inside a word-level cell are numbered from its `netCount` up. */
  readonly nets: readonly number[];
  readonly format: Format;
  /** A shared bus. */
  readonly rail?: boolean;
  /** A rail whose drivers must agree, unlike a wired-OR's. */
  readonly tristate?: boolean;
  /** The wire of which this is a label or a slice, as an index into the diagram's wires. */
  readonly parent?: number;
  readonly routes: readonly Route[];
  readonly dots: readonly Point[];
  /** Where a slash marks the width. */
  readonly slashes: readonly Point[];
  /** Those of the style `value` are blank, and are filled in from a sample. */
  readonly labels: readonly Label[];
  readonly place?: Place;
  /** In a state graph: the codes of the states at its ends. */
  readonly transition?: readonly [from: bigint, to: bigint];
}

export interface Frame extends Box {
  readonly label: Label;
}

export interface Crumb {
  readonly name: string;
  readonly view: View;
}

export interface StateRegister {
  readonly now: readonly number[];
  readonly next: readonly number[];
  readonly enable: number;
}

export interface Diagram {
  readonly view: View;
  readonly title: string;
  /** Says what was left out, if anything was. */
  readonly notice?: string;
  /** From the top module to this view. */
  readonly crumbs: readonly Crumb[];
  readonly width: number;
  readonly height: number;
  readonly parts: readonly Part[];
  readonly wires: readonly Wire[];
  /** Around the parts of each `group`. */
  readonly frames: readonly Frame[];
  /** The nets to sample. */
  readonly nets: Int32Array;
  /** The gates inside word-level cells, each after its drivers. No engine has their nets, so they are worked out. */
  readonly derived: readonly Cell[];
  /** Only in a state graph. */
  readonly register?: StateRegister;
}

export interface Sample {
  /** `simulator.peek(diagram.nets)` */
  readonly values: Logic;
  /** In picoseconds. */
  readonly time: number;
}

/** Nets to point out, as the netlist numbers them. */
export interface Overlay {
  readonly kind: "critical" | "why";
  readonly nets: readonly number[];
}

/** A name in a design, and a view that shows it. */
export interface Hit {
  readonly path: string;
  readonly about: string;
  readonly view: View;
}
