// Decides what runs from left to right, and what has to run back.

/** One end of a link: a block, and one of the ports on its east (for a source) or west side. */
export interface End {
  readonly block: number;
  readonly port: number;
}

/** Joins one source to many sinks, or many sources to one sink. */
export interface Link {
  readonly sources: readonly End[];
  readonly sinks: readonly End[];
  /** The heavier, the more it should be short, straight and forward. From 1 to 10. */
  readonly weight: number;
  /** It is drawn thick, and needs more room. */
  readonly rail?: boolean;
}

/** A block by its index, or a group by its name. */
export type Member = number | string;

/** A graph that refuses the edges that would close a loop. A group counts as one vertex from outside. */
export class Flow {
  private readonly next = new Map<Member, Set<Member>>();
  private readonly groupOf: (block: number) => string | undefined;

  constructor(groupOf: (block: number) => string | undefined) {
    this.groupOf = groupOf;
  }

  /** Whether `to` already has to lie to the right of `from`. */
  leads(from: Member, to: Member): boolean {
    const [start, goal] = this.ends(from, to);
    const reached = new Set([start]);
    for (const at of reached) for (const next of this.next.get(at) ?? []) reached.add(next);
    return reached.has(goal);
  }

  add(from: Member, to: Member): boolean {
    if (this.leads(to, from)) return false;
    const [start, end] = this.ends(from, to);
    this.next.set(start, (this.next.get(start) ?? new Set()).add(end));
    return true;
  }

  ends(from: Member, to: Member): [Member, Member] {
    const [a, b] = [from, to].map((member) => (typeof member === "number" ? (this.groupOf(member) ?? member) : member));
    return a === b && typeof from === typeof to ? [from, to] : [a, b];
  }
}

export interface Directions {
  isForward(from: number, to: number): boolean;
  /** The pairs from `order` hints that no wire keeps in order. */
  readonly unwired: readonly (readonly [Member, Member])[];
}

/**
 * Hints come first. Then come the links that follow the order of the blocks, since people write a design in the order
 * in which its data flows, and last the others, for as long as they close no loop.
 */
export function directionsOf(
  links: readonly Link[],
  orders: readonly (readonly Member[])[],
  groupOf: (block: number) => string | undefined,
): Directions {
  const flow = new Flow(groupOf);
  const hinted = orders
    .flatMap((order) => order.slice(1).map((to, i) => [order[i], to] as const))
    .filter(([from, to]) => flow.add(from, to));
  const pairs = links.flatMap(({ sources, sinks, weight }) =>
    sources.flatMap(({ block: from }) => sinks.map(({ block: to }) => ({ from, to, weight }))),
  );
  type Pair = (typeof pairs)[number];
  const standing = ({ from, to, weight }: Pair): number => (from < to ? 20 : 0) + weight;
  const backwards = ({ from, to }: Pair): number => Math.max(0, from - to);
  pairs.sort((a, b) => standing(b) - standing(a) || backwards(a) - backwards(b));
  const wired = new Flow(groupOf);
  const forward = new Set<string>();
  for (const { from, to } of pairs) if (flow.add(from, to) && wired.add(from, to)) forward.add(`${from} ${to}`);
  return {
    isForward: (from, to) => forward.has(`${from} ${to}`),
    unwired: hinted.filter(([from, to]) => !wired.leads(from, to)).map(([from, to]) => flow.ends(from, to)),
  };
}
