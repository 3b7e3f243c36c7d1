// The Berkeley Logic Interchange Format: covers, latches and subcircuits.
import { fail, suggest } from "../../hdl/diagnostics.ts";
import type { Source, Span } from "../../hdl/source.ts";
import type { Definition } from "../design.ts";
import { FLOATING } from "../nets.ts";
import { CoverGates } from "./blif-cover.ts";
import { partsFirst } from "./module-order.ts";
import { CLOCK, NamedNets, stemOf } from "./named-nets.ts";

interface Word extends Span {
  readonly text: string;
}

interface Model {
  readonly name: string;
  readonly span: Span;
  readonly start: number;
  end: number;
  readonly parts: Word[];
}

/** Annotations that say nothing of the logic. */
const IGNORED =
  /^\.(area|delay|wire|wire_load_slope|(default_)?(input_arrival|output_required|input_drive|output_load|max_input_load)|cycle|clock_event|latch_order|cname|attr|param)$/;
const COMMANDS = [".model", ".inputs", ".outputs", ".clock", ".names", ".latch", ".subckt", ".conn", ".end"];
const LATCH = /^\S+ \S+(?: (re|fe|ah|al) \S+)?(?: ([0-3]))?$/;

/** The words of each line, without comments, and with lines that end in a backslash joined to the next. */
function* linesOf(source: Source, from: number, to: number): Generator<Word[]> {
  const token = /\\[^\S\n]*(?:#.*)?\n|#.*|\n|((?:[^\s#\\\cZ]|\\(?![^\S\n]*\n))+)/g;
  token.lastIndex = from;
  let words: Word[] = [];
  for (let match = token.exec(source.text); match && match.index < to; match = token.exec(source.text)) {
    if (match[1]) words.push({ source, start: match.index, end: token.lastIndex, text: match[1] });
    else if (match[0] === "\n" && words.length > 0) {
      yield words;
      words = [];
    }
  }
  if (words.length > 0) yield words;
}

function spanOf(words: readonly Word[]): Span {
  return { source: words[0].source, start: words[0].start, end: words[words.length - 1].end };
}

/** Finds where each model lies and what it places, without reading its logic. */
function findModels(source: Source): Map<string, Model> {
  const models = new Map<string, Model>();
  const end = source.text.length;
  let model: Model | undefined;
  const open = (name: string, span: Span): Model => {
    if (models.has(name)) fail("duplicate-name", span, `there are two models \`${name}\``, "rename or remove one");
    const opened = { name, span, start: span.start, end, parts: [] };
    models.set(name, opened);
    return opened;
  };
  const first = linesOf(source, 0, end).next().value;
  if (first && first[0].text !== ".model") model = open(stemOf(source), first[0]);
  for (const { index } of source.text.matchAll(/^[^\S\n]*\.(?:model|subckt)(?!\S)/gm)) {
    const words: Word[] = linesOf(source, index, end).next().value;
    if (words[0].text === ".model") {
      if (model) model.end = index;
      model = open(words[1]?.text ?? stemOf(source), spanOf(words));
    } else model?.parts.push(words[1] ?? words[0]);
  }
  return models;
}

class ModelReader {
  private readonly nets: NamedNets;
  private readonly covers: CoverGates;
  private readonly clocks: Word[] = [];
  private cover?: { words: Word[]; cubes: string[]; level?: string };

  constructor(
    private readonly model: Model,
    private readonly definitions: ReadonlyMap<string, Definition>,
  ) {
    this.nets = new NamedNets(model.span.source);
    this.covers = new CoverGates(this.nets.builder);
  }

  read(): Definition {
    const { name, span, start, end } = this.model;
    let ended = false;
    for (const words of linesOf(span.source, start, end)) {
      const { text } = words[0];
      // What follows `.exdc` only says which outputs do not matter.
      if (text === ".exdc") break;
      if (ended) {
        this.nets.report("syntax", spanOf(words), "this comes after `.end`", "move it up, or start another `.model`");
        break;
      }
      ended = text === ".end";
      if (text[0] === ".") this.command(words);
      else this.row(words);
    }
    this.closeCover();
    // A lone clock that is no input is the implied one under another name.
    const clocks = this.clocks.filter(({ text }) => !this.nets.driverOf(text));
    for (const clock of clocks) {
      if (clocks.length > 1 || clock.text === CLOCK) this.nets.input(clock.text, clock);
      else this.nets.drive(clock.text, [this.nets.impliedClock(clock)], clock);
    }
    return this.nets.finish(name, span);
  }

  private net({ text, start }: Word): number {
    return this.nets.net(text, start);
  }

  private command(words: Word[]): void {
    const { nets } = this;
    const [head, ...rest] = words;
    this.closeCover();
    if (head.text === ".names" && rest.length > 0) this.cover = { words: rest, cubes: [] };
    else if (head.text === ".inputs") for (const word of rest) nets.input(word.text, word);
    else if (head.text === ".outputs") for (const word of rest) nets.output(word.text, word);
    else if (head.text === ".clock") for (const word of rest) this.clocks.push(word);
    else if (head.text === ".latch") this.latch(rest, spanOf(words));
    else if (head.text === ".subckt") this.subcircuit(rest, spanOf(words));
    else if (head.text === ".conn" && rest.length === 2) nets.drive(rest[1].text, [this.net(rest[0])], spanOf(words));
    else if (head.text === ".names" || head.text === ".conn") {
      nets.report("syntax", head, `\`${head.text}\` has the wrong number of nets`, "list the inputs, then the output");
    } else if (/^\.(gate|mlatch|search|start_kiss|blackbox)$/.test(head.text)) {
      const help = "write the design to one file as `.names` covers; in ABC, `unmap` does so";
      fail("unsupported", head, `\`${head.text}\` needs logic that this file does not give as covers`, help);
    } else if (!COMMANDS.includes(head.text) && !IGNORED.test(head.text)) {
      const help = suggest(head.text, COMMANDS, `use one of ${COMMANDS.join(", ")}`);
      fail("syntax", head, `there is no BLIF command \`${head.text}\``, help);
    }
  }

  private row(words: Word[]): void {
    const { cover, nets } = this;
    if (!cover) {
      const help = "a line is a command such as `.inputs`, or a row below `.names`";
      nets.report("syntax", spanOf(words), "this line belongs to no `.names`", help);
      return;
    }
    const count = cover.words.length - 1;
    const row = words.map(({ text }) => text).join("");
    const level = row[count];
    if (row.length !== count + 1 || !/^[-01]*[01]$/.test(row) || (count > 0 && words.at(-1)?.text !== level)) {
      const help = `write \`0\`, \`1\` or \`-\` for each input, then a space and the output, as in \`${"1".repeat(count)} 1\``;
      nets.report(
        "syntax",
        spanOf(words),
        `this is no row for a cover of ${count} input${count === 1 ? "" : "s"}`,
        help,
      );
    } else if (level !== (cover.level ?? level)) {
      nets.report("syntax", spanOf(words), "a cover mixes rows for 1 with rows for 0", "list only one of the two sets");
    } else {
      cover.level = level;
      cover.cubes.push(row.slice(0, count));
    }
  }

  private closeCover(): void {
    if (!this.cover) return;
    const { words, cubes, level } = this.cover;
    this.cover = undefined;
    const [name, span] = [words[words.length - 1].text, spanOf(words)];
    const inputs = words.slice(0, -1).map((word) => this.net(word));
    this.nets.drive(name, [this.covers.place({ name, span, inputs, cubes, high: level === "1" })], span);
  }

  private latch(words: Word[], span: Span): void {
    const { nets } = this;
    const match = LATCH.exec(words.map(({ text }) => text).join(" "));
    if (!match) {
      const help = "write `.latch IN OUT [TYPE CLOCK] [INIT]`, where TYPE is re, fe, ah or al, and INIT is 0 to 3";
      nets.report("syntax", span, "this `.latch` cannot be read", help);
      return;
    }
    const [d, name, type, init] = [this.net(words[0]), words[1].text, match[1], match[2] === "1" ? 1 : 0];
    const implied = !type || words[3].text === "NIL";
    let control = implied ? nets.impliedClock(span) : this.net(words[3]);
    if (type === "fe" || type === "al") {
      [control] = nets.builder.cell({ kind: "not", inputs: [[control]], width: 1, name: `${name}$1`, span, rise: 0 });
    }
    if (type === "ah" || type === "al") {
      const [inputs, attributes] = [[[d], [control]], { init: BigInt(init) }];
      nets.drive(name, nets.builder.cell({ kind: "latch", inputs, width: 1, name, span, attributes }), span);
    } else nets.flipFlop(name, d, control, init, span);
  }

  private subcircuit([model, ...links]: Word[], span: Span): void {
    const { nets } = this;
    const definition = this.definitions.get(model?.text);
    if (!definition) fail("syntax", span, "`.subckt` names no model", "write `.subckt MODEL port=net ...`");
    const ports = new Set([...definition.inputs, ...definition.outputs].map(({ name }) => name));
    const actuals = new Map<string, Word>();
    for (const link of links) {
      const [, formal, actual] = /^([^=]+)=(.+)$/.exec(link.text) ?? [];
      if (!formal) nets.report("syntax", link, "this is no connection", "write it as `port=net`");
      else if (actuals.has(formal))
        nets.report("duplicate-name", link, `\`${formal}\` is connected twice`, "remove one");
      else if (ports.has(formal)) actuals.set(formal, { ...link, start: link.end - actual.length, text: actual });
      else {
        const help = suggest(formal, ports, "name one of its `.inputs` or `.outputs`");
        nets.report("unknown-name", link, `\`${model.text}\` has no port \`${formal}\``, help);
      }
    }
    const inputs = definition.inputs.map(({ name }) => {
      const actual = actuals.get(name);
      actuals.delete(name);
      if (actual) return [this.net(actual)];
      if (name === CLOCK) return [nets.impliedClock(span)];
      nets.report("undriven", span, `nothing drives the input \`${name}\` of \`${model.text}\``, `add \`${name}=net\``);
      return [FLOATING];
    });
    const outputs = nets.builder.instance(`${model.text}_${nets.builder.instances.length}`, definition, inputs, span);
    for (const [i, { name }] of definition.outputs.entries()) {
      const actual = actuals.get(name);
      actuals.delete(name);
      if (actual) nets.drive(actual.text, outputs[i], actual);
    }
  }
}

/** The top is the file's first model, unless `top` names another. */
export function readBlif(source: Source, top?: string): Definition {
  const models = findModels(source);
  const named = (name: string, at?: Span): Model => {
    const help = (): string => suggest(name, models.keys(), "every model must be in this one file");
    return models.get(name) ?? fail("unknown-name", at, `${source.path} has no model \`${name}\``, help());
  };
  const [first] = models.keys();
  if (first === undefined) {
    fail("empty-design", { source, start: 0, end: 0 }, "the file holds no circuit", "a BLIF file starts with `.model`");
  }
  const definitions = new Map<string, Definition>();
  const partsOf = ({ parts }: Model): Model[] =>
    parts.filter(({ text }) => text !== ".subckt").map((part) => named(part.text, part));
  for (const model of partsFirst(named(top ?? first), partsOf)) {
    definitions.set(model.name, new ModelReader(model, definitions).read());
  }
  return [...definitions.values()][definitions.size - 1];
}
