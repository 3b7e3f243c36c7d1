// The shape of each symbol, with its text and the places of its pins.
import type { Gate } from "../cells/cell.ts";
import type { Box, Label, Point } from "./diagram.ts";
import { GRID } from "./layout.ts";
import { label, widest, wrap } from "./text.ts";
import type { Port, SymbolName, Unit } from "./units.ts";

const PITCH = 2 * GRID;
const TAG_PITCH = 15;
const INSET = 7;

export interface PinSpot extends Point {
  /** The pin is reached from below or above, not from the left. */
  readonly upright?: boolean;
  readonly through?: string;
}

export interface Shape {
  readonly width: number;
  readonly height: number;
  readonly outline: string;
  readonly detail?: string;
  readonly labels: readonly Label[];
  readonly inputs: readonly PinSpot[];
  readonly outputs: readonly Point[];
  /** Where the output's value is written, if inside the symbol. */
  readonly value?: Box;
}

export interface ShapeRequest {
  /** The room that the first output's value needs. */
  readonly valueWidth: number;
  /** Whether an upright pin is reached from above. */
  readonly fromAbove: boolean;
  /** For each input, whether it has only a label and no wire. */
  readonly tagged: readonly boolean[];
}

type Drawer = (unit: Unit, request: ShapeRequest) => Shape;

const even = (length: number): number => 2 * Math.ceil(length / 2);
const names = (ports: readonly Port[]): string[] => ports.map(({ name }) => name);

export function rectangle(width: number, height: number, r = 0): string {
  if (r === 0) return `M0 0H${width}V${height}H0Z`;
  const arc = (x: number, y: number): string => `A${r} ${r} 0 0 1 ${x} ${y}`;
  const [right, bottom] = [width - r, height - r];
  return `M${r} 0H${right}${arc(width, r)}V${bottom}${arc(right, height)}H${r}${arc(0, bottom)}V${r}${arc(r, 0)}Z`;
}

function bubble(x: number, y: number): string {
  return `M${x} ${y}a4 4 0 1 1 8 0a4 4 0 1 1 -8 0Z`;
}

function clockMark(y: number): string {
  return `M0 ${y - 6}l9 6l-9 6`;
}

/** Pins down the left side, centred on it. */
function spread(count: number, height: number, pitch = PITCH): Point[] {
  return Array.from({ length: count }, (_, i) => ({ x: 0, y: height / 2 + (i - (count - 1) / 2) * pitch }));
}

/** The heights of pins from `top` down. Those with a wire are on the grid, and those with a label closer together. */
function stacked(tagged: readonly boolean[], top: number): number[] {
  let down = 0;
  return tagged.map((isTag, i) => {
    if (i > 0) down = isTag ? down + TAG_PITCH : GRID * Math.ceil((down + PITCH - 3) / GRID);
    return top + down;
  });
}

function gate(body: "and" | "or" | "xor" | "buf", inverted: boolean): Drawer {
  return ({ inputs }) => {
    const h = body === "buf" ? 24 : Math.max(40, inputs.length * PITCH - 8);
    const [m, back] = [h / 2, body === "xor" ? 6 : 0];
    const w = body === "buf" ? 22 : 44 + back;
    const outline = {
      and: `M0 0H${w - 20}A20 ${m} 0 0 1 ${w - 20} ${h}H0Z`,
      buf: `M0 0L${w} ${m}L0 ${h}Z`,
      or: `M${back} 0Q${w - 12} 0 ${w} ${m}Q${w - 12} ${h} ${back} ${h}Q${back + 14} ${m} ${back} 0Z`,
    }[body === "xor" ? "or" : body];
    // The back of an OR gate is a parabola, and each wire runs up to it.
    const depth = (y: number): number => (body.endsWith("or") ? Math.round(28 * (y / h) * (1 - y / h)) : 0);
    const width = inverted ? w + 8 : w;
    return {
      width,
      height: h,
      outline: outline + (inverted ? bubble(w, m) : ""),
      detail: body === "xor" ? `M0 0Q14 ${m} 0 ${h}` : undefined,
      labels: [],
      inputs: spread(inputs.length, h).map(({ y }) => ({ x: depth(y), y })),
      outputs: [{ x: width, y: m }],
    };
  };
}

