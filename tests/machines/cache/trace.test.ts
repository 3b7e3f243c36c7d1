import { describe, expect, test } from "vitest";
import { decodePieces, decodeText } from "../../../hdl/decode.ts";
import { LatchworkError } from "../../../hdl/diagnostics.ts";
import { TraceReader } from "../../../machines/parts/cache/trace.ts";
import { seeded } from "../../support/seeded.ts";

function read(text, { pieces = [text], format = undefined, bits = 64 } = {}) {
  const found = [];
  const take = ({ action, high, low, size }) =>
    found.push(`${action} ${high.toString(16)}:${low.toString(16)} ${size}`);
  const reader = new TraceReader("t", bits, take, format);
  for (const piece of pieces) reader.read(piece);
  reader.end();
  return [reader.format, ...found];
}

const SAMPLES = {
  din: [
    "2 400\n0\t0x7FF3 a remark\n\n1 ffffffffffff0008\n3 10\n4 20\n5 30",
    ["fetch 0:400 4", "read 0:7ff0 4", "write ffffffff:ffff0008 4", "read 0:10 4", "clean 0:20 4", "invalidate 0:30 4"],
  ],
  xdin: ["r 7ff3 10\nw 0x10 0x2\ni 400 4\nc 0 0\n", ["read 0:7ff3 16", "write 0:10 2", "fetch 0:400 4", "clean 0:0 0"]],
  valgrind: [
    "==12== Lackey\nI  0400d7d4,8\n M 0421c7f0,4\n L 04f6b868,8\n S 7ff0005c8,8\n==12== done\n",
    ["fetch 0:400d7d4 1", "read 0:421c7f0 1", "write 0:421c7f0 1", "read 0:4f6b868 1", "write 7:ff0005c8 1"],
  ],
  list: [
    "# some\n1 4 8 5\nW 0x20, 0b11; read 16 // more\n",
    ["read 0:1 1", "read 0:4 1", "read 0:8 1", "read 0:5 1", "write 0:20 1", "read 0:3 1", "read 0:10 1"],
  ],
};

test.each(Object.keys(SAMPLES))("reads %s, cut into pieces anywhere", (format) => {
  const [text, accesses] = SAMPLES[format];
  for (let at = 0; at < text.length; at++)
    expect(read(text, { pieces: [text.slice(0, at), text.slice(at)] })).toEqual([format, ...accesses]);
});

test("a stated format overrules the first line", () => {
  expect(read("1 20", { format: "list" })).toEqual(["list", "read 0:1 1", "read 0:14 1"]);
});

describe("refuses, with the place", () => {
  test.each([
    ["0 10\n\n7 20\n", /^t:3:1: error: this is no line of a `din` trace.*\n {2}3 \| 7 20\n/],
    [" L 10,4\n L 10\n", /^t:2:2: error: this is no line of a `valgrind` trace/],
    ["r 12, w 7ff0\n", /^t:1:9: error: this is not an address/],
    ["0040\n", /may be decimal or hex/],
    ["12 w\n", /this write has no address/],
    ["0 10000000000000000\n", /does not fit 64 bits/],
    ["r 10 fffff\n", /over 64 KiB/],
    ["1".repeat(2 ** 20 + 1), /over a million characters/],
  ])("case %#", (text, message) => expect(() => read(text)).toThrow(message));

  test("an address beyond the stated width", () => {
    expect(read("65535", { bits: 16 })).toHaveLength(2);
    expect(() => read("65536", { bits: 16 })).toThrow(/does not fit 16 bits/);
  });
});

test("a damaged trace gives sound accesses or a placed error", () => {
  const below = seeded(3);
  const texts = Object.values(SAMPLES).map(([text]) => text);
  const outcomes = { read: 0, refused: 0 };
  for (let round = 0; round < 4000; round++) {
    let text = texts[below(texts.length)];
    for (let edits = 1 + below(3); edits > 0; edits--) {
      const at = below(text.length);
      const insert = below(3) ? "0159afx,;#= \t\n-rwLM\0é"[below(21)].repeat(below(4) ? 1 : 20) : "";
      text = text.slice(0, at) + insert + text.slice(at + below(3));
    }
    let accesses = [];
    try {
      accesses = read(text).slice(1);
      outcomes.read++;
    } catch (error) {
      expect(error, text).toBeInstanceOf(LatchworkError);
      expect(error.message).toMatch(/^t:\d+:\d+: error/);
      outcomes.refused++;
    }
    expect(accesses.filter((one) => !/^[a-z]+ [\da-f]{1,8}:[\da-f]{1,8} \d+$/.test(one))).toEqual([]);
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(500);
});

test.each(["utf8", "utf16le"])("%s decodes the same in pieces as whole", async (encoding) => {
  const bytes = Buffer.from("\ufeff# é\r\n0 10\r\n\r\n1 20\r0 30\n", encoding);
  for (let at = 2; at < bytes.length; at++) {
    let text = "";
    for await (const piece of decodePieces([bytes.subarray(0, at), bytes.subarray(at)])) text += piece;
    expect(text).toBe(decodeText(bytes));
  }
});
