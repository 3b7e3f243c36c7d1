import { expect, test } from "vitest";
import { hitAtSource, hitOfNet, searchNames } from "../../../compiler/draw/search.ts";
import { netlistOf } from "../../support/design.ts";

const TEXT = `bundle Flags { zero, carry }
module Half { in a, b; out sum, flags: Flags; sum = xor(a, b); flags = Flags(zero: nor(a, b), carry: and(a, b)) }
module Top { in a, b; out sum, summary; left = Half(a, b); right = Half(a, left.sum); sum = right.sum; summary = left.flags.zero }`;
const netlist = netlistOf(TEXT);

test("a search lists exact names first, from the outside in", () => {
  const paths = (text) => searchNames(netlist, text).map(({ path }) => path);
  expect(paths(" SUM")).toEqual(["sum", "left.sum", "right.sum", "summary"]);
  expect(paths("left")).toEqual(["left"]);
  expect(paths("right.flags.carry")).toEqual(["right.flags.carry"]);
  expect([paths(""), paths("(")]).toEqual([[], []]);
});

test("a net is shown where it is driven", () => {
  expect(hitOfNet(netlist, netlist.signal("sum").nets[0]).view).toEqual({ path: "right", focus: "right.sum" });
});

test("the source leads to the wire or cell, in the instance nearest the view", () => {
  const at = (text, near) => hitAtSource(netlist, "design.lw", TEXT.indexOf(text) + 1, near);
  expect([at("sum = xor", "").path, at("sum = xor", "right").path]).toEqual(["left.sum", "right.sum"]);
  expect(at("nor(a, b)", "right").about).toBe("nor");
  expect(at("bundle", "")).toBeUndefined();
});
