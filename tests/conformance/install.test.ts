// The package as users get it, installed into an empty folder with a space in its path.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { PACKAGE_ROOT } from "../../cli/disk.ts";
import { scratch } from "../support/cli.ts";
import { runTool } from "./peers.ts";

const USER = `import { compile, simulate } from "latchwork";
const adder = simulate(compile("RippleAdder"));
adder.poke("a", 40n);
adder.poke("b", 2n);
const sum: bigint = adder.peek("sum");
console.log(String(sum));
`;

function packed() {
  const folder = scratch()();
  runTool("npm", ["pack", "--pack-destination", folder], PACKAGE_ROOT);
  return `${folder}/${readdirSync(folder)[0]}`;
}

test.each([
  ["npm pack", packed],
  ["a git URL", () => `git+${pathToFileURL(PACKAGE_ROOT).href}`],
])("from %s, the command, the viewer and the typed library work", async (_, source) => {
  const path = scratch({ "package.json": "{}", "user.mts": USER });
  runTool("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", source()], path());
  expect(["vite", "typescript", "vitest", "d3"].filter((name) => existsSync(path(`node_modules/${name}`)))).toEqual([]);
  expect(existsSync(path("node_modules/latchwork/tests"))).toBe(false);

  const command = path("node_modules/.bin/latchwork");
  expect(runTool(command, ["run", "dlxj"], path()).stdout).toMatch(/^00000001\n/);
  runTool(
    `${PACKAGE_ROOT}/node_modules/.bin/tsc`,
    ["--strict", "--module", "nodenext", "--target", "es2022", "user.mts"],
    path(),
  );
  expect(runTool("node", ["user.mjs"], path()).stdout).toBe("42\n");

  const server = spawn(command, ["view", "dlxj", "--port", "0"], { cwd: path() });
  onTestFinished(() => void server.kill());
  const address = String(await once(server.stdout, "data")).trim();
  const [, script] = /<script[^>]* src="(.+?)"/.exec(await (await fetch(address)).text());
  expect((await fetch(new URL(script, address))).status).toBe(200);
});
