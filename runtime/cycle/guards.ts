// Finds the conditions under which each node of a stage is needed, so that the rest can be skipped.
//
// A skipped node keeps some old value of its width. That is harmless, since whatever reads it ignores it: a mux that
// selects its other side, a gate whose other input decides, a flip-flop that is not enabled. So a guard may always be
// weakened or dropped.
import { ALWAYS, type Nodes } from "./nodes.ts";
import { AND, ARITY, COST, EQUAL, FIELD, NOT, OR, REFRESH, SELECT, XOR } from "./operations.ts";
import type { Stage } from "./stage.ts";

/** A one-bit node times 2, plus 1 if it must be 0. */
export type Literal = number;
/** Holds when all the literals of any one term do. */
export type Guard = readonly (readonly Literal[])[];

/** Nodes that are needed only when the parent's are, and the guard holds. */
export interface Region {
  readonly parent?: Region;
  readonly guard: Guard;
  readonly depth: number;
}

interface Draft extends Region {
  readonly id: number;
  readonly parent?: Draft;
  /** For logic shared between regions, those regions. */
  readonly users?: readonly Draft[];
  /** The deepest logic level among the guard's nodes. */
  readonly level: number;
  /** How likely it is to run when its parent does. */
  readonly chance: number;
  cost: number;
}

const MOST_DEPTH = 10;
const MOST_USERS = 16;
const MOST_TERMS = 16;
/** Skipping an operation on words saves more than skipping a gate, whose operands are mostly in registers. */
const WORD_WEIGHT = 3;
/** What a branch costs when it goes its rarer way, which only a profile can tell. */
const MISS_COST = 40;

/** Estimates for each node, by which conditions are chosen. */
class Estimates {
  /** How often a bit is 1: in the profile, or else if every slot's bits were random. */
  private readonly chances: Float32Array;
  /** The cost of a node and its share of all that it reads, divided among its readers. */
  readonly shares: Float32Array;
  readonly levels: Int32Array;

  constructor(graph: Nodes, roots: readonly number[], costOf: (node: number) => number) {
    const { count, ops, fields, seen } = graph;
    const readers = new Int32Array(count);
    for (const root of roots) readers[root]++;
    for (let node = 0; node < count; node++) for (let i = 0; i < ARITY[ops[node]]; i++) readers[fields[3 * node + i]]++;
    const chances = new Float32Array(count);
    [this.chances, this.shares, this.levels] = [chances, new Float32Array(count), new Int32Array(count)];
    for (let node = 0; node < count; node++) {
      let cost = costOf(node);
      for (let i = 0; i < ARITY[ops[node]]; i++) {
        cost += this.shares[fields[3 * node + i]];
        this.levels[node] = Math.max(this.levels[node], this.levels[fields[3 * node + i]] + 1);
      }
      this.shares[node] = cost / Math.max(readers[node], 1);
      const op = ops[node];
      const a = ARITY[op] > 0 ? chances[fields[3 * node]] : 0;
      const b = ARITY[op] > 1 ? chances[fields[3 * node + 1]] : 0;
      if (seen[node] > 0) chances[node] = (seen[node] - 1) / (ALWAYS - 1);
      else if (op === NOT) chances[node] = 1 - a;
      else if (op === AND) chances[node] = a * b;
      else if (op === OR) chances[node] = a + b - a * b;
      else if (op === XOR) chances[node] = a + b - 2 * a * b;
      else chances[node] = op === EQUAL ? 0.2 : 0.5;
    }
  }

  chance(literal: Literal): number {
    const high = Math.min(Math.max(this.chances[literal >> 1], 0.02), 0.98);
    return literal & 1 ? 1 - high : high;
  }
}

/** Places nodes in regions, going from readers to what they read. */
class Placement {
  readonly drafts: Draft[] = [{ id: 0, guard: [], depth: 0, level: 0, chance: 1, cost: 0 }];
  readonly homes: (Draft | undefined)[];
  /** Nodes that have a reader outside their region, which is then a shared one. */
  private readonly entries: Uint8Array;
  private readonly known = new Map<number | string, Draft>();

  constructor(
    private readonly count: number,
    private readonly estimates: Estimates,
  ) {
    this.homes = new Array(count);
    this.entries = new Uint8Array(count);
  }

  /** The part of `parent` in which `literal` holds. */
  within(parent: Draft, literal: Literal): Draft {
    if (literal < 0 || parent.depth >= MOST_DEPTH) return parent;
    for (let at: Draft | undefined = parent; at; at = at.parent)
      if (!at.users && at.guard[0]?.[0] === literal) return parent;
    const key = parent.id * 2 * this.count + literal;
    const { estimates } = this;
    return (
      this.known.get(key) ??
      this.add(key, parent, [[literal]], estimates.levels[literal >> 1], estimates.chance(literal))
    );
  }

