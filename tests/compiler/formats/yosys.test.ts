import { expect, test } from "vitest";
import { textOf } from "../../../hdl/source.ts";
import { expectToSurviveDamage, faultsOf, imported, outputsFor } from "./circuits.ts";

const port = (direction: string, ...bits: (number | string)[]) => ({ direction, bits });
const cell = (type: string, connections: object, parameters = {}) => ({ type, parameters, connections });

// `sum` adds up a table's words, at the addresses `a`. It shows on `y` while `a` is odd.
const FILE = {
  modules: {
    top: {
      attributes: { top: "1" },
      ports: { clk: port("input", 2), a: port("input", 3, 4), y: port("output", 5, 6, 7), low: port("output", 17) },
      cells: {
        table: cell(
          "$mem_v2",
          {
            RD_CLK: ["x"],
            RD_EN: ["1"],
            RD_ADDR: [3, 4],
            RD_DATA: [8, 9],
            WR_CLK: [2],
            WR_EN: [4, 4],
            WR_ADDR: ["0", "0"],
            WR_DATA: [3, 3],
          },
          {
            MEMID: "\\table",
            SIZE: "100",
            WIDTH: 2,
            OFFSET: 0,
            INIT: "11100100",
            RD_PORTS: 1,
            WR_PORTS: 1,
            RD_CLK_ENABLE: "0",
            WR_CLK_ENABLE: "1",
            WR_CLK_POLARITY: "1",
          },
        ),
        total: cell("adder", { clk: [2], step: [8, 9], sum: [10, 11, 12] }),
        $1: cell("$mux", { A: ["z", "z", "z"], B: [10, 11, 12], S: [3], Y: [5, 6, 7] }),
        $2: cell("$lt", { A: [10, 11, 12], B: ["0", "1"], Y: [17] }, { A_SIGNED: "0", B_SIGNED: "0" }),
      },
    },
    adder: {
      ports: { clk: port("input", 2), step: port("input", 3, 4), sum: port("output", 5, 6, 7) },
      cells: {
        $add$1: cell("$add", { A: [5, 6, 7], B: [3, 4], Y: [8, 9, 10] }),
        $dff$2: cell("$dff", { CLK: [2], D: [8, 9, 10], Q: [5, 6, 7] }, { CLK_POLARITY: "1" }),
      },
      netnames: { sum: { bits: [5, 6, 7], attributes: { init: "001" } }, next: { bits: [8, 9, 10] } },
    },
  },
};
const TEXT = JSON.stringify(FILE);

test("hierarchy, a memory, a register and a tri-state output", () => {
  const rows = [[1], [0], [3], [0], [1]];
  expect(outputsFor(imported("a.json", TEXT), rows)).toEqual(["0x1 1", "0bzzz 0", "0x2 0", "0bzzz 0", "0x0 1"]);
});

test("a component is named after what it drives, and keeps its place in the file", () => {
  const netlist = imported("a.json", TEXT);
  const adder = netlist.drivers[netlist.signal("total.next").nets[0]];
  expect([netlist.cellName(adder), textOf(netlist.cellSpan(adder))]).toEqual(["total.next", '"$add$1"']);
});

test("the top is the one named, marked, or placed by no other", () => {
  expect(imported("a.json", TEXT, "adder").top.name).toBe("adder");
  expect(imported("a.json", TEXT.replace('"top":"1"', "")).top.name).toBe("top");
});

test.each([
  [TEXT.slice(0, 200), /^a.json:1:\d+: error: the file is not valid JSON/],
  ['{\n"modules" {}}', /^a.json:2:11: error: the file is not valid JSON: colon expected/],
  ['{"name": "a package"}', /holds no Yosys module/],
  ["[".repeat(100_000), /nested too deeply/],
  [TEXT.replace('"type":"adder"', '"type":"SB_LUT4"'), /does not say what is inside `SB_LUT4`/],
  [TEXT.replace('"$lt"', '"$anyseq"'), /\$anyseq is not hardware/],
  [TEXT.replace('"step":[8,9]', '"stop":[8,9]'), /adder has no port `stop`.*did you mean `step`/s],
  [TEXT.replace('"type":"adder","parameters":{}', '"type":"adder","parameters":{"N":1}'), /not yet matched `total`/],
  [TEXT.replace('"D":[8,9,10]', '"D":[8,9]'), /port D of this \$dff has 2 bits, not 3/],
  [TEXT.replace('"WR_CLK_ENABLE":"1"', '"WR_CLK_ENABLE":"0"'), /`table` is written without a clock/],
  [TEXT.replace('"type":"$add"', '"type":"top"'), /top > adder > top/],
])("fault %#", (text, words) => expect(faultsOf("a.json", text).join("\n")).toMatch(words));

test("damaged files", () => expectToSurviveDamage("a.json", TEXT, 600));
