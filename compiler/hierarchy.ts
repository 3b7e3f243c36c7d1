// Walks over the definitions below a top, each once however often it is placed.
import { CellTable } from "./cell-table.ts";
import type { Cell } from "./cells/cell.ts";
import type { Definition } from "./design.ts";

/** Every definition in use, each after all that it places. */
export function bottomUp(top: Definition): Definition[] {
  const done = new Set<Definition>();
  const pending = [top];
  while (pending.length > 0) {
    const [definition, depth] = [pending[pending.length - 1], pending.length];
    if (!done.has(definition)) {
      for (const instance of definition.instances)
        if (!done.has(instance.definition)) pending.push(instance.definition);
    }
    if (pending.length > depth) continue;
    done.add(definition);
    pending.pop();
  }
  return [...done];
}

export function cellsOf({ cells }: Definition): Cell[] {
  return Array.from({ length: cells.count }, (_, cell) => cells.at(cell));
}

/** A copy of the hierarchy in which `change` has replaced each cell. */
export function mapCells(top: Definition, change: (cell: Cell) => Cell): Definition {
  const copies = new Map<Definition, Definition>();
  const copyOf = (definition: Definition): Definition => copies.get(definition) ?? definition;
  for (const definition of bottomUp(top)) {
    const cells = new CellTable();
    for (const cell of cellsOf(definition)) cells.add(change(cell));
    const instances = definition.instances.map((one) => ({ ...one, definition: copyOf(one.definition) }));
    copies.set(definition, { ...definition, cells, instances });
  }
  return copyOf(top);
}

/** Whether a user who wrote `path` means the part `name`. It stands for `sum$1` and `sum[0]` as well as `sum`. */
export function covers(path: string, name: string): boolean {
  return name.startsWith(path) && (name.length === path.length || "$[".includes(name[path.length]));
}
