// Reads the text around the cursor, which is often no valid statement yet.

export interface Cursor {
  /** The word at the cursor, after those that lead to it through dots. Indices are left out. */
  readonly path: readonly string[];
  /** The name before the `(` whose argument starts with this word. */
  readonly callee?: string;
  /** Whether a `:` follows. */
  readonly isLabel: boolean;
}

const REACH = 4000;

function calleeOf(before: string): string | undefined {
  if (!/[(,]\s*$/.test(before)) return undefined;
  let depth = 0;
  for (let at = before.length - 1; at >= 0 && !"{}".includes(before[at]); at--) {
    if (")]".includes(before[at])) depth++;
    else if ("([".includes(before[at]) && depth-- === 0)
      return before[at] === "(" ? /(\w+)\s*$/.exec(before.slice(Math.max(0, at - 100), at))?.[1] : undefined;
  }
  return undefined;
}

export function cursorAt(text: string, offset: number): Cursor {
  const end = offset + (/^\w*/.exec(text.slice(offset, offset + REACH))?.[0].length ?? 0);
  const before = text.slice(Math.max(0, end - REACH), end).replace(/\/\/.*/g, "");
  const line = before.slice(before.lastIndexOf("\n") + 1).slice(-300);
  const chain = /(?:[A-Za-z_]\w*(?:\[[^[\]]*\])*\.(?!\.))*\w*$/.exec(line)?.[0] ?? "";
  return {
    path: chain.replace(/\[[^\]]*\]/g, "").split("."),
    callee: chain.includes(".") ? undefined : calleeOf(before.slice(0, before.length - chain.length)),
    isLabel: /^\s*:/.test(text.slice(end, end + 80)),
  };
}
