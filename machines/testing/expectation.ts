// Checks one `expect`, and says what the wires were if it fails.
import { integerOf, plain } from "../../compiler/elaborate/conversions.ts";
import { evaluate } from "../../compiler/elaborate/expressions.ts";
import type { Site } from "../../compiler/elaborate/site.ts";
import { logicOf, typeIn, type Value, written } from "../../compiler/elaborate/values.ts";
import { logicDigits } from "../../compiler/logic.ts";
import { fail } from "../../hdl/diagnostics.ts";
import { type Span, textOf } from "../../hdl/source.ts";
import type { Expression } from "../../hdl/syntax.ts";

/** The names and paths in an expression. */
function mentions(node: Expression): Expression[] {
  if (node.kind === "binary") return [...mentions(node.left), ...mentions(node.right)];
  if (node.kind === "unary") return mentions(node.operand);
  if (node.kind === "choice") return [node.condition, node.yes, node.no].flatMap(mentions);
  if (node.kind === "call") return node.args.flatMap(({ value }) => mentions(value));
  return ["name", "member", "index", "slice"].includes(node.kind) ? [node] : [];
}

function shown(value: Value): string {
  const logic = logicOf(value);
  const type = typeIn(value);
  if (!logic || !type) return written(value);
  if (logic.unknown !== 0n) return `${type.width > 1 ? "0b" : ""}${logicDigits(logic, type.width)}`;
  return type.kind !== "enum" && logic.value > 9n ? `${logic.value} (0x${logic.value.toString(16)})` : written(value);
}

function valuesOf(site: Site, nodes: readonly Expression[]): string[] {
  const facts = nodes.flatMap(mentions).flatMap((node) => {
    // A plain member of an enum has no value without its comparison, and needs no explaining.
    if (node.kind === "name" && !site.names.find(node.name)) return [];
    const value = shown(plain(evaluate(site, node), node.span));
    const text = textOf(node.span);
    return text.split(".").at(-1) === value ? [] : `${text} = ${value}`;
  });
  return [...new Set(facts)];
}

/** `context` holds further wires worth showing, such as the inputs. */
export function check(
  site: Site,
  condition: Expression,
  text: string,
  span: Span,
  context: readonly Expression[],
): void {
  const value = plain(evaluate(site, condition), condition.span);
  if (!logicOf(value)?.unknown && integerOf(value, condition.span) !== 0n) return;
  const facts = valuesOf(site, [condition]);
  const others = valuesOf(site, context).filter((fact) => !facts.includes(fact));
  const message = `expected ${text}${facts.length > 0 ? `, but ${facts.join(", ")}` : ""}`;
  const help =
    others.length > 0 ? `at this point ${others.slice(0, 12).join(", ")}` : "mend the design, or the expectation";
  fail("test-failed", span, message, help);
}
