// Highlighting for `.lw`, and for assembly in any dialect.
import { StreamLanguage, type StringStream } from "@codemirror/language";
import { KINDS } from "../../compiler/cells/cell.ts";
import { RESERVED } from "../../hdl/lexer.ts";

/** Keywords only where a statement starts, and not before `=`. */
const OPENERS = new Set(
  "machine family params isa test group order priority names field pseudo expect tick wait run register registers memory output input state stage counter error".split(
    " ",
  ),
);
const BUILT_IN = new Set<string>([
  ...KINDS,
  ..."ram rom regfile cat bits zext sext repeat any all parity signed".split(" "),
]);

function skipComment(stream: StringStream, state: { inComment: boolean }): string {
  state.inComment = !stream.match(/^.*?\*\//);
  if (state.inComment) stream.skipToEnd();
  return "comment";
}

function skipCharacter(stream: StringStream): null {
  stream.next();
  return null;
}

const hardware = StreamLanguage.define({
  name: "lw",
  startState: () => ({ inComment: false }),
  languageData: { commentTokens: { line: "//" } },
  token(stream, state) {
    if (state.inComment || stream.match("/*")) return skipComment(stream, state);
    if (stream.eatSpace()) return null;
    if (stream.match(/^\/\/.*/)) return "comment";
    if (stream.match(/^"(?:[^"\\]|\\.)*"?/)) return "string";
    if (stream.match(/^\d\w*(\.\d\w*)?/)) return "number";
    const first = stream.string.slice(0, stream.pos).trim() === "";
    if (!stream.match(/^\w+/)) return skipCharacter(stream);
    const word = stream.current();
    if (RESERVED.has(word) || (first && OPENERS.has(word) && stream.match(/^\s+[\w"]/, false))) return "keyword";
    if (BUILT_IN.has(word) && stream.peek() === "(") return "macroName";
    return /^[A-Z]/.test(word) ? "typeName" : null;
  },
});

const assembly = StreamLanguage.define({
  name: "assembly",
  startState: () => ({ operands: false }),
  token(stream, state) {
    if (stream.sol()) state.operands = false;
    const atMargin = stream.sol();
    if (stream.eatSpace()) return null;
    // `#4` is an immediate in some dialects, and `# text` a comment in others.
    if (stream.match(/^(;|\/\/|#(?![-\d])).*/)) return "comment";
    if (stream.match(/^[XB]"[\da-f_]*"/i) || stream.match(/^#?-?\d\w*/)) return "number";
    if (stream.match(/^"(?:[^"\\]|\\.)*"?/) || stream.match(/^'(?:[^'\\]|\\.\w*)'/)) return "string";
    if (stream.match(/^[\w.$]+:/) || (atMargin && stream.match(/^\w+(?=\s+equ\b)/i))) return "typeName";
    if (state.operands && stream.match(/^(\$\w+|[rf]\d+\b)/i)) return "macroName";
    if (!stream.match(/^[\w.@]+/)) return skipCharacter(stream);
    if (state.operands) return null;
    state.operands = true;
    return "keyword";
  },
});

/** Signals and branches, where a semicolon starts no comment. */
const microcode = StreamLanguage.define({
  name: "microcode",
  languageData: { commentTokens: { line: "//" } },
  token(stream) {
    if (stream.match(/^\/\/.*/)) return "comment";
    if (stream.match(/^"[^"]*"?/)) return "string";
    if (stream.match(/^(#|\d)\w*/)) return "number";
    if (stream.match(/^\w+:/)) return "typeName";
    if (stream.match(/^(goto|if|else|call|then|return|include|decode\w+|stopcpu|illegal)\b/i)) return "keyword";
    if (stream.match(/^\w+ck\b/i)) return "macroName";
    return stream.match(/^[\w.]+/) ? null : skipCharacter(stream);
  },
});

/** Instruction definitions: a heading, then a timeframe, a mode and an action on each line. */
const definitions = StreamLanguage.define({
  name: "definitions",
  languageData: { commentTokens: { line: "//" } },
  token(stream) {
    if (stream.match(/^(\/\/|[#;]).*/)) return "comment";
    if (stream.sol() && stream.match(/^[a-z]\w*\s+\w+/i)) return "typeName";
    if (stream.match(/^\d+\s+[*\w]/)) return "number";
    if (stream.match(/^(\w+_\w+|branch|halt)\b/i)) return "keyword";
    return stream.match(/^\w+/) ? null : skipCharacter(stream);
  },
});

export function languageOf(path: string): StreamLanguage<unknown> | [] {
  if (/\.pep(cpu|micro)$/i.test(path)) return microcode;
  if (/\.def$/i.test(path)) return definitions;
  if (/\.lw$/i.test(path)) return hardware;
  return /\.(json|blif|bench)$/i.test(path) ? [] : assembly;
}
