import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { type ImageShape, readImage } from "../../compiler/image.ts";
import { LatchworkError } from "../../hdl/diagnostics.ts";

function read(content: string | number[] | Uint8Array, shape: Partial<ImageShape> = {}, path = "a.hex") {
  const bytes = typeof content === "string" ? Buffer.from(content) : Uint8Array.from(content);
  const words = readImage({ read: () => bytes, list: () => [] }, path, { width: 16, order: "big", ...shape });
  return Object.fromEntries([...words].map(([address, value]) => [address, Number(value)]));
}

describe("text", () => {
  test("takes hex words, addresses and comments", () => {
    const text = "// boot\n12aB 0x34, de_ad # two\n@10 /* far\naway */ 7 ; last\n20: 1 -- done";
    expect(read(text)).toEqual({ 0: 0x12ab, 1: 0x34, 2: 0xdead, 16: 7, 32: 1 });
  });

  test("tells binary from hex by the length of the words", () => {
    expect(read("0000_0101\n@4\n11", { width: 8 })).toEqual({ 0: 5, 4: 3 });
    expect(read("10 11", { width: 8 })).toEqual({ 0: 16, 1: 17 });
    expect(read("0010 0011", { width: 8 })).toEqual({ 0: 16, 1: 17 });
    expect(read("0b101 0b01")).toEqual({ 0: 5, 1: 0xb01 });
  });

  test("reads the same in any encoding", () => {
    const text = "# größe\r\n12\u00a034\r\n";
    for (const bytes of [
      Buffer.from(`\ufeff${text}`),
      Buffer.from(`\ufeff${text}`, "utf16le"),
      Buffer.from(text, "latin1"),
    ])
      expect(read(bytes)).toEqual({ 0: 0x12, 1: 0x34 });
  });

  test("reports every bad word with its place", () => {
    expect(() => read("12 zz\n12345 @g")).toThrow(
      /a\.hex:1:4: error: this is not a hex.*a\.hex:2:1: error: this word does not fit in 16 bits.*2:7.*address/s,
    );
    expect(() => read("1 2 3", { words: 2 })).toThrow(
      "a.hex:1:5: error: a.hex reaches word 2, but the memory has only 2",
    );
    expect(() => read("99999999999*0")).toThrow("a word repeats at most");
  });
});

test("reads Logisim's images", () => {
  expect(read("v2.0 raw\n1 2*ff # twice\n10\n")).toEqual({ 0: 1, 1: 255, 2: 255, 3: 16 });
  expect(read("v3.0 hex words addressed\n00: 0001 0002\n10: 0003")).toEqual({ 0: 1, 1: 2, 16: 3 });
  expect(() => read("v3.0 hex bytes plain big-endian\n0102")).toThrow("save it as `v3.0 hex words`");
});

describe("Intel HEX", () => {
  const records = ":0300300002337A1E\n:020000040001F9\n:02000000ABCD86\n:00000001FF\n";

  test("places bytes by their addresses", () => {
    expect(read(records)).toEqual({ 24: 0x0233, 25: 0x7a00, 32768: 0xabcd });
    expect(read(records, { order: "little" })).toEqual({ 24: 0x3302, 25: 0x7a, 32768: 0xcdab });
  });

  test("a file that was cut short is refused", () => {
    expect(() => read(":0300300002337A1E\n")).toThrow("a.hex has no end record");
    expect(() => read("")).toThrow("a.hex is empty");
  });

  test("checks each record", () => {
    expect(() => read(":0300300002337A1F\n:04003000021E\n:12")).toThrow(
      /1:1: error: this record's checksum.*end it in 1E.*2:1.*promises 4 bytes but holds 1.*3:1.*not an Intel HEX/s,
    );
  });
});

describe("raw binary", () => {
  test("fills words in the stated order", () => {
    expect(read([1, 2, 3])).toEqual({ 0: 0x0102, 1: 0x0300 });
    expect(read([1, 2, 3], { order: "little" })).toEqual({ 0: 0x0201, 1: 3 });
    expect(() => read([0x11, 2], { width: 12 })).toThrow("word 0 of a.hex does not fit in 12 bits");
  });

  test("is known by its name when its bytes could be text", () => {
    expect(read("Hi", {}, "a.bin")).toEqual({ 0: 0x4869 });
    expect(read([0x31, 0, 0x20, 0], {}, "a.bin")).toEqual({ 0: 0x3100, 1: 0x2000 });
    expect(read("0000000000000101\n", {}, "a.bin")).toEqual({ 0: 5 });
  });
});

test("any file gives words or a diagnostic", () => {
  const pieces = fc.constantFrom("v2.0 raw", ":", "@", "0x", "0b", "1", "0", "f", "_", "*", " ", "\n", "/*", "#", "\0");
  const property = fc.property(fc.array(pieces, { maxLength: 30 }), (parts) => {
    try {
      for (const value of Object.values(read(parts.join(""), { words: 256 }))) expect(value).toBeLessThan(65536);
    } catch (error) {
      expect(error).toBeInstanceOf(LatchworkError);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
