import { ones } from "../../compiler/logic.ts";
import type { Graph } from "./graph.ts";
import type { Guard } from "./guards.ts";
import type { Push, Target } from "./instructions.ts";
import { PAGE_BITS } from "./memories.ts";
import { ALWAYS } from "./nodes.ts";
import { ARITY, CONSTANT, OFFER, REFRESH, RESULT, SELECT, SLOT } from "./operations.ts";
import { type Item, type Plan, planStage } from "./plan.ts";
import type { MemoryWrite } from "./stage.ts";
import { Code, HOST, I32, I64, INTEGER, type ModuleWriter, OPCODE, type ValueType } from "./wasm.ts";

// How a node is read.
const ONCE = 1;
/** In its own function, in a way that needs a local. */
const LOCALLY = 2;
/** In another function, through the store. */
const REMOTELY = 4;

/** How deep expressions may nest, which bounds the recursion here. */
const MOST_NESTING = 30;
/** Up to so many nodes, a stage waits on its longest chain. A larger one has other work to do meanwhile. */
const SMALL_STAGE = 1000;
const RARELY = 1 / 8;

/** Calls a function, and returns its result unless that is 0. */
function callAndPass(code: Code, index: number): void {
  const result = code.addLocal(I32);
  code.indexed(OPCODE.call, index).indexed(OPCODE.tee, result).open(OPCODE.if);
  code.indexed(OPCODE.get, result).byte(OPCODE.return).byte(OPCODE.end);
}

/** Writes one planned stage. A node with one reader nearby is computed on the stack, where it is read. */
export class StageWriter {
  private readonly graph: Graph;
  private readonly reads: Uint8Array;
  private readonly nesting: Uint8Array;
  /** For each node, the function and the stretch without branches in which it is computed. */
  private readonly owners: Int32Array;
  private readonly stretches: Int32Array;
  private readonly locals: Int32Array;
  private readonly addresses: Int32Array;
  /** For each node, the last function to read it, plus 1, and whether any function does so twice. */
  private readonly lastReaders: Int32Array;
  private readonly repeated: Uint8Array;
  /** For each node that has been loaded from the store, the local that holds it, and the scope in which it does. */
  private readonly copies: Int32Array;
  private readonly copyScopes: Int32Array;
  /** The function being written, and the branches that are open in it. Each has a number of its own. */
  private scopes = [1];
  private lastScope = 1;
  private readonly bodies = new Map<readonly Item[], number>();
  private stretch = 0;
  private owner = 0;
  private exits = 0;

  constructor(
    private readonly module: ModuleWriter,
    private readonly target: Target,
    private readonly plan: Plan,
    private code: Code,
  ) {
    this.graph = plan.graph;
    const { count } = plan.graph;
    [this.reads, this.nesting, this.repeated] = [0, 1, 2].map(() => new Uint8Array(count));
    [this.lastReaders, this.copies, this.copyScopes] = [0, 1, 2].map(() => new Int32Array(count));
    [this.owners, this.stretches, this.locals, this.addresses] = [0, 1, 2, 3].map(() => new Int32Array(count));
  }

  write(): void {
    this.survey(this.plan.items, 0);
    this.writeItems(this.plan.items);
  }

  /** Finds out how each node is read. */
  private survey(items: readonly Item[], owner: number): void {
    const { graph, reads } = this;
    const read = (node: number, stretch = -1): void => {
      if (this.lastReaders[node] === owner + 1) this.repeated[node] = 1;
      this.lastReaders[node] = owner + 1;
      if (this.owners[node] !== owner) reads[node] |= REMOTELY;
      else reads[node] |= reads[node] & ONCE || this.stretches[node] !== stretch ? LOCALLY : ONCE;
    };
    this.stretch++;
    for (const item of items) {
      if (typeof item === "number") {
        const op = graph.ops[item];
        this.owners[item] = owner;
        this.stretches[item] = this.stretch;
        if (op === REFRESH) for (const { input } of this.inputsOf(item)) read(input);
        else if (op !== OFFER && op !== RESULT)
          for (let i = 0; i < ARITY[op]; i++) read(graph.operand(item, i), this.stretch);
      } else if ("guard" in item) {
        for (const literal of item.guard.flat()) read(literal >> 1);
        this.survey(item.body, owner);
      } else if ("call" in item) {
        this.bodies.set(item.call, this.bodies.size + 1);
        this.survey(item.call, this.bodies.size);
      } else if ("bank" in item) for (const node of [item.index, item.value, item.mask]) read(node);
      else {
        read("code" in item ? item.when : item.value);
        // What reads a slot must not be left until the slot has changed.
        this.stretch++;
      }
    }
    this.stretch++;
  }

