// A machine's console: the bytes that it has printed, and those that wait to be read.

/** Both streams only ever grow, and a replay writes the same bytes again, so their lengths are all the state. */
export interface ConsoleMark {
  readonly printed: number;
  readonly supplied: number;
  readonly taken: number;
  readonly closed: boolean;
}

class Stream {
  bytes = new Uint8Array(256);
  length = 0;

  append(data: string | ArrayLike<number>): void {
    const more = typeof data === "string" ? ENCODER.encode(data) : data;
    if (this.length + more.length > this.bytes.length) {
      const larger = new Uint8Array(2 * (this.length + more.length));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.bytes.set(more, this.length);
    this.length += more.length;
  }
}

const ENCODER = new TextEncoder();

export class Console {
  /** No more input will come. */
  closed = false;
  private readonly printed = new Stream();
  private readonly supplied = new Stream();
  private taken = 0;

  print(data: string | ArrayLike<number>): void {
    this.printed.append(data);
  }

  get output(): Uint8Array {
    return this.printed.bytes.subarray(0, this.printed.length);
  }

  get text(): string {
    return decodeBytes(this.output);
  }

  /** Hands over the output and forgets it, so that a long run needs no more memory. Not for use with rewind. */
  drain(): Uint8Array {
    const bytes = this.output.slice();
    this.printed.length = 0;
    return bytes;
  }

  supply(data: string | ArrayLike<number>): void {
    this.supplied.append(data);
  }

  /** The input that has not been read. */
  get unread(): Uint8Array {
    return this.supplied.bytes.subarray(this.taken, this.supplied.length);
  }

  take(count: number): Uint8Array {
    const bytes = this.unread.slice(0, count);
    this.taken += bytes.length;
    return bytes;
  }

  mark(): ConsoleMark {
    return { printed: this.printed.length, supplied: this.supplied.length, taken: this.taken, closed: this.closed };
  }

  restore({ printed, supplied, taken, closed }: ConsoleMark): void {
    [this.printed.length, this.supplied.length, this.taken, this.closed] = [printed, supplied, taken, closed];
  }
}

/** A program prints bytes: UTF-8 if they read as that, or else one character each. */
export function decodeBytes(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return new TextDecoder("latin1").decode(bytes);
  }
}
