import { fail } from "../../hdl/diagnostics.ts";
import type { EnumDeclaration } from "../../hdl/syntax.ts";
import type { EnumType } from "../types.ts";
import { bitLength, countOf } from "./conversions.ts";
import { evaluate, evaluateInteger } from "./expressions.ts";
import type { Site } from "./site.ts";

/** A member without a value is one more than the member before it. */
export function enumType(site: Site, { name, width: stated, members: listed }: EnumDeclaration): EnumType {
  const members = new Map<string, bigint>();
  const most = stated && countOf(evaluate(site, stated), stated.span, "a width", 1);
  let next = 0n;
  let width = most ?? 1;
  site.problems.each(listed, ({ name: member, value }) => {
    const code = value ? evaluateInteger(site, value) : next;
    next = code + 1n;
    if (members.has(member.name))
      fail("duplicate-name", member.span, `\`${member.name}\` is declared twice`, "rename one of the two");
    if (code < 0n || bitLength(code) > (most ?? Infinity)) {
      const message = `\`${member.name}\` is ${code}, which ${code < 0n ? "is negative" : `does not fit ${most} bits`}`;
      fail("width-mismatch", (value ?? member).span, message, "change the value, or widen the enum");
    }
    width = Math.max(width, bitLength(code));
    return members.set(member.name, code);
  });
  return { kind: "enum", name: name.name, width, members };
}
