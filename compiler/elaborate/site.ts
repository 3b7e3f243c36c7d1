// The place where an expression is evaluated: which names it sees, and where its hardware goes.
import type { Span } from "../../hdl/source.ts";
import type { Expression } from "../../hdl/syntax.ts";
import { DefinitionBuilder } from "../builder.ts";
import { NO_ATTRIBUTES } from "../cell-table.ts";
import type { Attributes, Kind } from "../cells/cell.ts";
import { CELL_KINDS } from "../cells/kinds.ts";
import type { Logic } from "../logic.ts";
import { constantNets, constantOf, FIRST_NET, type Nets } from "../nets.ts";
import { checkSize } from "../size.ts";
import type { Compilation } from "./compilation.ts";
import type { Names } from "./names.ts";
import type { Problems } from "./problems.ts";

/** The hardware of one module, while it is being built. */
export class Body {
  readonly builder = new DefinitionBuilder();
  /** Wiring that can wait until every name has its width. */
  readonly postponed: (() => void)[] = [];
  /** What the instances add to the flattened design. */
  readonly inside = { parts: 0, nets: 0 };
  private readonly uses = new Map<string, number>();

  /** `label$1`, `label$2` and so on. */
  fresh(label: string): string {
    const count = (this.uses.get(label) ?? 0) + 1;
    this.uses.set(label, count);
    return `${label}$${count}`;
  }

  runPostponed(problems: Problems): void {
    // A job may add more.
    for (const job of this.postponed) problems.attempt(job);
    this.postponed.length = 0;
  }
}

export interface Placed {
  readonly span: Span;
}

/** An `after`, waiting for the component that it applies to. */
export interface Timed {
  at: Expression;
  readonly rise: number;
  readonly fall: number;
  used: boolean;
}

export class Site {
  timed?: Timed;

  /**
   * Without a `body` only compile-time values matter, and any hardware is dropped.
   * The part that `root` places is named `label`, and the others are numbered after it.
   */
  constructor(
    readonly compilation: Compilation,
    readonly names: Names,
    readonly body?: Body,
    readonly label = "",
    public root?: Expression,
  ) {}

  get problems(): Problems {
    return this.compilation.problems;
  }

  within(names: Names): Site {
    return new Site(this.compilation, names, this.body, this.label);
  }

  get dry(): Site {
    return this.body ? new Site(this.compilation, this.names) : this;
  }

  /** `outer` turned out to be nothing but `inner`, which takes over its name and delay. */
  narrow(outer: Expression, inner: Expression): void {
    if (this.root === outer) this.root = inner;
    if (this.timed?.at === outer) this.timed.at = inner;
  }

  nameFor(at: Placed): string {
    return at === this.root || !this.body ? this.label : this.body.fresh(this.label);
  }

  /** Stands for the output of hardware that is dropped. */
  nowhere(width: number): Nets {
    return new Array<number>(width).fill(FIRST_NET);
  }

  cell(kind: Kind, inputs: readonly Nets[], width: number, at: Placed, attributes?: Attributes, name?: string): Nets {
    const timed = this.timed?.at === at ? this.timed : undefined;
    if (timed) timed.used = true;
    if (!this.body || (width === 0 && kind !== "write" && kind !== "assert")) return this.nowhere(width);
    const { span } = at;
    this.problems.spend(1, span);
    name ??= this.nameFor(at);
    return this.body.builder.cell({
      kind,
      inputs,
      width,
      name,
      span,
      rise: timed?.rise,
      fall: timed?.fall,
      attributes,
    });
  }

  /** As `cell`, but constants in give constants out. */
  operate(kind: Kind, inputs: readonly Nets[], width: number, at: Placed, attributes = NO_ATTRIBUTES): Nets {
    const { evaluate } = CELL_KINDS[kind];
    const fixed = this.timed?.at !== at && inputs.every((nets) => nets.every((net) => net < FIRST_NET));
    if (!evaluate || !fixed) return this.cell(kind, inputs, width, at, attributes);
    const cell = { kind, inputs, width, attributes, output: 0, rise: 0, fall: 0 };
    const { value, unknown } = evaluate(inputs.map(constantOf) as Logic[], cell);
    return constantNets(value, width, unknown);
  }

  /** Nets for an input whose width is known. Its source is worked out later, so it may depend on the part's output. */
  later(width: number, span: Span, source: () => Nets): Nets {
    const { body } = this;
    if (!body) return this.nowhere(width);
    const nets = this.wire(width, span);
    body.postponed.push(() => body.builder.connect(nets, source()));
    return nets;
  }

  wire(width: number, span: Span): Nets {
    if (!this.body) return this.nowhere(width);
    checkSize({ nets: this.body.builder.joins.count + width }, span);
    return this.body.builder.wire(width);
  }
}
