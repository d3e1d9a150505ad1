import { spawnSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { CLI, scratch } from "../support/cli";
import { CASE, STUDY } from "../support/editor";

const SESSION = `
local function await(find)
  local found
  vim.wait(40000, function() found = find() return found ~= nil end, 50)
  io.stdout:write(tostring(found), "\\n")
end
local function shown(pattern)
  for _, namespace in pairs(vim.api.nvim_get_namespaces()) do
    local marks = vim.inspect(vim.api.nvim_buf_get_extmarks(0, namespace, 0, -1, { details = true }))
    if marks:match(pattern) then return marks:match(pattern) end
  end
end
vim.cmd("edit a.study.yaml")
await(function() return (vim.lsp.buf_get_clients()[1] or {}).name end)
vim.cmd("write")
await(function() return shown("LOLP [%d.]+") end)
vim.cmd("%s/G2/G22/")
await(function() return (vim.diagnostic.get(0)[1] or {}).message end)
vim.cmd("qall!")`;

test.skipIf(spawnSync("nvim", ["--version"]).error)("the documented Neovim set-up shows indices and errors", () => {
  const folder = scratch({
    "init.lua": /```lua\n(.*?)```/s.exec(readFileSync("docs/editor.md", "utf8"))[1],
    "session.lua": SESSION,
    gridrel: `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"`,
    "a.case.yaml": CASE,
    "a.study.yaml": STUDY,
  });
  chmodSync(path.join(folder, "gridrel"), 0o755);
  const env = { PATH: folder + path.delimiter + process.env.PATH, HOME: folder };
  const args = ["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile session.lua"];
  const { stdout } = spawnSync("nvim", args, { cwd: folder, env, encoding: "utf8", timeout: 110_000 });
  expect(stdout.split("\n")).toEqual(["gridrel", "LOLP 0.02", 'Unknown component "G22". Did you mean "G2"?', ""]);
});
