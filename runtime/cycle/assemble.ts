// Steps as a WebAssembly module.
import { findShortcut } from "./assumptions.ts";
import type { Graph } from "./graph.ts";
import { SCALAR, type Target } from "./instructions.ts";
import { FALSE } from "./nodes.ts";
import { type FindBusy, planStage } from "./plan.ts";
import type { Profile } from "./profile.ts";
import { LEAVE, type Loop, type Stage, type Step } from "./stage.ts";
import { StageWriter } from "./stage-writer.ts";
import { Code, I32, INTEGER, ModuleWriter, OPCODE } from "./wasm.ts";

/** Returns 0, or the code of the exit that was taken. */
export type Program = () => number;

/** The code of a shortcut whose assumptions do not hold. No program ends with it. */
const GIVE_UP = -1;

function isIdle(step: Step): boolean {
  if ("body" in step) return false;
  return [step.exits, step.assignments, step.writes].every((all = []) => all.every(({ when }) => when === FALSE));
}

/** A loop's body is a function of its own, because V8 swaps in optimised code only at a call. */
function writeLoop(code: Code, body: number, { limit }: Loop): void {
  const [result, rounds] = [code.addLocal(I32), code.addLocal(I32)];
  code.open(OPCODE.block).open(OPCODE.loop).indexed(OPCODE.call, body).indexed(OPCODE.tee, result).open(OPCODE.if);
  code.indexed(OPCODE.get, result).i32(LEAVE).byte(INTEGER.equal[0]).indexed(OPCODE.branchIf, 2);
  code.indexed(OPCODE.get, result).byte(OPCODE.return).byte(OPCODE.end);
  if (limit) {
    code.indexed(OPCODE.get, rounds).i32(1).byte(INTEGER.add[0]).indexed(OPCODE.tee, rounds);
    code.i32(limit.rounds).byte(INTEGER.equal[0]).open(OPCODE.if).i32(limit.code).byte(OPCODE.return).byte(OPCODE.end);
  }
  code.indexed(OPCODE.branch, 0).byte(OPCODE.end).byte(OPCODE.end);
}

/** Tries the function `short`, and calls `whole` if that gives up. */
function writeShortcut(code: Code, short: number, whole: number): void {
  const result = code.addLocal(I32);
  code.indexed(OPCODE.call, short).indexed(OPCODE.tee, result).i32(GIVE_UP).byte(INTEGER.equal[0]).open(OPCODE.if);
  code.indexed(OPCODE.call, whole).indexed(OPCODE.set, result).byte(OPCODE.end);
  code.indexed(OPCODE.get, result).open(OPCODE.if).indexed(OPCODE.get, result).byte(OPCODE.return).byte(OPCODE.end);
}

/** Adds a function that does the steps, and returns its index. */
export function writeSteps(
  module: ModuleWriter,
  graph: Graph,
  steps: readonly Step[],
  target: Target,
  profile?: Profile,
): number {
  const allIdle: FindBusy | undefined = graph.tuning.blockCost === 0 ? ({ count }) => new Uint8Array(count) : undefined;
  const findBusy: FindBusy | undefined = profile ? (nodes) => profile.busyNodes(nodes) : allIdle;
  /** Returns how full the function now is. */
  const writeStage = (code: Code, filled: number, stage: Stage): number => {
    const plan = planStage(graph, stage, findBusy);
    if (profile) for (const { cost } of plan.blocks) profile.skipped += cost;
    const fits = filled + plan.cost <= graph.tuning.functionCost;
    new StageWriter(module, target, fits ? plan : { ...plan, items: [{ call: [...plan.items] }] }, code).write();
    return fits ? filled + plan.cost : filled;
  };
  const functionOf = (...stages: Stage[]): number => {
    const code = new Code();
    for (const stage of stages) writeStage(code, 0, stage);
    return module.add(code);
  };
  const code = new Code();
  let filled = 0;
  for (const step of steps) {
    if ("body" in step) {
      writeLoop(code, writeSteps(module, graph, step.body, target, profile), step);
      continue;
    }
    if (isIdle(step)) continue;
    const shortcut = profile && findShortcut(graph, step, (slot) => profile.steadyValue(slot));
    if (shortcut) {
      profile.skipped += shortcut.saved;
      const test = { exits: [{ when: shortcut.broken, code: GIVE_UP }] };
      writeShortcut(code, functionOf(test, shortcut.stage), functionOf(step));
    } else filled = writeStage(code, filled, step);
  }
  return module.add(code);
}

/** `touch` readies a page of memory for writing. */
export function compileProgram(
  graph: Graph,
  steps: readonly Step[],
  touch: (entry: number) => number,
  profile?: Profile,
): Program {
  if (steps.every(isIdle)) return () => 0;
  const module = new ModuleWriter();
  writeSteps(module, graph, steps, SCALAR, profile);
  return module.instantiate(graph.store.memory, touch);
}
