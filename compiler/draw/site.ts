// Where a drawing stands: in an instance, or in the gates that a word-level cell stands for.
import { fail, suggest } from "../../hdl/diagnostics.ts";
import type { Span } from "../../hdl/source.ts";
import { positionOf } from "../../hdl/source.ts";
import type { Cell } from "../cells/cell.ts";
import { expandCell, WORD_LEVEL } from "../expansions.ts";
import { flatten } from "../flatten.ts";
import type { Netlist, Scope } from "../netlist.ts";
import { FIRST_NET, type Nets } from "../nets.ts";
import type { Place } from "./diagram.ts";

export interface Site {
  readonly name: string;
  readonly path: string;
  readonly parent?: Site;
  /** The design's netlist, or that of an expansion. */
  readonly netlist: Netlist;
  readonly scope: Scope;
  /** In an expansion: the diagram's net for each net of `netlist`. */
  readonly outer?: Int32Array;
}

export function pathAt({ path }: Pick<Site, "path">, name: string): string {
  return path === "" ? name : `${path}.${name}`;
}

/** The part of `path` below a site, if it lies there. */
export function nameAt(site: Pick<Site, "path">, path: string | undefined): string | undefined {
  const prefix = pathAt(site, "");
  return path?.startsWith(prefix) ? path.slice(prefix.length) : undefined;
}

/** The diagram's nets for some of a definition's own. */
export function netsAt({ netlist, scope, outer }: Site, local: Nets): number[] {
  return Array.from(netlist.netsIn(scope, local), (net) => (outer ? outer[net] : net));
}

export function placeAt(span: Span): Place {
  return { file: span.source.path, line: positionOf(span).line, start: span.start, end: span.end };
}

/** The cells, each after those that drive it, as far as loops allow. */
function driversFirst({ cells, drivers }: Netlist): number[] {
  const order: number[] = [];
  const seen = new Uint8Array(cells.count);
  const pending = Array.from({ length: cells.count }, (_, cell) => cell);
  for (let cell = pending.pop(); cell !== undefined; cell = pending.pop()) {
    if (cell < 0) order.push(~cell);
    if (cell < 0 || seen[cell]) continue;
    seen[cell] = 1;
    pending.push(~cell);
    for (let pin = cells.pinStart(cell); pin < cells.pinStart(cell + 1); pin++) {
      const driver = drivers[cells.pins.data[pin]];
      if (driver >= 0 && !seen[driver]) pending.push(driver);
    }
  }
  return order;
}

/** Finds the sites of one diagram, and numbers the nets of the expansions among them. */
export class Sites {
  readonly top: Site;
  readonly derived: Cell[] = [];
  private nextNet: number;

  constructor(netlist: Netlist) {
    this.top = { name: netlist.design.machine?.name ?? netlist.top.name, path: "", netlist, scope: netlist.top };
    this.nextNet = netlist.netCount;
  }

  find(path: string): Site {
    let site = this.top;
    while (site.path !== path) {
      const rest = `${nameAt(site, path)}.`;
      const { instances, cellNames, cells } = site.scope.definition;
      const names = [
        ...instances.map(({ name }) => name),
        ...cellNames.filter((_, cell) => WORD_LEVEL.has(cells.kind(cell))),
      ];
      const name = names.find((one) => rest.startsWith(`${one}.`));
      if (name === undefined) {
        const candidates = names.map((one) => pathAt(site, one));
        const otherwise = names.length > 0 ? `try one such as \`${candidates[0]}\`` : "it holds only gates and storage";
        const message = `there is no part \`${path}\` to look into`;
        return fail("unknown-name", undefined, message, suggest(path, candidates, otherwise));
      }
      site = this.inside(site, name);
    }
    return site;
  }

  /** `name` is that of an instance or a word-level cell. */
  inside(parent: Site, name: string): Site {
    const { scope } = parent;
    const path = pathAt(parent, name);
    const child = scope.children.find((one) => one.name === name);
    if (child) return { ...parent, name, path, parent, scope: child };

    const cell = scope.definition.cells.at(scope.definition.cellNames.indexOf(name));
    const { design } = parent.netlist;
    const top = expandCell(design, cell);
    if (!top) throw new Error(`${path} has no expansion`);
    const netlist = flatten({ top, elaborate: design.elaborate });
    const outer = Int32Array.from({ length: netlist.netCount }, (_, net) =>
      net < FIRST_NET ? net : this.nextNet + net,
    );
    this.nextNet += netlist.netCount;
    const operands = cell.inputs.flatMap((nets) => netsAt(parent, nets));
    for (const [i, net] of netlist.inputs.flatMap(({ nets }) => [...nets]).entries()) outer[net] = operands[i];
    for (const index of driversFirst(netlist)) {
      const inner = netlist.cells.at(index);
      const inputs = inner.inputs.map((nets) => Array.from(nets, (net) => outer[net]));
      if (inner.width > 0) this.derived.push({ ...inner, inputs, output: outer[inner.output] });
    }
    return { name, path, parent, netlist, scope: netlist.top, outer };
  }
}
