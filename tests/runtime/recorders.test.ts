import { expect, test } from "vitest";
import { Activity } from "../../runtime/activity.ts";
import { recordVcd, vcdOf } from "../../runtime/vcd.ts";
import { Waveform } from "../../runtime/waveform.ts";
import { bench, HAZARD } from "../support/event.ts";

test("a VCD holds the hierarchy and the glitch", () => {
  const { simulator, set } = bench(`${HAZARD}\nmodule Top { in s, pair: 2; inner = Hazard(s, pair[0], pair[1]) }`);
  let text = "";
  const vcd = recordVcd(simulator, { write: (more) => (text += more) });
  set({ s: 1, pair: 3 });
  set({ s: 0 });
  vcd.finish();
  expect(text).toMatch(
    /\$scope module Top .*pair \[1:0\].*\$scope module inner .* nsel .* y\$1 .*\$upscope.*\$upscope/s,
  );
  const code = /\$var wire 1 (\S+) y \$end/.exec(text)[1];
  const changes = text
    .split("\n#")
    .flatMap((block) =>
      block.split("\n").flatMap((line, _, [time]) => (line.slice(1) === code ? `${time}:${line[0]}` : [])),
    );
  expect(changes).toEqual(["0:x", "2000:1", "12000:0", "15000:1"]);
});

test("traces make a VCD whose names stay one word", () => {
  const { set, waveform, nets } = bench("in a: 2");
  set({ a: 1 });
  set({ a: "z0" });
  expect(
    vcdOf("my top", [{ name: "$end é", width: 2, trace: waveform.trace(nets("a")) }])
      .split("\n")
      .slice(2),
  ).toEqual([
    "$scope module my_u20_top $end",
    "$var wire 2 % _$end_u20__ue9_ [1:0] $end",
    ...["$upscope $end", "$enddefinitions $end", "#0", "b01 %", "#10000", "bz0 %", ""],
  ]);
});

test("a waveform keeps its latest changes, and starts anew after a restore", () => {
  const { simulator, nets } = bench("phi = clock(period: 10ns); n = not(phi)");
  const waveform = new Waveform(simulator, { nets: nets("phi"), capacity: 3 });
  simulator.tick(2);
  const early = simulator.snapshot();
  simulator.tick(998);
  const { times, values } = waveform.trace(nets("phi"));
  expect([times, values.map(({ value }) => value)]).toEqual([
    [9_990_000, 9_995_000, 10_000_000, 10_005_000],
    [1n, 0n, 1n, 0n],
  ]);
  simulator.restore(early);
  simulator.phase();
  waveform.stop();
  simulator.phase();
  expect(waveform.trace(nets("phi")).times).toEqual([26_000, 30_000]);
});

test("activity counts toggles, and glitches apart from them", () => {
  const { simulator, set } = bench(HAZARD);
  const activity = new Activity(simulator);
  for (const sel of [1, 0, 1, 0]) set({ sel, a: 1, b: 1 });
  expect(activity.text().split("\n")).toEqual([
    "net      toggles   glitches  first glitch",
    "y              4          2  12 ns to 15 ns",
    "nsel           3          0",
    "sel            3          0",
    "y$1            3          0",
    "y$2            3          0",
    "total         16          2",
    "",
  ]);
});
