// The generator and the fold of a signature, around a netlist's lanes. In JavaScript they would take longer than it.
import { type Lanes, ROWS, type Rows } from "./lanes.ts";
import { Code, I32, INTEGER, ModuleWriter, OPCODE } from "./wasm.ts";

export interface SignatureState {
  /** The generator's last word. */
  state: number;
  hash: number;
}

/** `kept` and `row` are locals, and the word's address is `at` plus the second. */
type WordStep = (code: Code, kept: number, row: number, at: number) => void;

const [[ADD], [SUBTRACT], [XOR], [LESS]] = [INTEGER.add, INTEGER.subtract, INTEGER.xor, INTEGER.less];
const [[LEFT], [RIGHT]] = [INTEGER.shiftLeft, INTEGER.shiftRight];
const WORD = 2;

/** Returns a function that takes a signature on by some rows. */
export function randomLanes({ store, inputs, outputs, run }: Lanes): (now: SignatureState, rows: number) => void {
  const [stateAt, hashAt, rowsAt] = [0, 1, 2].map(() => store.allocateValues(32));

  /** Goes through the rows' words in order, with the number at `keptAt` in a local. */
  function pass({ first, end }: Rows, keptAt: number, each: WordStep): () => number {
    const code = new Code();
    const [kept, row] = [code.addLocal(I32), code.addLocal(I32)];
    code.i32(0).load(WORD, keptAt).indexed(OPCODE.set, kept).open(OPCODE.loop);
    for (let at = first; at < end; at += ROWS) each(code, kept, row, 4 * at);
    code.indexed(OPCODE.get, row).i32(4).byte(ADD).indexed(OPCODE.tee, row);
    code.i32(0).load(WORD, rowsAt).byte(LESS).indexed(OPCODE.branchIf, 0).byte(OPCODE.end);
    code.i32(0).indexed(OPCODE.get, kept).store(WORD, keptAt);
    const module = new ModuleWriter();
    module.add(code);
    return module.instantiate(store.memory, () => 0);
  }

  const generate = pass(inputs, stateAt, (code, state, row, at) => {
    code.indexed(OPCODE.get, row).indexed(OPCODE.get, state);
    for (const [by, shift] of [
      [13, LEFT],
      [17, RIGHT],
      [5, LEFT],
    ])
      code.indexed(OPCODE.get, state).i32(by).byte(shift).byte(XOR).indexed(OPCODE.tee, state);
    code.store(WORD, at);
  });
  // hash * 31 + word, as (hash << 5) + (word - hash)
  const fold = pass(outputs, hashAt, (code, hash, row, at) => {
    code.indexed(OPCODE.get, hash).i32(5).byte(LEFT).indexed(OPCODE.get, row).load(WORD, at);
    code.indexed(OPCODE.get, hash).byte(SUBTRACT).byte(ADD).indexed(OPCODE.set, hash);
  });

  return (now, rows) => {
    const { words } = store;
    [words[stateAt / 4], words[hashAt / 4]] = [now.state, now.hash];
    for (let left = rows; left > 0; left -= ROWS) {
      words[rowsAt / 4] = 4 * Math.min(left, ROWS);
      generate();
      run();
      fold();
    }
    [now.state, now.hash] = [words[stateAt / 4], words[hashAt / 4]];
  };
}