const GATE_SYMBOLS: Record<Gate, Drawer> = {
  and: gate("and", false),
  nand: gate("and", true),
  or: gate("or", false),
  nor: gate("or", true),
  xor: gate("xor", false),
  xnor: gate("xor", true),
  buf: gate("buf", false),
  not: gate("buf", true),
};

const tri: Drawer = (_, { fromAbove }) => ({
  width: 24,
  height: 24,
  outline: "M0 0L24 12L0 24Z",
  labels: [],
  inputs: [
    { x: 0, y: 12, through: "M0 12H24" },
    { x: 12, y: fromAbove ? 6 : 18, upright: true },
  ],
  outputs: [{ x: 24, y: 12 }],
});

const mux: Drawer = ({ inputs }, { fromAbove }) => {
  const ways = inputs
    .slice(0, -1)
    .map(({ name }) => (name.length > 10 && !name.endsWith("…") ? name.split(", ") : [name]));
  const text = widest(ways.flat(), "pin");
  const [w, h] = [even(text + 22), ways.length * PITCH + 20];
  const spots = spread(ways.length, h);
  return {
    width: w,
    height: h,
    outline: `M0 0L${w} 12V${h - 12}L0 ${h}Z`,
    labels: ways.flatMap((lines, i) =>
      lines.map((line, k) => label(line, "pin", 4, spots[i].y + 12 * k - 6 * (lines.length - 1))),
    ),
    inputs: [
      ...spots.map(({ y }, i) => ({
        x: 0,
        y,
        through: `M${6 + widest(ways[i], "pin")} ${y}H${text + 8}L${w - 3} ${h / 2}H${w}`,
      })),
      { x: w / 2, y: fromAbove ? 6 : h - 6, upright: true },
    ],
    outputs: [{ x: w, y: h / 2 }],
  };
};

function aluOutline(w: number, h: number): string {
  return `M0 0L${w} ${h / 4}V${(h * 3) / 4}L0 ${h}V${h / 2 + 8}L10 ${h / 2}L0 ${h / 2 - 8}Z`;
}

const alu: Drawer = ({ title = "", inputs }, { fromAbove }) => ({
  width: 40,
  height: 72,
  outline: aluOutline(40, 72),
  labels: [label(title, "sign", 25, 36, "middle")],
  inputs: [...spread(2, 72, 48), { x: 20, y: fromAbove ? 9 : 63, upright: true }].slice(0, inputs.length),
  outputs: [{ x: 40, y: 36 }],
});

function rounded(lines: readonly string[], style: "sign" | "net", { inputs, outputs }: Unit): Shape {
  const width = even(Math.max(36, widest(lines, style) + 16));
  const height = Math.max(lines.length * 14 + 10, inputs.length * PITCH - 4);
  const rows = spread(lines.length, height, 14);
  return {
    width,
    height,
    outline: rectangle(width, height, 9),
    labels: lines.map((line, i) => label(line, style, width / 2, rows[i].y, "middle")),
    inputs: spread(inputs.length, height),
    outputs: outputs.map(() => ({ x: width, y: height / 2 })),
  };
}

const PIN_MARKS: Readonly<Record<string, string>> = { d: "", clk: "", enable: "en", reset: "rst", clear: "clr" };

