// Every reader takes a file however it was saved, and meets a damaged one with a diagnostic.
import { describe, expect, test } from "vitest";
import { diskFiles } from "../../cli/disk.ts";
import { LatchworkError } from "../../hdl/diagnostics.ts";
import { seeded } from "../support/seeded.ts";
import { machinesWithExamples, READERS, type Reader, readersOf } from "./readers.ts";

const ascii = (text) => text.replace(/[^\0-~]/g, "?");
const utf16 = (text) => Buffer.from(text, "utf16le");

/** Replaces outside strings, whose text is the program's own. */
const inCode = (text, pattern, by) =>
  text.replace(new RegExp(`("(?:[^"\\\\\\n]|\\\\.)*"|'.')|${pattern.source}`, `${pattern.flags}`), (found, quoted) =>
    quoted ? found : by(found),
  );

function recased({ text, caseless }: Reader, change) {
  return inCode(caseless ? inCode(text, caseless, change) : text, /(?<=\b0x)[\da-f]+\b/gi, change);
}

const SAVED: Record<string, (reader: Reader) => string | Uint8Array | undefined> = {
  "UTF-8 with a mark": ({ text }) => `\ufeff${text}`,
  "UTF-16LE": ({ text }) => utf16(`\ufeff${text.replaceAll("\n", "\r\n")}`),
  "UTF-16BE": ({ text }) => utf16(`\ufeff${text}`).swap16(),
  "UTF-16 with no mark": ({ text }) => utf16(text),
  "Windows-1252": ({ text, comment }) =>
    comment && Buffer.from(ascii(text).replace("\n", `\n${comment} caf\xe9 \x96 \x93so\x94\n`), "latin1"),
  CRLF: ({ text }) => text.replaceAll("\n", "\r\n"),
  CR: ({ text }) => text.replaceAll("\n", "\r"),
  tabs: ({ text }) => inCode(text, / +/g, () => "\t"),
  "blank lines": ({ text }) => `\n${text.replaceAll("\n", "\n\n \t\n")}`,
  "trailing blanks": ({ text }) => text.replaceAll("\n", " \t\n"),
  "no final newline": ({ text }) => text.trimEnd(),
  "upper case": (reader) => recased(reader, (word) => word.toUpperCase()),
  "lower case": (reader) => recased(reader, (word) => word.toLowerCase()),
};

/** Each is accepted, or else named by its code. */
const PASTED: Record<string, (text: string) => string> = {
  "U+00A0": (text) => inCode(text, / /g, () => "\u00a0"),
  "U+201": (text) => text.replace(/"([^"\n]*)"/g, "“$1”").replace(/'(\\?.)'/g, "‘$1’"),
  "U+2013": (text) => inCode(text, /-/g, () => "–"),
  "U+2212": (text) => inCode(text, /-(?=\d)/g, () => "−"),
};

const SCRAPS = ["", "\n", "\0", '"', "-", ",", ":", "(", "{", "@", "0x", "99999999999999999999", "é", "__proto__"];

/** The result, or the error's text. Anything but a diagnostic is thrown. */
async function outcome({ path, read }: Reader, content: string | Uint8Array) {
  const files = { ...diskFiles, read: (one) => (one === path ? Buffer.from(content) : diskFiles.read(one)) };
  try {
    return JSON.stringify({ result: await read(files, path) }, (key, value) =>
      key === "span" ? undefined : typeof value === "bigint" ? `${value}` : value instanceof Map ? [...value] : value,
    );
  } catch (error) {
    if (error instanceof LatchworkError) return error.message;
    throw new Error(`reading ${path}:\n${content}`, { cause: error });
  }
}

async function faultsOf(reader: Reader, damages: number) {
  const { text, path } = reader;
  const expected = await outcome(reader, text);
  expect(expected).toMatch(/^\{"result":.*\d/);
  const faults = [];
  for (const [name, save] of Object.entries(SAVED)) {
    const saved = save(reader) ?? text;
    const found = saved === text ? expected : await outcome(reader, saved);
    if (found !== expected) faults.push(`${path}, ${name}: ${found.slice(0, 300)}`);
  }
  for (const [code, paste] of Object.entries(PASTED)) {
    const found = paste(text) === text ? expected : await outcome(reader, paste(text));
    if (found !== expected && !found.includes(code)) faults.push(`${path}, ${code}: ${found.slice(0, 300)}`);
  }
  const below = seeded(text.length);
  for (let round = 0; round < damages; round++) {
    const at = below(text.length);
    await outcome(reader, text.slice(0, at) + SCRAPS[below(SCRAPS.length)] + text.slice(at + below(6)));
  }
  return faults;
}

describe("however it is saved, pasted or damaged", () => {
  test.each(Object.keys(READERS))("%s", async (name) => {
    expect(await faultsOf(READERS[name](), name === "Pep macros" ? 2 : 40)).toEqual([]);
  });

  // Each family's own tests damage its files far more.
  test.each(machinesWithExamples())("the files of %s", async (name) => {
    const faults = [];
    for (const reader of Object.values(readersOf(name))) faults.push(...(await faultsOf(reader, 1)));
    expect(faults).toEqual([]);
  });
});
