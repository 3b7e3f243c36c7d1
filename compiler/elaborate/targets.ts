// The left side of `=`, and a table's outputs.
import { fail } from "../../hdl/diagnostics.ts";
import type { Expression, Name } from "../../hdl/syntax.ts";
import type { Nets } from "../nets.ts";
import { bits, type Type } from "../types.ts";
import { joined, wordOf } from "./conversions.ts";
import { evaluate, evaluateConstant, unknownName } from "./expressions.ts";
import type { Site } from "./site.ts";
import { written } from "./values.ts";
import { Wire } from "./wires.ts";

export interface Target {
  /** As the netlist names it, such as `sum[3]`. */
  readonly label: string;
  readonly type: Type;
  readonly nets: Nets;
  /** The part that drives it may take `label` as its name, since no other driver will. */
  readonly isSole: boolean;
  drive(source: Nets): void;
}

/** The name that a target starts with. */
export function rootOf(node: Expression): Name | undefined {
  if (node.kind === "member" || node.kind === "index" || node.kind === "slice") return rootOf(node.base);
  return node.kind === "name" ? node : undefined;
}

/** The parts of `cat(a, b) = ...`. */
export function piecesOf(node: Expression): Expression[] {
  const isJoin = node.kind === "call" && node.callee.kind === "name" && node.callee.name === "cat";
  return isJoin && node.args.length > 0 ? node.args.flatMap(({ value }) => piecesOf(value)) : [node];
}

/** The selections after the root, with their indices worked out. */
function steps(site: Site, node: Expression): string {
  if (node.kind === "member") return `${steps(site, node.base)}.${node.member.name}`;
  if (node.kind !== "slice" && node.kind !== "index") return "";
  const values = (node.kind === "slice" ? [node.high, node.low] : [node.index]).map((one) =>
    evaluateConstant(site, one),
  );
  const [first] = values;
  return `${steps(site, node.base)}[${first.kind === "range" ? `${first.to - 1n}:${first.from}` : values.map(written).join(":")}]`;
}

function claimPiece(site: Site, node: Expression): Target {
  const root = rootOf(node);
  if (!root) return fail("bad-target", node.span, "this cannot be driven", "put a wire, or a part of one, here");
  const wire = site.names.find(root.name) ?? unknownName(site, root);
  if (!(wire instanceof Wire)) {
    const help = `to drive it a part at a time, declare it first, as in \`wire ${root.name}: 8\``;
    return fail("bad-target", node.span, `\`${root.name}\` is not a declared wire`, help);
  }
  const wasExcused = wire.excused;
  wire.excused = true;
  const label = wire.site.label + steps(site, node);
  const { type, nets } = wordOf(evaluate(site.dry, node), node.span);
  wire.excused = wasExcused;
  wire.claim(nets, node.span);
  return { label, type, nets, isSole: !wire.isBus, drive: (source) => wire.drive(nets, source) };
}

/** Marks the target as driven before its value is worked out, so that a fault there is not reported twice. */
export function claimTarget(site: Site, node: Expression): Target {
  const pieces = site.problems.each(piecesOf(node), (piece) => claimPiece(site, piece)).reverse();
  if (pieces.length === 1) return pieces[0];
  const nets = joined(pieces.map((piece) => piece.nets));
  const drive = (source: Nets): void => {
    let at = 0;
    for (const piece of pieces) {
      piece.drive(source.slice(at, at + piece.nets.length));
      at += piece.nets.length;
    }
  };
  return { label: pieces[0].label, type: bits(nets.length), nets, isSole: false, drive };
}
