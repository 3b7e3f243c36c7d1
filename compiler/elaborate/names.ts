// Lexical scopes. A name's value is worked out when it is first needed, which is why order never matters.
import { fail } from "../../hdl/diagnostics.ts";
import type { Name } from "../../hdl/syntax.ts";
import { type Problems, REPORTED } from "./problems.ts";
import type { Value } from "./values.ts";

export class Binding {
  state: "waiting" | "working" | "done" | "failed" = "waiting";
  private value?: Value;

  constructor(
    readonly name: Name,
    /** Whether it names a compile-time value or a declaration, as opposed to a piece of hardware. */
    readonly constant: boolean,
    private readonly problems: Problems,
    private readonly compute: () => Value,
  ) {}

  /** `use` is where the name is needed. */
  force(use: Name = this.name): Value {
    if (this.state === "waiting") {
      this.state = "working";
      this.value = this.problems.attempt(this.compute);
      this.state = this.value ? "done" : "failed";
    } else if (this.state === "working") {
      const { name } = this.name;
      if (this.constant) fail("circular", use.span, `\`${name}\` is defined in terms of itself`, "break the circle");
      const help = this.howToBreakLoop();
      fail("unknown-width", use.span, `\`${name}\` feeds back into itself, so its width cannot be worked out`, help);
    }
    if (!this.value) throw REPORTED;
    return this.value;
  }

  protected howToBreakLoop(): string {
    return `state its width, as in \`${this.name.name}: 8 = ...\`, or declare it with \`wire\``;
  }
}

/** Names that come from elsewhere than declarations in the scope: the library, or the wires of a running design. */
export interface Provider {
  get(name: string): Binding | Value | undefined;
  names(): Iterable<string>;
}

export class Names {
  /** Something here did not parse or load, so a missing name is no news. */
  damaged = false;
  /** Made on demand, since a million loop rounds may have no names of their own. */
  own?: Map<string, Binding>;

  constructor(
    readonly parent?: Names,
    private readonly provider?: Provider,
  ) {}

  bind(binding: Binding): void {
    this.own ??= new Map();
    this.own.set(binding.name.name, binding);
  }

  /** As `bind`, but a second use of the name is a fault. */
  declare(binding: Binding): void {
    const { name, span } = binding.name;
    if (this.own?.has(name)) fail("duplicate-name", span, `\`${name}\` is declared twice`, "rename one of the two");
    this.bind(binding);
  }

  protected here(name: string): Binding | Value | undefined {
    return this.own?.get(name) ?? this.provider?.get(name);
  }

  protected namesHere(): string[] {
    return [...(this.own?.keys() ?? []), ...(this.provider?.names() ?? [])];
  }

  /** The innermost meaning that `accept` takes. */
  find(name: string, accept?: (found: Binding | Value) => boolean): Binding | Value | undefined {
    for (let scope: Names | undefined = this; scope; scope = scope.parent) {
      const found = scope.here(name);
      if (found && (!accept || accept(found))) return found;
    }
    return undefined;
  }

  all(): string[] {
    return [...this.namesHere(), ...(this.parent?.all() ?? [])];
  }

  get excused(): boolean {
    return this.damaged || (this.parent?.excused ?? false);
  }

  /** What a name that is local to this scope gets after it in the netlist, such as `[2][0]`. */
  get suffix(): string {
    return this.parent?.suffix ?? "";
  }
}

/** A scope with the names of two others, those of `first` before those of `second`. */
export function either(first: Names, second: Names): Names {
  return first === second ? first : new Names(second, { get: (name) => first.find(name), names: () => first.all() });
}

/** One round of a `for`. */
export class Round extends Names {
  constructor(
    parent: Names,
    private readonly variable: string,
    private readonly item: Value,
    private readonly index: number,
  ) {
    super(parent);
  }

  protected override here(name: string): Binding | Value | undefined {
    return name === this.variable ? this.item : super.here(name);
  }

  protected override namesHere(): string[] {
    return [this.variable, ...super.namesHere()];
  }

  override get suffix(): string {
    return `${super.suffix}[${this.index}]`;
  }
}

export function forced(found: Binding | Value, use?: Name): Value {
  return found instanceof Binding ? found.force(use) : found;
}
