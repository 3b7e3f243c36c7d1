// Where the formatter puts spaces inside a logical line.
import { isWord, type Token } from "./lexer.ts";
import type { Line } from "./lines.ts";

const STEP_WORDS = new Set(["expect", "tick", "wait", "run"]);
const VALUE_ENDS = new Set(["name", "number", "text", ")", "]"]);
const CLINGS_LEFT = new Set([",", ";", ")", "]", "."]);
const CLINGS_RIGHT = new Set(["(", "[", ".", "..", "~", "!"]);

/** For each token of a correct line, whether a space goes before it. */
export function spacesOf(line: Line): boolean[] {
  // Open brackets, and each `?` or `for` whose colon is still to come.
  const open: string[] = [];
  let before: Token | undefined;
  let afterValue = false;
  let clings = false;
  return line.map((token, at) => {
    const isName = isWord(token) && (before?.type === "." || (at === 1 && before?.text === "field"));
    const type = isName ? "name" : token.type;
    const afterStep = at === 1 && STEP_WORDS.has(line[0].text);
    let space = !clings && !CLINGS_LEFT.has(type);
    clings = CLINGS_RIGHT.has(type);

    if (type === "(" || type === "[") {
      // `expect (a)` is a step, but `expect[0] = 1` sets an input of that name.
      if (afterValue) space = afterStep && line[0].end < token.start;
      open.push(type);
    } else if (type === ")" || type === "]") open.pop();
    else if (type === "?" || (type === "for" && open.length > 0)) open.push(type);
    else if (type === ":") {
      const owner = open.at(-1);
      if (owner === "?" || owner === "for") open.pop();
      space = owner === "?";
      clings = owner === "[";
    } else if (type === "..") space &&= !afterValue;
    else if (type === "-") clings = (!afterValue || afterStep) && line[at + 1]?.type !== "->";

    afterValue = VALUE_ENDS.has(type);
    before = token;
    return space;
  });
}