  need(node: number, region: Draft): void {
    const old = this.homes[node];
    if (!old || old === region) {
      this.homes[node] = region;
      return;
    }
    const common = commonAncestor(old, region);
    const nested = common === old || common === region;
    this.homes[node] = nested ? common : this.shared(old, region, common);
    if (!nested) this.entries[node] = 1;
  }

  /** A node's region, once all its readers are placed. A shared region's guard must not depend on what is in it. */
  settle(node: number): Draft | undefined {
    let home = this.homes[node];
    while (this.entries[node] && home?.users && home.parent && home.level >= this.estimates.levels[node])
      home = this.byStoredBits(home.users, home.parent);
    this.homes[node] = home;
    return home;
  }

  /** A region that covers all the users and that tests only stored bits, which are known from the start. */
  private byStoredBits(users: readonly Draft[], parent: Draft): Draft {
    const choices = users.map((user) => {
      const literals: Literal[] = [];
      for (let at = user; at !== parent && at.parent; at = at.parent)
        if (!at.users && at.level === 0) literals.push(at.guard[0][0]);
      return literals;
    });
    if (choices.some((literals) => literals.length === 0)) return parent;
    const uses = (literal: Literal): number => choices.filter((literals) => literals.includes(literal)).length;
    const regions = choices.map((literals) => this.within(parent, literals.toSorted((a, b) => uses(b) - uses(a))[0]));
    return regions.includes(parent) ? parent : regions.reduce((a, b) => this.shared(a, b, parent));
  }

  private shared(a: Draft, b: Draft, parent: Draft): Draft {
    const spread = (region: Draft): readonly Draft[] => region.users ?? [region];
    const all = [...new Set([...spread(a), ...spread(b)])];
    let users = all.filter((one) => !all.some((other) => other !== one && commonAncestor(one, other) === other));
    if (users.length > MOST_USERS) users = [...new Set(users.map((one) => ancestorAt(one, parent.depth + 1)))];
    if (users.length === 1) return users[0];
    if (users.length > MOST_USERS || users.some((one) => one.users) || parent.depth >= MOST_DEPTH) return parent;
    const key = users
      .map(({ id }) => id)
      .sort((x, y) => x - y)
      .join();
    const known = this.known.get(key);
    if (known) return known;
    let [level, miss] = [0, 1];
    const guard = users.map((user) => {
      const term: Literal[] = [];
      let chance = 1;
      for (let at = user; at !== parent && at.parent; at = at.parent) {
        level = Math.max(level, at.level);
        if (at.users) continue;
        term.push(at.guard[0][0]);
        chance *= at.chance;
      }
      miss *= 1 - chance;
      return term;
    });
    return this.add(key, parent, guard, level, 1 - miss, users);
  }

  private add(
    key: number | string,
    parent: Draft,
    guard: Guard,
    level: number,
    chance: number,
    users?: Draft[],
  ): Draft {
    const draft = { id: this.drafts.length, parent, guard, depth: parent.depth + 1, users, level, chance, cost: 0 };
    this.drafts.push(draft);
    this.known.set(key, draft);
    return draft;
  }
}

function ancestorAt<T extends { parent?: T; depth: number }>(region: T, depth: number): T {
  let at = region;
  while (at.depth > depth && at.parent) at = at.parent;
  return at;
}

function commonAncestor(one: Draft, other: Draft): Draft {
  let a = ancestorAt(one, other.depth);
  let b = ancestorAt(other, one.depth);
  while (a !== b && a.parent && b.parent) {
    a = a.parent;
    b = b.parent;
  }
  return a;
}

