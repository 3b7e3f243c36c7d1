// What each floating-point unit in the design is doing.
import { pathIn } from "../../compiler/netlist.ts";
import { explain, isFpu, type Stage } from "../../machines/parts/fpu/explain.ts";
import type { Live } from "./live.ts";

export function arithmetic({ netlist, computer }: Live): { path: string; stages: Stage[] }[] {
  return netlist.scopes
    .filter(isFpu)
    .map((scope) => ({ path: pathIn(scope, ""), stages: explain(computer.simulator, scope) }));
}
