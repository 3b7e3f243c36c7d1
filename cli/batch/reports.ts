// A batch's results for CI servers and spreadsheets.
import { escapeXml } from "../../compiler/draw/svg.ts";
import { formatCsv } from "../tables.ts";
import type { Result } from "./pool.ts";

export function junitReport(suite: string, results: readonly Result[]): string {
  const failures = results.filter(({ status }) => status === "failed").length;
  const errors = results.filter(({ status }) => status !== "passed").length - failures;
  const cases = results.map(({ name, status, message, seconds }) => {
    const tag = status === "failed" ? "failure" : "error";
    const fault = `<${tag} type="${status}" message="${escapeXml(message.split("\n")[0])}">${escapeXml(message)}</${tag}>`;
    return `  <testcase classname="${escapeXml(suite)}" name="${escapeXml(name)}" time="${seconds}">${status === "passed" ? "" : fault}</testcase>\n`;
  });
  const head = `<testsuite name="${escapeXml(suite)}" tests="${results.length}" failures="${failures}" errors="${errors}">`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n${head}\n${cases.join("")}</testsuite>\n`;
}

/** The byte-order mark tells a spreadsheet that names are in UTF-8. */
export function csvReport(results: readonly Result[]): string {
  const columns = ["name", "status", "cycles", "instructions", "seconds", "message"] as const;
  return `\ufeff${formatCsv([columns, ...results.map((result) => columns.map((column) => result[column] ?? ""))])}`;
}