/** Each node's region, or nothing for a leaf. `graph` holds the stage's nodes and no others. */
export function placeInRegions(
  graph: Nodes,
  { exits, assignments, writes }: Required<Stage>,
  blockCosts: readonly number[],
  guardCost: number,
  isProfiled: boolean,
): (Region | undefined)[] {
  const { count, ops, widths, fields } = graph;
  const isGate = (node: number): boolean => ops[node] !== REFRESH && widths[node] === 1 && ops[node] !== EQUAL;
  const costOf = (node: number): number =>
    (ops[node] === REFRESH ? blockCosts[fields[3 * node + 1]] : COST[ops[node]]) * (isGate(node) ? 1 : WORD_WEIGHT);
  const literalOf = (node: number, negated: number): Literal => {
    const operand = fields[3 * node];
    if (ops[node] === NOT) return 2 * operand + (negated ^ 1);
    // A field of one bit is a copy, which has the slot's value until the commits.
    return 2 * (ops[node] === FIELD && widths[operand] === 1 ? operand : node) + negated;
  };
  const changes = [
    ...assignments.map(({ when, value }) => [when, value]),
    ...writes.map(({ when, index, value, mask }) => [when, index, value, mask]),
  ];
  const estimates = new Estimates(graph, changes.flat(), costOf);

  /** The condition on which operand `i` of a node matters, or -1. */
  const conditionOn = (node: number, i: number): Literal => {
    const op = ops[node];
    if (op === SELECT) return i === 0 ? -1 : literalOf(fields[3 * node], i - 1);
    if ((op !== AND && op !== OR) || widths[fields[3 * node]] + widths[fields[3 * node + 1]] > 2) return -1;
    return literalOf(fields[3 * node + 1 - i], op === OR ? 1 : 0);
  };
  const gains = new Float32Array(2 * count);
  const offer = (literal: Literal, node: number): void => {
    if (literal >= 4) gains[literal] += estimates.shares[node] * (1 - estimates.chance(literal));
  };
  for (const [when, ...values] of changes) for (const value of values) offer(literalOf(when, 0), value);
  for (let node = 0; node < count; node++)
    for (let i = 0; i < ARITY[ops[node]]; i++) offer(conditionOn(node, i), fields[3 * node + i]);
  const worthwhile = (literal: Literal): Literal => (literal >= 4 && gains[literal] >= guardCost ? literal : -1);

  const placement = new Placement(count, estimates);
  const [top] = placement.drafts;
  /** The stored bit that a condition implies, and that guards the most by itself, or -1. */
  const impliedBy = (literal: Literal): Literal => {
    let best = -1;
    const terms = [literal];
    for (let i = 0; i < Math.min(terms.length, MOST_TERMS); i++) {
      const [node, negated] = [terms[i] >> 1, terms[i] & 1];
      if (graph.isLeaf(node)) best = gains[terms[i]] > (gains[best] ?? 0) ? terms[i] : best;
      else if (ops[node] === (negated ? OR : AND) && conditionOn(node, 0) >= 0)
        terms.push(literalOf(fields[3 * node], negated), literalOf(fields[3 * node + 1], negated));
    }
    return worthwhile(best);
  };
  // A unit's enables come from its own logic, which they therefore cannot guard. A bit that they all imply can.
  const where = (parent: Draft, literal: Literal): Draft =>
    literal < 0 ? parent : placement.within(placement.within(parent, impliedBy(literal)), worthwhile(literal));
  for (const { when } of exits) placement.need(when, top);
  for (const [when, ...values] of changes) {
    placement.need(when, top);
    for (const value of values) placement.need(value, where(top, literalOf(when, 0)));
  }
  for (let node = count - 1; node >= 0; node--) {
    const home = graph.isLeaf(node) ? undefined : placement.settle(node);
    if (!home) continue;
    home.cost += costOf(node);
    // Only one input of a gate can guard the other.
    const unguarded = ARITY[ops[node]] !== 2 ? -1 : gains[conditionOn(node, 0)] > gains[conditionOn(node, 1)] ? 1 : 0;
    for (let i = 0; i < ARITY[ops[node]]; i++) {
      const operand = fields[3 * node + i];
      if (graph.isLeaf(operand)) continue;
      const condition = i === unguarded ? -1 : conditionOn(node, i);
      const isWord = widths[node] > 1;
      placement.need(operand, isWord ? where(home, condition) : placement.within(home, worthwhile(condition)));
    }
  }
  const regions = keepWorthwhile(placement.drafts, guardCost, isProfiled ? MISS_COST : 0);
  return Array.from(placement.homes, (home, node) => (home && !graph.isLeaf(node) ? regions[home.id] : undefined));
}

/** For each draft, its own region if the branch pays, and otherwise its parent's. */
function keepWorthwhile(drafts: readonly Draft[], guardCost: number, missCost: number): Region[] {
  const kept = new Uint8Array(drafts.length);
  for (const { id, parent, guard, chance, cost } of drafts.toReversed()) {
    if (!parent) continue;
    const test = guard.reduce((sum, term) => sum + term.length, 0);
    kept[id] = Number(cost * (1 - chance) >= guardCost * test ** 0.5 + missCost * Math.min(chance, 1 - chance));
    parent.cost += kept[id] ? test + chance * cost : cost;
  }
  const regions: Region[] = [];
  for (const { id, parent, guard } of drafts) {
    const outer = parent && regions[parent.id];
    regions.push(outer && !kept[id] ? outer : { parent: outer, guard, depth: outer ? outer.depth + 1 : 0 });
  }
  return regions;
}