/** A register or latch shows its name and what it holds. */
const storage: Drawer = ({ symbol, title, caption = "", inputs }, { valueWidth, fromAbove, tagged }) => {
  // That of a whole bundle is a tall bar, as between the stages of a pipeline.
  const head = caption ? 120 : title && valueWidth > 0 ? 40 : 28;
  const width = even(
    Math.max(44, widest([title ?? ""], "name") + 16, widest([caption], "caption") + 10, valueWidth + 14),
  );
  const edged = symbol === "register";
  // The pins after the first start below the name and the value.
  const ys = [head / 2, ...stacked(tagged.slice(1), head / 2 + PITCH)];
  const height = edged ? Math.max(head + 10, ys[inputs.length - 1] + 10) : head;
  const spots = inputs.map(
    (_, i): PinSpot =>
      edged || i === 0 ? { x: 0, y: ys[i] } : { x: width / 2, y: fromAbove ? 0 : head, upright: true },
  );
  const marks = edged ? inputs.map(({ name }, i) => label(PIN_MARKS[name], "caption", 4, spots[i].y)) : [];
  const clock = inputs.findIndex(({ use }) => use === "clock");
  const hiddenClock = `M${width / 2 - 6} ${height}l6 -9l6 9`;
  return {
    width,
    height,
    outline: rectangle(width, height),
    detail: edged ? (clock < 0 ? hiddenClock : clockMark(spots[clock].y)) : undefined,
    labels: [
      label(title ?? "", "name", width / 2, 13, "middle"),
      label(caption, "caption", width / 2, 28, "middle"),
      ...marks,
    ],
    inputs: spots,
    outputs: [{ x: width, y: head / 2 }],
    value: { x: (width - valueWidth) / 2, y: title ? 24 : 8, width: valueWidth, height: 12 },
  };
};

/** A module, table, memory or register of fields: a heading, and rows of named pins. */
const box: Drawer = ({ symbol, title = "", caption, inputs, outputs }, { tagged }) => {
  const head = caption ? 36 : 24;
  const isClock = ({ use }: Port): boolean => use === "clock";
  const left = inputs.map((port) => (isClock(port) ? "" : port.name));
  // A field that passes straight through a register is named once.
  const right = outputs.map(({ name }, i) => (symbol === "bank" && name === left[i] ? "" : name));
  const top = head + PITCH / 2;
  // A register's fields stay level with one another.
  const columns = [
    stacked(symbol === "box" ? tagged : tagged.map((isTag, i) => isTag && i >= outputs.length), top),
    outputs.map((_, i) => top + i * PITCH),
  ];
  const bottom = Math.max(top, ...columns.flat());
  const [ins, outs] = columns.map((ys) => {
    const shift = symbol === "box" ? PITCH * Math.floor((bottom - (ys.at(-1) ?? top)) / (2 * PITCH)) : 0;
    return ys.map((y) => y + shift);
  });
  const facing = (y: number): string[] => right.filter((_, i) => Math.abs(outs[i] - y) < TAG_PITCH);
  const rows = [...left.map((name, i) => widest([name], "pin") + widest(facing(ins[i]), "pin")), widest(right, "pin")];
  const width = even(
    Math.max(widest([title], "name") + 20, widest([caption ?? ""], "caption") + 16, Math.max(...rows) + 2 * INSET + 14),
  );
  const height = bottom + 14;
  const marks = inputs.flatMap((port, i) => (isClock(port) ? clockMark(ins[i]) : []));
  return {
    width,
    height,
    outline: rectangle(width, height, symbol === "box" ? 6 : 0),
    detail: [symbol === "memory" ? `M0 ${head}H${width}` : "", ...marks].join("") || undefined,
    labels: [
      label(title, "name", width / 2, 13, "middle"),
      label(caption ?? "", "caption", width / 2, 27, "middle"),
      ...left.map((name, i) => label(name, "pin", INSET, ins[i])),
      ...right.map((name, i) => label(name, "pin", width - INSET, outs[i], "end")),
    ],
    inputs: inputs.map((_, i) => ({ x: 0, y: ins[i] })),
    outputs: outputs.map((_, i) => ({ x: width, y: outs[i] })),
  };
};

