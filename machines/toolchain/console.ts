// A machine's console: the bytes that it has printed, and those that wait to be read.

/** Output is a chain of pieces that never change, so that snapshots share it. */
interface Piece {
  readonly earlier?: Piece;
  readonly bytes: Uint8Array;
  /** The length of the output up to here. */
  readonly end: number;
}

export interface ConsoleState {
  readonly printed?: Piece;
  readonly unread: Uint8Array;
  readonly closed: boolean;
}

const ENCODER = new TextEncoder();

function joined(parts: readonly ArrayLike<number>[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const bytes of parts) {
    whole.set(bytes, at);
    at += bytes.length;
  }
  return whole;
}

export class Console {
  /** The input that has not been read. */
  unread: Uint8Array = new Uint8Array();
  /** No more input will come. */
  closed = false;
  private printed?: Piece;
  private latest = new Uint8Array(4096);
  private filled = 0;

  print(data: string | ArrayLike<number>): void {
    const most = typeof data === "string" ? 3 * data.length : data.length;
    if (this.filled + most > this.latest.length) this.seal();
    if (most > this.latest.length) this.latest = new Uint8Array(most);
    if (typeof data === "string") this.filled += ENCODER.encodeInto(data, this.latest.subarray(this.filled)).written;
    else {
      this.latest.set(data, this.filled);
      this.filled += data.length;
    }
  }

  private seal(): void {
    if (this.filled > 0)
      this.printed = { earlier: this.printed, bytes: this.latest.slice(0, this.filled), end: this.length };
    this.filled = 0;
  }

  /** How many bytes have been printed. */
  get length(): number {
    return (this.printed?.end ?? 0) + this.filled;
  }

  outputFrom(start: number): Uint8Array {
    const parts: Uint8Array[] = [this.latest.subarray(0, this.filled)];
    for (let piece = this.printed; piece && piece.end > start; piece = piece.earlier) parts.push(piece.bytes);
    const tail = joined(parts.reverse());
    return tail.subarray(start - (this.length - tail.length));
  }

  get output(): Uint8Array {
    return this.outputFrom(0);
  }

  get text(): string {
    return decodeBytes(this.output);
  }

  /** Hands over the output and forgets it, so that a long run needs no more memory than a short one. */
  drain(): Uint8Array {
    const { output } = this;
    [this.printed, this.filled] = [undefined, 0];
    return output;
  }

  supply(data: string | Uint8Array): void {
    this.unread = joined([this.unread, typeof data === "string" ? ENCODER.encode(data) : data]);
  }

  take(count: number): Uint8Array {
    const bytes = this.unread.subarray(0, count);
    this.unread = this.unread.subarray(count);
    return bytes;
  }

  snapshot(): ConsoleState {
    this.seal();
    return { printed: this.printed, unread: this.unread, closed: this.closed };
  }

  restore({ printed, unread, closed }: ConsoleState): void {
    [this.printed, this.filled, this.unread, this.closed] = [printed, 0, unread, closed];
  }
}

/** A program prints bytes: UTF-8 if they read as that, or else one character each. */
function decodeBytes(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return new TextDecoder("latin1").decode(bytes);
  }
}
