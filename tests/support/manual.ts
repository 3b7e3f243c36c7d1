// The commands that the manual shows, with what it says they print.
import { listingsOf } from "../machines/toolchain/examples.ts";

/** `...` stands for any text, with the spaces and line ends around it. */
function patternOf(shown: string) {
  const pieces = shown.split("...").map((piece) => piece.trim().replace(/[^\w\s]/g, "\\$&"));
  return new RegExp(`^\\s*${pieces.join(".*")}\\s*$`, "s");
}

/** Each is the arguments, and a pattern for standard output followed by standard error. */
export function callsIn(page: string): [string, RegExp][] {
  return listingsOf(page, "console")
    .flatMap((text) => text.split(/^\$ latchwork /m).slice(1))
    .map((call) => [call.slice(0, call.indexOf("\n")), patternOf(call.slice(call.indexOf("\n") + 1))]);
}