/** A module named as an ALU, with its two operands first. */
const aluModule: Drawer = ({ title = "", inputs, outputs }) => {
  const rows = Math.max(inputs.length, outputs.length + 1);
  const height = rows * PITCH + 48;
  const upper = Math.max(1, Math.floor(inputs.length / 2));
  // The operands are outermost, and the other inputs lie between them and the notch.
  const slots = inputs.map((_, i) =>
    i < upper ? PITCH + i * PITCH : height - PITCH - (inputs.length - 1 - i) * PITCH,
  );
  const [first, second, ...others] = inputs.keys();
  const order = [first, ...others, second];
  const spots = inputs.map((_, i) => ({ x: 0, y: slots[order.indexOf(i)] }));
  const notch = (slots[upper - 1] + slots[upper]) / 2;
  const left = Math.max(widest(names(inputs), "pin") + INSET, widest([title], "name") + 20);
  const w = even(left + widest(names(outputs), "pin") + INSET + 10);
  const pitch = outputs.length === 2 ? 2 * PITCH : PITCH;
  const slope = Math.min(30, (height - (outputs.length - 1) * pitch - PITCH) / 2);
  const exits = spread(outputs.length, height, pitch).map(({ y }) => ({ x: w, y }));
  return {
    width: w,
    height,
    outline: `M0 0L${w} ${slope}V${height - slope}L0 ${height}V${notch + 12}L14 ${notch}L0 ${notch - 12}Z`,
    labels: [
      label(title, "name", 20, notch),
      ...inputs.map(({ name }, i) => label(name, "pin", INSET, spots[i].y)),
      ...outputs.map(({ name }, i) => label(name, "pin", w - INSET, exits[i].y, "end")),
    ],
    inputs: spots,
    outputs: exits,
  };
};

/** An input shows its value, as that is where one clicks to change it. */
const port: Drawer = ({ title = "", inputs, outputs }, { valueWidth }) => {
  const text = widest([title], "net");
  const stacked = valueWidth > 30;
  const room = stacked ? Math.max(text, valueWidth) : text + (valueWidth && valueWidth + 6);
  const [width, height] = [even(room + 20), stacked ? 30 : 18];
  const middle = height / 2;
  return {
    width,
    height,
    outline: `M0 0H${width - 9}l9 ${middle}l-9 ${middle}H0Z`,
    labels: [label(title, "net", 6, 9)],
    inputs: inputs.map(() => ({ x: 0, y: middle })),
    outputs: outputs.map(() => ({ x: width, y: middle })),
    value: { x: stacked ? 6 : text + 12, y: height - 15, width: valueWidth, height: 12 },
  };
};

const join: Drawer = ({ inputs }) => {
  const [width, height] = [even(widest(names(inputs), "caption") + 14), inputs.length * PITCH];
  const spots = spread(inputs.length, height);
  return {
    width,
    height,
    outline: `M0 0H${width - 6}l6 6V${height - 6}l-6 6H0Z`,
    labels: inputs.map(({ name }, i) => label(name, "caption", 5, spots[i].y)),
    inputs: spots,
    outputs: [{ x: width, y: height / 2 }],
  };
};

/** Takes no room: wires only meet here. */
export const point: Drawer = ({ inputs, outputs }) => {
  const at = (): Point => ({ x: 0, y: 0 });
  return { width: 0, height: 0, outline: "", labels: [], inputs: inputs.map(at), outputs: outputs.map(at) };
};

export const SYMBOLS: Readonly<Record<SymbolName, Drawer>> = {
  ...GATE_SYMBOLS,
  tri,
  mux,
  alu,
  aluModule,
  operator: (unit) => rounded([unit.title ?? ""], "sign", unit),
  expression: (unit) => rounded(wrap(unit.title ?? "", 26, 4), "net", unit),
  // A bus with a driver that something else reads too cannot be one rail.
  rail: (unit) => rounded([unit.title ?? ""], "net", unit),
  register: storage,
  latch: storage,
  bank: box,
  memory: box,
  box,
  clock: (unit) => ({ ...rounded([""], "net", unit), detail: "M6 18h6v-12h8v12h8v-12h3" }),
  in: port,
  out: port,
  boundary: point,
  join,
};
