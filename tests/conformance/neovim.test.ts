// The manual's set-up lines in a real Neovim, driven by its keys.
import { spawnSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { builtCommand } from "../support/built.ts";
import { scratch } from "../support/cli.ts";

const [, SET_UP] = /```lua\n(.*?)```/s.exec(readFileSync(new URL("../../docs/editors.md", import.meta.url), "utf8"));

// A coroutine, so that Neovim's own loop runs between the keys, as it does for a person.
const USER = `
local api, seen = vim.api, {}
local function faults() return vim.diagnostic.get(0) end
local function press(keys, what, holds)
  api.nvim_input(keys)
  local user = coroutine.running()
  for _ = 1, 2000 do
    vim.defer_fn(function() coroutine.resume(user) end, 20)
    coroutine.yield()
    if holds() then return end
  end
  error("no " .. what)
end

local function journey()
  press(":edit top.lw<CR>3Goy=alu.reslt<Esc>", "error", function() return #faults() > 0 end)
  seen.fault = { faults()[1].lnum, faults()[1].col, faults()[1].message }
  press("$bC<C-x><C-o>", "menu", function() return vim.fn.pumvisible() == 1 end)
  seen.offered = vim.tbl_map(function(item) return item.word end, vim.fn.complete_info().items)
  press("<C-y><Esc>", "end to the error", function() return #faults() == 0 end)
  press("g=", "formatting", function() return vim.fn.getline(4):find(" = ") end)
  press(":pclose | silent write<CR>4G$K", "hover", function() return #api.nvim_list_wins() > 1 end)
  seen.hover = vim.fn.getbufline(vim.fn.winbufnr(2), 1, "$")
  press("gd", "jump", function() return vim.fn.expand("%:t") == "alu.lw" end)
  seen.definition = api.nvim_win_get_cursor(0)
  seen.servers = #(vim.lsp.get_clients or vim.lsp.get_active_clients)()
end

coroutine.wrap(function()
  seen.problem = select(2, pcall(journey))
  io.stdout:write(vim.fn.json_encode(seen))
  vim.cmd("qall!")
end)()
`;

test("Neovim gets errors, completion, formatting, hover and definitions", () => {
  const head = 'import "alu.lw"\r\nmodule Top {\r\n  alu = Alu(3)\r\n';
  const path = scratch({
    "init.lua": SET_UP,
    "user.lua": USER,
    "bin/latchwork": `#!/bin/sh\nexec "${process.execPath}" "${builtCommand()}" "$@"\n`,
    "alu.lw":
      "module Alu {\n  in a: 4\n  // Wraps around.\n  out result: 4, zero\n  result = a + 1\n  zero = a == 0\n}\n",
    "top.lw": `${head}}\r\n`,
  });
  chmodSync(path("bin/latchwork"), 0o755);
  const { error, stdout } = spawnSync("nvim", ["--headless", "-n", "-u", "init.lua", "-c", "luafile user.lua"], {
    cwd: path(),
    env: { PATH: `${path("bin")}:${process.env.PATH}`, HOME: path() },
    encoding: "utf8",
    timeout: 240_000,
  });
  expect(error).toBeUndefined();
  expect(JSON.parse(stdout)).toEqual({
    fault: [3, 8, expect.stringContaining("did you mean `result`")],
    offered: ["result", "zero"],
    hover: expect.arrayContaining(["result: 4 bits", "Wraps around."]),
    definition: [4, 6],
    servers: 1,
  });
  expect(readFileSync(path("top.lw"), "utf8")).toBe(`${head}  y = alu.result\r\n}\r\n`);
});