  private readonly push: Push = (node, type) => {
    const { graph, code, target } = this;
    const op = graph.ops[node];
    const width = graph.widths[node];
    if (op === CONSTANT) return target.constant(code, graph.operand(node, 0), graph.operand(node, 1), type);
    if (op === SLOT) this.load(node, graph.operand(node, 0));
    else if (this.owners[node] !== this.owner) this.load(node, this.addresses[node]);
    else if (this.reads[node] === ONCE) this.compute(node);
    else code.indexed(OPCODE.get, this.locals[node]);
    if (target.typeOf(width) !== type) code.byte(type === I64 ? OPCODE.extend : OPCODE.wrap);
  };

  private compute(node: number): void {
    const { graph } = this;
    const seen = graph.ops[node] === SELECT && graph.count <= SMALL_STAGE ? graph.seen[graph.operand(node, 0)] : 0;
    if (seen > 0 && Math.min(seen, ALWAYS - seen) <= ALWAYS * RARELY) this.writeChoice(node);
    else this.target.compute(this.code, graph, node, this.push);
  }

  /** As a branch, which the host guesses, so that it need not wait for the condition. */
  private writeChoice(node: number): void {
    const { graph, code, target, scopes } = this;
    const type = target.typeOf(graph.widths[node]);
    this.push(graph.operand(node, 0), I32);
    code.open(OPCODE.if, type);
    for (const way of [1, 2]) {
      scopes.push(++this.lastScope);
      this.push(graph.operand(node, way), type);
      scopes.pop();
      code.byte(way === 1 ? OPCODE.else : OPCODE.end);
    }
  }

  /** V8 merges no loads, and would give each its own place on the stack. So a value is loaded only once. */
  private load(node: number, address: number): void {
    const { code, target, scopes } = this;
    const width = this.graph.widths[node];
    if (scopes.includes(this.copyScopes[node])) {
      code.indexed(OPCODE.get, this.copies[node]);
      return;
    }
    code.i32(0).load(target.sizeOf(width), address);
    if (!this.repeated[node]) return;
    this.copies[node] = code.addLocal(target.typeOf(width));
    this.copyScopes[node] = scopes[scopes.length - 1];
    code.indexed(OPCODE.tee, this.copies[node]);
  }

  private writeItems(items: readonly Item[]): void {
    const { code, graph, target } = this;
    for (const item of items) {
      if (typeof item === "number") this.writeNode(item);
      else if ("guard" in item) {
        this.writeGuard(item.guard);
        code.open(OPCODE.if);
        this.scopes.push(++this.lastScope);
        this.writeItems(item.body);
        this.scopes.pop();
        code.byte(OPCODE.end);
      } else if ("call" in item) this.writeCall(item.call);
      else if ("bank" in item) this.writeMemory(item);
      else if ("code" in item) {
        this.exits++;
        this.push(item.when, I32);
        code.open(OPCODE.if).i32(item.code).byte(OPCODE.return).byte(OPCODE.end);
      } else {
        const width = graph.widths[item.slot];
        code.i32(0);
        this.push(item.value, target.typeOf(width));
        code.store(target.sizeOf(width), graph.operand(item.slot, 0));
      }
    }
  }

  private writeNode(node: number): void {
    const { graph } = this;
    if (graph.ops[node] === REFRESH) this.writeRefresh(node);
    else if (graph.ops[node] !== OFFER) this.writeValue(node);
  }

  private writeValue(node: number): void {
    const { graph, code, target, reads, nesting } = this;
    const op = graph.ops[node];
    if (reads[node] === ONCE) {
      let depth = 1;
      for (let i = 0; i < ARITY[op]; i++) depth = Math.max(depth, nesting[graph.operand(node, i)] + 1);
      if (depth <= MOST_NESTING) {
        nesting[node] = depth;
        return;
      }
      reads[node] |= LOCALLY;
    }
    const size = target.sizeOf(graph.widths[node]);
    const isRemote = (reads[node] & REMOTELY) !== 0;
    if (isRemote) code.i32(0);
    this.compute(node);
    if (reads[node] !== REMOTELY) {
      this.locals[node] = code.addLocal(target.typeOf(graph.widths[node]));
      code.indexed(isRemote ? OPCODE.tee : OPCODE.set, this.locals[node]);
    }
    if (!isRemote) return;
    this.addresses[node] = graph.store.allocate(1 << size, 1 << size);
    code.store(size, this.addresses[node]);
  }

