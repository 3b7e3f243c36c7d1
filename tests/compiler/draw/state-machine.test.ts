import { expect, test } from "vitest";
import { diskFiles } from "../../../cli/disk.ts";
import { activityOf } from "../../../compiler/draw/activity.ts";
import { stateMachineAt, stateMachines } from "../../../compiler/draw/state-machine.ts";
import { flatten } from "../../../compiler/flatten.ts";
import { known } from "../../../compiler/logic.ts";
import { loadDesign } from "../../../machines/catalog.ts";
import { EventSimulator } from "../../../runtime/event/event-simulator.ts";
import { netlistOf } from "../../support/design.ts";
import { draw, legibilityFaults } from "../../support/legibility.ts";

function arrows(netlist, path) {
  const { states, transitions } = stateMachineAt(netlist, path);
  return transitions.map(({ from, to, conditions }) =>
    `${states.get(from)} ${states.get(to)} ${conditions.join(", ")}`.trim(),
  );
}

function lights(table, register = "dff(next, clk, reset: reset)") {
  return netlistOf(`enum Light { red, green, amber }
    module M {
      in clk, reset, go, hold
      out light: Light
      wire next: Light
      light = ${register}
      ${table}
    }`);
}

const CROSSING = "table light, go -> next { red, - -> green; green, 0 -> green; green, 1 -> amber; else -> red }";

test("`else` applies only where the rows leave a gap", () => {
  expect(arrows(lights(CROSSING), "light")).toEqual(["red green", "green green !go", "green amber go", "amber red"]);
  const gaps = lights("table light, go, hold -> next { red, 1, 0 -> green; else -> light }");
  expect(arrows(gaps, "light")).toEqual(["red green go & !hold", "red red else", "green green", "amber amber"]);
});

test("a priority table's hidden rows lead nowhere", () => {
  const netlist = lights("priority table light, go -> next { red, - -> green; -, 1 -> amber; -, - -> red }");
  expect(arrows(netlist, "light").slice(0, 3)).toEqual(["red green", "green amber go", "green red else"]);
});

test("a mux before the register, or in a row, adds its condition", () => {
  const netlist = lights(
    "table light -> next { red -> go ? green : red; else -> red }",
    "dff(hold ? light : next, clk)",
  );
  expect(arrows(netlist, "light").slice(0, 2).sort()).toEqual(["red green !hold & go", "red red hold, !hold & !go"]);
});

test("a condition keeps its meaning beside others", () => {
  const netlist = lights("table light, go || hold, reset -> next { red, 1, 0 -> green; else -> red }");
  expect(arrows(netlist, "light")[0]).toBe("red green (go || hold) & !reset");
});

test("a register's enable holds each state", () => {
  const netlist = lights(CROSSING, "dff(next, clk, enable: go)");
  expect(stateMachineAt(netlist, "light").register.enable).toBe(netlist.signal("go").nets[0]);
});

test("a register that only holds a decoded value is no state machine", () => {
  const netlist = lights("table go -> next { 0 -> red; 1 -> green }");
  expect(stateMachines(netlist)).toEqual([]);
  expect(() => stateMachineAt(netlist, "light")).toThrow("`light` is not a state machine");
});

test("DLXJ's graph goes through its decoders' tables", () => {
  const netlist = flatten(loadDesign("dlxj", { files: diskFiles }));
  const [{ path }, ...others] = stateMachines(netlist);
  expect([path, others, stateMachineAt(netlist, path).states.size]).toEqual(["core.control.state", [], 23]);
  const all = arrows(netlist, path);
  expect(all.filter((arrow) => arrow.startsWith("memory "))).toEqual([
    "memory load_w_1 LW_I",
    "memory store_w_1 SW_I",
    "memory err_state else",
  ]);
  expect(all.filter((arrow) => arrow.startsWith("fetch "))).toHaveLength(2);
});

test("the lit edge is the one that the next clock takes", async () => {
  const netlist = lights(CROSSING, "dff(next, clk, enable: !hold, init: red)");
  const diagram = await draw(netlist, { states: "light" });
  expect(legibilityFaults(diagram)).toEqual([]);
  const simulator = new EventSimulator(netlist);
  const walk = [
    [0, 1],
    [0, 0],
    [0, 0],
    [1, 0],
    [1, 0],
  ].map(([go, hold]) => {
    for (const [name, value] of Object.entries({ go, hold }))
      simulator.poke(netlist.signal(name).nets, known(BigInt(value)));
    simulator.settle();
    const { parts, wires } = activityOf(diagram, { values: simulator.peek(diagram.nets), time: 0 });
    simulator.tick();
    return `${diagram.parts.filter((_, i) => parts[i].on).map(({ id }) => id)}: ${diagram.wires.filter((_, i) => wires[i].lit.length > 0).map(({ path }) => path)}`;
  });
  expect(walk).toEqual([
    "red: ",
    "red: red → green",
    "green: green → green",
    "green: green → amber",
    "amber: amber → red",
  ]);
});
