// The .bench format of the ISCAS and ITC benchmark circuits.
import { fail, suggest } from "../../hdl/diagnostics.ts";
import type { Source, Span } from "../../hdl/source.ts";
import { GATES, type Gate } from "../cells/cell.ts";
import type { Definition } from "../design.ts";
import { ONE, ZERO } from "../nets.ts";
import { NamedNets, stemOf } from "./named-nets.ts";

const COMPONENTS = new Map<string, Gate | "dff">([
  ...GATES.map((gate): [string, Gate] => [gate.toUpperCase(), gate]),
  ["BUFF", "buf"],
  ["INV", "not"],
  ["DFF", "dff"],
]);
const CONSTANTS = new Map([
  ["GND", ZERO],
  ["VDD", ONE],
]);

/** `#` starts a comment, and old DOS files end in Ctrl-Z. */
const STATEMENT = /#.*|[^\s#\cZ][^\n#\cZ]*/g;
const PORT = /^((INPUT|OUTPUT)\s*\(\s*)([^\s(),=]+)\s*\)$/i;
const GATE = /^(([^\s(),=]+)\s*=\s*)(\w+)\s*(?:\(\s*([^\s(),=]+(?:\s*,\s*[^\s(),=]+)*)?\s*\))?$/;
const NAME = /[^\s(),]+/g;

function readGate(nets: NamedNets, [line, lead, name, written, list]: RegExpExecArray, span: Span): void {
  const inputs: number[][] = [];
  NAME.lastIndex = lead.length + written.length;
  for (let input = NAME.exec(line); input; input = NAME.exec(line)) {
    inputs.push([nets.net(input[0], span.start + input.index)]);
  }
  const component = written.toUpperCase();
  const kind = COMPONENTS.get(component);
  const constant = list === undefined ? CONSTANTS.get(component) : undefined;
  const unary = kind === "not" || kind === "buf" || kind === "dff";
  if (kind && (unary ? inputs.length === 1 : inputs.length > 0)) {
    if (kind === "dff") nets.flipFlop(name, inputs[0][0], nets.impliedClock(span), 0, span);
    else nets.drive(name, nets.builder.cell({ kind, inputs, width: 1, name, span }), span);
    return;
  }
  nets.drive(name, [constant ?? ZERO], span);
  if (constant !== undefined) return;
  const start = span.start + lead.length;
  const at = { source: span.source, start, end: start + written.length };
  if (kind) {
    const message = `${written} takes ${unary ? "one input" : "one or more inputs"}, not ${inputs.length}`;
    nets.report("wrong-arguments", at, message, `write it as \`${name} = ${written}(${unary ? "a" : "a, b"})\``);
  } else {
    const help = suggest(written, COMPONENTS.keys(), `use one of ${[...COMPONENTS.keys()].join(", ")}`);
    nets.report("unknown-name", at, `there is no gate \`${written}\``, help);
  }
}

/** The circuit is named after its file, and `top` may only repeat that name. */
export function readBench(source: Source, top?: string): Definition {
  const name = stemOf(source);
  const start = { source, start: 0, end: 0 };
  if (top !== undefined && top !== name) {
    fail("unknown-name", undefined, `${source.path} has no module \`${top}\``, "leave out --top: it holds one circuit");
  }
  const nets = new NamedNets(source);
  for (const { 0: text, index } of source.text.matchAll(STATEMENT)) {
    if (text[0] === "#") continue;
    const line = text.trimEnd();
    const span = { source, start: index, end: index + line.length };
    const gate = GATE.exec(line);
    const port = gate ? null : PORT.exec(line);
    if (gate) readGate(nets, gate, span);
    else if (port) {
      const [, lead, role, net] = port;
      const at = { source, start: index + lead.length, end: index + lead.length + net.length };
      if (role.toUpperCase() === "INPUT") nets.input(net, at);
      else nets.output(net, at);
    } else {
      const help = "write one `INPUT(a)`, `OUTPUT(y)` or `y = NAND(a, b)` on a line";
      nets.report("syntax", span, "this is neither a port nor a gate", help);
    }
  }
  const definition = nets.finish(name, start);
  if (definition.signals.size === 0) {
    fail("empty-design", start, "the file holds no circuit", "a .bench file lists INPUT and OUTPUT lines, then gates");
  }
  return definition;
}
