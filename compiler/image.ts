// Memory images: raw binary, hex or binary text, Intel HEX and Logisim's files.
import { decodeText } from "../hdl/decode.ts";
import { type Diagnostic, fail, LatchworkError } from "../hdl/diagnostics.ts";
import { type Files, readBytes } from "../hdl/files.ts";
import type { Source, Span } from "../hdl/source.ts";
import { ones, upperHex } from "./logic.ts";

export interface ImageShape {
  /** Of a word, in bits. */
  readonly width: number;
  /** The memory's size; an image that reaches past it is an error. */
  readonly words?: number;
  /** How bytes fill a word, in the formats that hold bytes. */
  readonly order: "big" | "little";
}

/** A `Map` holds at most 2^24 entries. */
const MOST_WORDS = 2 ** 22;
const MOST_ERRORS = 20;
const RAW_ENDING = /\.(bin|raw|img|rom)$/i;
const COMMENT = /\/\*[\s\S]*?(?:\*\/|$)|(?:\/\/|#|;|--).*/g;
const LOGISIM_HEADER = /^\s*v(?:2\.0[^\S\n]+raw|3\.0[^\S\n]+.*)/i;

class Image {
  readonly words = new Map<number, bigint>();
  readonly diagnostics: Diagnostic[] = [];
  readonly shape: ImageShape;
  private readonly path: string;

  constructor(path: string, shape: ImageShape) {
    this.path = path;
    this.shape = shape;
  }

  error(span: Span | undefined, message: string, help: string): void {
    if (this.diagnostics.push({ code: "bad-image", span, message, help }) >= MOST_ERRORS) this.finish();
  }

  setWord(address: number, value: bigint, span: Span | undefined): void {
    const { words = Number.MAX_SAFE_INTEGER } = this.shape;
    if (address >= words) {
      const message = `${this.path} reaches word ${address}, but the memory has only ${words} words`;
      this.error(span, message, "shorten the image, or make the memory larger");
    } else if (this.words.size >= MOST_WORDS) {
      this.error(span, `${this.path} has more than ${MOST_WORDS} words`, "leave out the parts that are not used");
    } else {
      this.words.set(address, value);
      return;
    }
    // Every later word would say the same.
    this.finish();
  }

  /** A word takes as many whole bytes as hold it. */
  setByte(address: number, byte: number, span: Span | undefined): void {
    const { width, order } = this.shape;
    const size = Math.ceil(width / 8);
    const [word, lane] = [Math.floor(address / size), address % size];
    const shift = BigInt(8 * (order === "little" ? lane : size - 1 - lane));
    const value = ((this.words.get(word) ?? 0n) & ~(0xffn << shift)) | (BigInt(byte) << shift);
    if (value >> BigInt(width) === 0n) {
      this.setWord(word, value, span);
      return;
    }
    const message = `word ${word} of ${this.path} does not fit in ${width} bits`;
    this.error(span, message, `each word is read as ${size} bytes, ${order}-endian; check the width and the order`);
  }

  finish(): Map<number, bigint> {
    if (this.diagnostics.length > 0) throw new LatchworkError(this.diagnostics);
    return this.words;
  }
}

/** The words of a text from `start` on, without its comments. */
function* tokensOf(source: Source, start = 0): Generator<[text: string, span: Span]> {
  const text = source.text.replace(COMMENT, (comment) => " ".repeat(comment.length));
  const token = /[^\s,:]+:?|:[^\s,]*/g;
  token.lastIndex = start;
  for (const { 0: word, index } of text.matchAll(token))
    yield [word, { source, start: index, end: index + word.length }];
}

function readIntelHex(source: Source, image: Image): void {
  let base = 0;
  for (const [record, span] of tokensOf(source)) {
    if (!/^:([\da-f]{2}){5,}$/i.test(record)) {
      image.error(span, "this is not an Intel HEX record", "a record is a colon and then pairs of hex digits");
      continue;
    }
    const bytes = Array.from(record.match(/\w\w/g) ?? [], (pair) => Number.parseInt(pair, 16));
    const [length, high, low, type] = bytes;
    const data = bytes.slice(4, -1);
    const checksum = -bytes.slice(0, -1).reduce((sum, byte) => sum + byte) & 0xff;
    if (data.length !== length) {
      image.error(span, `this record promises ${length} bytes but holds ${data.length}`, "write the file again");
    } else if (checksum !== bytes.at(-1)) {
      const help = `if you edited the record, end it in ${upperHex(checksum, 8)}`;
      image.error(span, "this record's checksum is wrong", help);
    } else if (type === 0)
      for (const [i, byte] of data.entries()) image.setByte(base + high * 256 + low + i, byte, span);
    else if (type === 1) return;
    else if ((type === 2 || type === 4) && length === 2) base = (data[0] * 256 + data[1]) * (type === 2 ? 16 : 65536);
    else if (type !== 3 && type !== 5)
      image.error(span, `there is no record of type ${type} and length ${length}`, "write the file again");
  }
  if (image.diagnostics.length === 0)
    image.error(undefined, `${source.path} has no end record, so it may be cut short`, "end it with `:00000001FF`");
}

/** Bare digits are hex, unless all are 0 or 1 and some word has more of them than hex could. */
function isBinaryText(source: Source, width: number): boolean {
  let long = false;
  for (const [token] of tokensOf(source)) {
    if (/^@|:$|^0x/i.test(token)) continue;
    const digits = token.replaceAll("_", "");
    if (!/^[01]+$/.test(digits)) return false;
    long ||= digits.length > Math.ceil(width / 4) && (digits.length === width || BigInt(`0x${digits}`) > ones(width));
  }
  return long;
}

function numberOf(token: string, binary: boolean, hexDigits: number): bigint | undefined {
  const text = token.replaceAll("_", "");
  if (/^0x[\da-f]+$/i.test(text)) return BigInt(text);
  // `0b01` is also four hex digits, and is taken as those where they fit.
  if (/^0b[01]+$/i.test(text) && text.length > hexDigits) return BigInt(text);
  return (binary ? /^[01]+$/ : /^[\da-f]+$/i).test(text) ? BigInt(`${binary ? "0b" : "0x"}${text}`) : undefined;
}

/** Words split by spaces or commas; `@address` or `address:` in hex moves on, and `count*word` repeats. */
function readWordText(source: Source, image: Image): void {
  const { width } = image.shape;
  const header = LOGISIM_HEADER.exec(source.text)?.[0] ?? "";
  if (/v3/i.test(header) && !/hex\s+words/i.test(header)) {
    const help = "in Logisim, save it as `v3.0 hex words` or `v2.0 raw`";
    fail("bad-image", { source, start: 0, end: header.length }, "this kind of Logisim image is not supported", help);
  }
  const binary = header === "" && isBinaryText(source, width);
  let address = 0;
  for (const [token, span] of tokensOf(source, header.length)) {
    if (/^@|:$/.test(token)) {
      const moved = numberOf(token.replace(/^@|:$/g, ""), false, Number.POSITIVE_INFINITY);
      if (moved === undefined) image.error(span, "this is not an address", "write it in hex, such as `@1f0`");
      else address = Number(moved);
      continue;
    }
    const [, times = "1", word] = /^(?:(\d+)\*)?(.*)$/s.exec(token) ?? [];
    const value = numberOf(word, binary, Math.ceil(width / 4));
    if (value === undefined) {
      image.error(span, "this is not a hex or binary word", "write words such as `2a`; a comment starts with // or #");
    } else if (value >> BigInt(width) !== 0n) {
      image.error(span, `this word does not fit in ${width} bits`, "split words by spaces, or widen the memory");
    } else if (Number(times) > MOST_WORDS) {
      image.error(span, `a word repeats at most ${MOST_WORDS} times`, "move on with `@address` instead");
    } else for (let i = 0; i < Number(times); i++) image.setWord(address++, value, span);
  }
}

/**
 * Word addresses and their values. The contents tell the format. A file is raw binary if it is not text, or if its
 * name ends in `.bin`, `.raw`, `.img` or `.rom` and it does not read as a text image. `at` is the place that asked.
 */
export function readImage(files: Files, path: string, shape: ImageShape, at?: Span): Map<number, bigint> {
  const bytes = readBytes(files, path, at);
  if (bytes.length === 0)
    fail("bad-image", at, `${path} is empty`, "write it again; a memory with no image starts at 0");
  const source = { path, text: decodeText(bytes).replace(/\cZ$/, "") };
  const image = new Image(path, shape);
  const content = source.text.replace(COMMENT, "");
  const isText = !/[^\P{Cc}\s]/u.test(source.text);
  const isWords = /^[\s\da-fx_@:,*]*$/i.test(content) && /\w\s/.test(content);
  // Small numbers in wide words look like UTF-16, so there it takes a byte-order mark to count as text.
  const isUnmarked = bytes.includes(0) && Math.min(bytes[0], bytes[1]) < 0xfe;
  const isTextImage = (isWords && !isUnmarked) || LOGISIM_HEADER.test(content);
  if (!isText || (RAW_ENDING.test(path) && !isTextImage)) {
    for (let i = 0; i < bytes.length; i++) image.setByte(i, bytes[i], at);
  } else if (/^\s*:/.test(content)) readIntelHex(source, image);
  else readWordText(source, image);
  return image.finish();
}
