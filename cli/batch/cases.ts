// Reads a batch file into single cases.
import { findNodeAtLocation, getNodeValue, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import * as v from "valibot";
import { fail } from "../../hdl/diagnostics.ts";
import { type Files, readSource, resolvePath } from "../../hdl/files.ts";
import type { Source, Span } from "../../hdl/source.ts";
import { matchingFiles } from "../wildcards.ts";

const positive = v.pipe(v.number(), v.gtValue(0), v.maxValue(Number.MAX_SAFE_INTEGER));
const whole = v.pipe(positive, v.integer());
const settings = v.record(v.string(), v.pipe(v.union([v.string(), v.number(), v.boolean()]), v.transform(String)));
const integer = v.union([v.pipe(v.number(), v.safeInteger()), v.pipe(v.string(), v.regex(/^(-?\d+|0x[\da-f]+)$/i))]);

const Expected = v.partial(
  v.strictObject({ output: v.string(), outputFile: v.string(), registers: v.record(v.string(), integer) }),
);

const Entry = v.partial(
  v.strictObject({
    name: v.string(),
    design: v.string(),
    top: v.string(),
    set: settings,
    options: settings,
    program: v.string(),
    input: v.string(),
    inputFile: v.string(),
    vectors: v.string(),
    tests: v.string(),
    expect: Expected,
    cycles: whole,
    seconds: v.pipe(positive, v.maxValue(86_400)),
    megabytes: positive,
  }),
);

const Batch = v.strictObject({ version: v.literal(1), defaults: v.optional(Entry), cases: v.array(Entry) });

type Entry = v.InferOutput<typeof Entry>;

/** Paths are as the current folder sees them. */
export type Case = Entry & Required<Pick<Entry, "name" | "design" | "cycles" | "seconds" | "megabytes">>;

const LIMITS = { cycles: 10_000_000, seconds: 30, megabytes: 1024 };
const HELP = "see docs/batch.md for the file's form";

/** Returns the batch, and a way to find the place of any part of it. */
function parseBatch(source: Source): [v.InferOutput<typeof Batch>, (...path: (string | number)[]) => Span] {
  const errors: ParseError[] = [];
  let tree: ReturnType<typeof parseTree>;
  try {
    tree = parseTree(source.text, errors, { allowTrailingComma: true });
  } catch {
    fail("bad-batch", undefined, `${source.path} is nested too deeply`, HELP);
  }
  const spanAt = (start: number, length: number): Span => ({ source, start, end: start + length });
  for (const { error, offset, length } of errors) {
    const cause = printParseErrorCode(error)
      .replace(/(?<=.)[A-Z]/g, " $&")
      .toLowerCase();
    fail("bad-batch", spanAt(offset, length), `this is not JSON: ${cause}`, HELP);
  }
  const place = (...path: (string | number)[]): Span => {
    const node = tree && findNodeAtLocation(tree, path);
    return node || path.length === 0 ? spanAt(node?.offset ?? 0, node?.length ?? 0) : place(...path.slice(0, -1));
  };
  const result = v.safeParse(Batch, tree && getNodeValue(tree));
  if (result.success) return [result.output, place];
  const [issue] = result.issues;
  const path = issue.path?.map(({ key }) => key as string | number) ?? [];
  const what = `\`${path.at(-1) ?? "the file"}\``;
  const message =
    issue.expected === "never"
      ? `there is no field ${what}`
      : issue.received === "undefined"
        ? `${what} is missing`
        : `${what} cannot be ${issue.received}`;
  return fail("bad-batch", place(...path), message, path[0] === "version" ? 'this Latchwork reads "version": 1' : HELP);
}

export function readCases(files: Files, path: string): Case[] {
  const [{ defaults, cases }, place] = parseBatch(readSource(files, path));
  if (cases.length === 0) fail("bad-batch", place("cases"), "there are no cases", HELP);
  const near = (file: string | undefined): string | undefined => file && resolvePath(path, file);
  return cases.flatMap((stated, index) => {
    const entry = { ...LIMITS, ...defaults, ...stated };
    const refuse = (message: string, help = HELP): never => fail("bad-batch", place("cases", index), message, help);
    const { design = refuse("this case has no `design`"), program, vectors, tests, expect = {} } = entry;
    if ([program, vectors, tests].filter(Boolean).length !== 1)
      refuse("a case needs exactly one of `program`, `vectors` and `tests`");
    if (!tests && Object.keys(expect).length === 0)
      refuse("this case expects nothing", "give `expect` an `output`, an `outputFile` or `registers`");
    if (!program && expect.registers) refuse("only a case with a `program` has registers");
    if (tests && Object.keys(expect).length > 0)
      refuse("a case with `tests` takes no `expect`", "put the expectations in the tests");
    // The teacher's own files are checked now, so that a slip there does not fail a whole class.
    for (const file of [vectors, tests, entry.inputFile, expect.outputFile])
      if (file) readSource(files, resolvePath(path, file), place("cases", index));
    const all = (pattern: string | undefined): (string | undefined)[] => {
      const found = pattern?.includes("*") ? matchingFiles(pattern, resolvePath(path, ".") || ".") : [pattern];
      return found.length > 0 ? found : refuse(`no file matches ${pattern}`, "paths start at the batch file's folder");
    };
    return all(design).flatMap((oneDesign = design) =>
      all(program).map((oneProgram): Case => {
        const varying = [design.includes("*") && oneDesign, program?.includes("*") && oneProgram].filter(Boolean);
        const name = [...varying, entry.name].filter(Boolean).join(": ") || (oneProgram ?? oneDesign);
        return {
          ...entry,
          name,
          design: /[./\\]/.test(oneDesign) ? resolvePath(path, oneDesign) : oneDesign,
          program: near(oneProgram),
          vectors: near(vectors),
          tests: near(tests),
          inputFile: near(entry.inputFile),
          expect: { ...expect, outputFile: near(expect.outputFile) },
        };
      }),
    );
  });
}
