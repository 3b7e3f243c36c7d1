// `.pepmicro` files: cycles with labels and branches, in one file or several.
import type { Type } from "../../../compiler/types.ts";
import { fail } from "../../../hdl/diagnostics.ts";
import { BUNDLED, readSource, resolvePath } from "../../../hdl/files.ts";
import { placeOf, type Source, type Span } from "../../../hdl/source.ts";
import { eachChecked } from "../../toolchain/faults.ts";
import { leafFields } from "../../toolchain/microcode.ts";
import type { Target } from "../../toolchain/target.ts";
import { type Branch, FALL_THROUGH, isFlow, readBranch, startsBranch } from "./branch.ts";
import { CycleReader, type Settings } from "./cycle.ts";
import { type Line, linesOf, type Token } from "./tokens.ts";

export interface Microinstruction {
  readonly settings: Settings;
  readonly branch: Branch;
  readonly span: Span;
}

const STOCK = `${BUNDLED}machines/pep/microcode/`;
const MOST_FILES = 100;

/** A microprogram as written, with its labels still to be looked up. */
export class Listing {
  readonly steps: Microinstruction[] = [];
  /** By their keys. */
  readonly labels = new Map<string, Token & { readonly address: number }>();
  private readonly reader: CycleReader;
  private readonly conditions: readonly string[];
  private readonly paths = new Set<string>();

  constructor(
    private readonly target: Target,
    type: Type,
  ) {
    this.reader = new CycleReader(type);
    const condition = leafFields(type).find(({ name }) => name === "branch.condition")?.type;
    this.conditions = condition?.kind === "enum" ? [...condition.members.keys()] : [];
  }

  add(source: Source): void {
    this.paths.add(source.path);
    eachChecked(linesOf(source), (line) => {
      while (line.peek(1) === ":") this.label(line);
      if (line.accept("include")) this.include(line);
      else if (!line.ended) this.step(line);
      if (!line.ended) line.refuse("the end of the line", "a line is `label: controls; clocks; branch // comment`");
    });
  }

  private label(line: Line): void {
    const name = line.take(/^[a-z_]\w*$/, "a label", "start it with a letter");
    line.accept(":");
    if (isFlow(name.key))
      fail("bad-microcode", name.span, `\`${name.text}\` is a kind of branch`, "choose another name");
    if (/^unit(pre|post)$/.test(name.key))
      fail("bad-microcode", name.span, "a whole microprogram has no unit test", "run a .pepcpu file on `pep9-cpu`");
    const earlier = this.labels.get(name.key);
    if (earlier)
      fail(
        "duplicate-name",
        name.span,
        `\`${name.text}\` is defined twice`,
        `the other is at ${placeOf(earlier.span)}`,
      );
    this.labels.set(name.key, { ...name, address: this.steps.length });
  }

  private step(line: Line): void {
    const ends = (): boolean => startsBranch(line);
    const settings = ends() ? {} : this.reader.read(line, ends);
    this.steps.push({ settings, branch: ends() ? readBranch(line, this.conditions) : FALL_THROUGH, span: line.span });
  }

  /** A file that is not beside the one that names it may be a bundled one, so a user copies only what changes. */
  private include(line: Line): void {
    const { files, netlist } = this.target;
    const { text, span } = line.take(/^"[^"\0]+"$/, "a file's name in quotes", 'write `Include "FILE"`');
    const name = text.slice(1, -1).replace(/\{(\w+)\}/g, (all, key) => netlist.design.top.params.get(key) ?? all);
    const beside = resolvePath(span.source.path, name);
    const path =
      [beside, resolvePath(STOCK, name)].find((one) => one !== span.source.path && files.read(one)) ?? beside;
    if (this.paths.has(path) || this.paths.size > MOST_FILES)
      fail("circular", span, `${path} is included twice`, "include each file once");
    this.add(readSource(files, path, span));
  }
}
