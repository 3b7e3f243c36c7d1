// `.set reorder`: the assembler hides the delay slots, by the same rules as GNU `as`, so that addresses come out alike.
import type { Assembly } from "../../toolchain/assembly.ts";
import type { Encoded } from "../../toolchain/encoder.ts";
import type { Phrase } from "../../toolchain/phrase.ts";
import { encodingOf } from "./rewriting.ts";

interface Use {
  readonly name: string;
  readonly reads: readonly number[];
  readonly writes?: number;
}

const TRANSFERS = /^(J|B(?!REAK))/;
const LIKELY = /^B(EQ|NE|C1[TF]|[LG][ET]Z(AL)?)L$/;
const LOADS = /^(L[BH]U?|LW[LR]?|LL|MFC0)$/;
const READS_RT = /^(B|T|S[BHW][LR]?$|MULT|DIV|MADD|MSUB|MTC)/;
const MOVABLE = /^(?!SYSCALL|BREAK|SYNC|ERET|HALT|T|[MC][FT]H?C|.*_)/;

function useOf({ instruction: { name, syntax }, bits }: Encoded): Use {
  const codes = new Map<string, number>();
  for (const piece of syntax)
    if (typeof piece !== "string" && piece.field)
      codes.set(piece.name, Number(bits >> BigInt(piece.field.offset)) & 31);
  const destination = codes.has("rd") ? "rd" : READS_RT.test(name) ? "" : "rt";
  const sources = ["rs", "rt"].filter((field) => field !== destination || /^(LW[LR]|INS|SC)$/.test(name));
  const writes = /^(JAL|B..ZALL?)$/.test(name) ? 31 : codes.get(destination);
  return { name, reads: sources.flatMap((field) => codes.get(field) || []), writes: writes || undefined };
}

const feeds = (first: Use | undefined, second: Use): boolean => second.reads.includes(first?.writes ?? -1);

export class Scheduler {
  reorder = false;
  /** As on MIPS I, where the instruction after a load cannot use what it loads. */
  loadDelay = false;
  /** The last instructions, oldest first, while nothing has come between them. */
  private recent: Use[] = [];
  private end = -1;
  private movable = false;
  private symbols = 0;

  constructor(private readonly assembly: Assembly) {}

  /** A directive has come, which nothing moves across. */
  interrupt(): void {
    this.movable = false;
  }

  place(statement: Phrase): void {
    const { assembly } = this;
    const uses = this.reorder ? encodingOf(assembly, statement).words.map(useOf) : [];
    const [first, last] = [uses.at(0), uses.at(-1)];
    if (assembly.address !== this.end) [this.recent, this.movable] = [[], false];
    if (first && this.isTooSoon(this.recent.at(-1), first)) this.padBeforeLabels();
    if (!last || !TRANSFERS.test(last.name)) {
      assembly.instruction(statement);
      this.recent = [...this.recent.slice(-1), ...uses];
      this.movable = last !== undefined && MOVABLE.test(last.name) && !uses.some(({ name }) => TRANSFERS.test(name));
    } else if (uses.length === 1 && this.mayFill(last)) this.swap(statement);
    else {
      assembly.instruction(statement);
      this.pad();
    }
    [this.end, this.symbols] = [assembly.address, assembly.symbols.size];
  }

  private isTooSoon(before: Use | undefined, use: Use): boolean {
    return this.loadDelay && LOADS.test(before?.name ?? "") && feeds(before, use);
  }

  private pad(): void {
    this.assembly.emit(0n, 32, "instruction");
    [this.recent, this.movable] = [[], false];
  }

  private padBeforeLabels(): void {
    const { symbols, address } = this.assembly;
    this.pad();
    for (const [key, symbol] of symbols)
      if (symbol.space && symbol.value === BigInt(address)) symbols.set(key, { ...symbol, value: symbol.value + 4n });
  }

  /** Whether the last instruction can move behind a branch. It cannot if the branch has a label. */
  private mayFill(branch: Use): boolean {
    const [earlier, previous] = [this.recent.at(-2), this.recent.at(-1)];
    if (!previous || !this.movable || this.symbols !== this.assembly.symbols.size) return false;
    if (LIKELY.test(branch.name) || (this.loadDelay && LOADS.test(previous.name))) return false;
    const sharesResult = branch.writes !== undefined && branch.writes === previous.writes;
    return !feeds(previous, branch) && !feeds(branch, previous) && !sharesResult && !this.isTooSoon(earlier, branch);
  }

  private swap(branch: Phrase): void {
    const { assembly } = this;
    const previous = assembly.placed.pop();
    assembly.moveTo(assembly.address - 4);
    assembly.instruction(branch);
    if (previous) assembly.placed.push({ ...previous, address: assembly.address });
    assembly.moveTo(assembly.address + 4);
    [this.recent, this.movable] = [[], false];
  }
}
