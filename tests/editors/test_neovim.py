"""The manual's lines for Neovim work."""

import os
import shlex
import shutil
import subprocess

import pytest

from tests.support.manual import blocks
from tests.support.programs import ENVIRONMENT, ROOT, TOYLANG

SESSION = """
vim.cmd("edit program.tl")
local function wait(is_done) assert(vim.wait(60000, is_done, 10), "no answer") end
wait(function() return #vim.diagnostic.get(0) == 1 end)
local found = vim.diagnostic.get(0)[1]
io.write(found.lnum, ":", found.col, " ", found.code, "\\n")
vim.api.nvim_buf_set_lines(0, 1, 2, true, { "size;" })
wait(function() return #vim.diagnostic.get(0) == 0 end)
vim.cmd("normal 2G0gd")
wait(function() return vim.fn.line(".") == 1 end)
io.write(vim.fn.expand("<cword>"), "\\n")
vim.lsp.buf.rename("width")
wait(function() return vim.fn.getline(2) == "width;" end)
io.write(vim.fn.getbufline("user.tl", 1)[1], "\\n")
vim.api.nvim_buf_set_lines(0, 1, 2, true, { "widht;" })
wait(function() return #vim.diagnostic.get(0) == 1 end)
vim.ui.select = function(items, _, choose) choose(items[1]) end
vim.cmd("normal 2G0")
vim.lsp.buf.code_action()
wait(function() return #vim.diagnostic.get(0) == 0 end)
io.write(vim.fn.getline(1), vim.fn.getline(2), "\\n")
"""


@pytest.mark.skipif(not shutil.which("nvim"), reason="there is no nvim")
def test_errors_a_definition_a_rename_and_a_quick_fix(tmp_path):
    (tmp_path / "init.lua").write_text(blocks(ROOT / "docs/editors.md", "lua")[0])
    (tmp_path / "session.lua").write_text(SESSION)
    (tmp_path / "program.tl").write_text('e = "😀"; size = 1;\n"😀"; oops;\n', encoding="utf-8")
    (tmp_path / "user.tl").write_text('import "program.tl"; size;\n')
    (tmp_path / "toylang").write_text(f'#!/bin/sh\nexec {shlex.join(TOYLANG)} "$@"\n')
    (tmp_path / "toylang").chmod(0o755)
    folders = {f"XDG_{name}_HOME": str(tmp_path) for name in ("CONFIG", "CACHE", "DATA", "STATE")}
    environment = ENVIRONMENT | folders | {"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"}
    command = ["nvim", "--headless", "-n", "-u", "init.lua", "-c", "luafile session.lua", "-c", "qall!"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, input="", capture_output=True, text=True, timeout=200)
    expected = ["1:8 unknown-name", "size", 'import "program.tl"; width;', 'e = "😀"; width = 1;width;']
    assert done.stdout.splitlines() == expected, done.stderr
