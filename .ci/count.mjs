// Prints how many tests passed and failed, given a Vitest JSON report and Vitest's exit status.
// A skipped test, a file that did not load and a run that crashed or ran nothing each count as a failure.
import { readFileSync } from "node:fs";

function readFiles(path) {
  try {
    return JSON.parse(readFileSync(path, "utf8")).testResults;
  } catch {
    return [];
  }
}

const [report, status] = process.argv.slice(2);
let [passed, failed] = [0, 0];
for (const file of readFiles(report)) {
  const good = file.assertionResults.filter((test) => test.status === "passed").length;
  passed += good;
  failed += Math.max(file.assertionResults.length - good, file.status === "passed" ? 0 : 1);
}
if (failed === 0 && (status !== "0" || passed === 0)) failed = 1;
console.log(`${passed} ${failed}`);
