// Rows of text and numbers, for a terminal or a spreadsheet.

export type Row = readonly (string | number)[];

/** A column that holds a number is set to the right. */
export function formatTable(rows: readonly Row[], indent = ""): string {
  const columns = (rows[0] ?? []).map((_, i) => ({
    width: rows.reduce((widest, row) => Math.max(widest, String(row[i]).length), 0),
    numeric: rows.some((row) => typeof row[i] === "number"),
  }));
  const lineOf = (row: Row): string =>
    columns.map(({ width, numeric }, i) => String(row[i])[numeric ? "padStart" : "padEnd"](width)).join("  ");
  return rows.map((row) => `${indent}${lineOf(row).trimEnd()}\n`).join("");
}

/** A spreadsheet would run text that starts like a formula, so such text gets an apostrophe in front. */
function csvField(value: string | number): string {
  if (typeof value === "number") return String(value);
  const text = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function formatCsv(rows: readonly Row[]): string {
  return rows.map((row) => `${row.map(csvField).join(",")}\n`).join("");
}
