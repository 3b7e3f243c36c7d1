/** A program's output and whole lines about it, kept in order until there is a moment to print them. */
export class Transcript {
  /** Whether the output so far ends in the middle of a line. */
  midLine = false;
  private pending: Uint8Array[] = [];

  add(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.pending.push(bytes);
    this.midLine = bytes.at(-1) !== 0x0a;
  }

  addLines(text: string): void {
    if (text !== "") this.add(Buffer.from((this.midLine ? "\n" : "") + text + (text.endsWith("\n") ? "" : "\n")));
  }

  flush(write: (bytes: Buffer) => void): void {
    const bytes = Buffer.concat(this.pending);
    this.pending = [];
    if (bytes.length > 0) write(bytes);
  }
}