  private writeGuard(guard: Guard): void {
    for (const [i, term] of guard.entries()) {
      for (const [j, literal] of term.entries()) {
        this.push(literal >> 1, I32);
        if (literal & 1) this.code.byte(OPCODE.isZero);
        if (j > 0) this.code.byte(INTEGER.and[0]);
      }
      if (i > 0) this.code.byte(INTEGER.or[0]);
    }
  }

  private writeCall(body: readonly Item[]): void {
    const { code, owner, scopes, exits } = this;
    [this.code, this.owner, this.scopes] = [new Code(), this.bodies.get(body) ?? 0, [++this.lastScope]];
    this.writeItems(body);
    const index = this.module.add(this.code);
    [this.code, this.owner, this.scopes] = [code, owner, scopes];
    if (this.exits > exits) callAndPass(code, index);
    else code.indexed(OPCODE.call, index).byte(OPCODE.drop);
  }

  private inputsOf(refresh: number): { input: number; address: number }[] {
    const { graph } = this;
    const inputs = [];
    for (let offer = graph.operand(refresh, 0); graph.ops[offer] === OFFER; offer = graph.operand(offer, 0))
      inputs.push({ input: graph.operand(offer, 1), address: graph.operand(offer, 2) });
    return inputs;
  }

  /** One branch for all the inputs, which is easy to predict whether the block is busy or idle. */
  private writeRefresh(node: number): void {
    const { code, target } = this;
    const { graph, stage, fresh } = this.plan.blocks[this.graph.operand(node, 1)];
    const body = new Code().i32(0).i32(1).store(0, fresh);
    new StageWriter(this.module, target, planStage(graph, stage), body).write();
    const inputs = this.inputsOf(node).map((one) => ({ ...one, width: this.graph.widths[one.input] }));
    code.i32(0).load(0, fresh).i32(1).byte(INTEGER.xor[0]);
    for (const { input, address, width } of inputs) {
      this.push(input, target.typeOf(width));
      code.i32(0).load(target.sizeOf(width), address);
      code.byte(width > 32 ? INTEGER.unequal[1] : INTEGER.xor[0]).byte(INTEGER.or[0]);
    }
    code.open(OPCODE.if);
    for (const { input, address, width } of inputs) {
      code.i32(0);
      this.push(input, target.typeOf(width));
      code.store(target.sizeOf(width), address);
    }
    code.indexed(OPCODE.call, this.module.add(body)).byte(OPCODE.drop).byte(OPCODE.end);
  }

  private writeMemory({ bank, index, value, mask }: MemoryWrite): void {
    const { code, graph, target } = this;
    const [type, size]: [ValueType, number] = [target.typeOf(bank.width), target.sizeOf(bank.width)];
    if (!("base" in bank)) {
      this.push(index, I32);
      this.push(value, type);
      code.store(size, 0);
      return;
    }
    const { width, base, writable } = bank;
    const [and, xor] = [INTEGER.and, INTEGER.xor].map((opcodes) => opcodes[type === I64 ? 1 : 0]);
    const [[add], [left], [right]] = [INTEGER.add, INTEGER.shiftLeft, INTEGER.shiftRight];
    const address = code.addLocal(I32);
    if (writable === undefined) code.i32(base);
    else {
      const entry = code.addLocal(I32);
      this.push(index, I32);
      code.i32(PAGE_BITS).byte(right).i32(2).byte(left).i32(writable).byte(add).indexed(OPCODE.tee, entry);
      code.load(2, 0).indexed(OPCODE.tee, address).byte(OPCODE.isZero).open(OPCODE.if);
      code.indexed(OPCODE.get, entry).indexed(OPCODE.call, HOST).indexed(OPCODE.set, address).byte(OPCODE.end);
      code.indexed(OPCODE.get, address);
    }
    this.push(index, I32);
    code
      .i32(2 ** PAGE_BITS - 1)
      .byte(INTEGER.and[0])
      .i32(size)
      .byte(left)
      .byte(add)
      .indexed(OPCODE.tee, address);
    this.push(value, type);
    if (!graph.isConstant(mask) || graph.constantValue(mask) !== ones(width)) {
      // ((value ^ old) & mask) ^ old
      code.indexed(OPCODE.get, address).load(size, 0).byte(xor);
      this.push(mask, type);
      code.byte(and).indexed(OPCODE.get, address).load(size, 0).byte(xor);
    }
    code.store(size, 0);
  }
}
