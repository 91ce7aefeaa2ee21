"""The parser's tables are kept on disk, and decide how programs are read."""

import os
import shutil

import lark
import pytest

from lang.syntax import tables


@pytest.fixture
def grammar(tmp_path, monkeypatch):
    """An installation with no cache yet, run from an empty working directory."""
    for name in "package", "work":
        (tmp_path / name).mkdir()
    copy = tmp_path / "package/grammar.lark"
    shutil.copy(tables._GRAMMAR, copy)
    monkeypatch.setattr(tables, "_GRAMMAR", copy)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.chdir(tmp_path / "work")
    return copy


@pytest.mark.parametrize("has_home", [False, True])
@pytest.mark.parametrize("variable", ["", "relative"])
def test_the_working_directory_is_never_used(grammar, tmp_path, monkeypatch, has_home, variable):
    grammar.with_name("__pycache__").touch()  # so that it cannot be made
    monkeypatch.setenv("XDG_CACHE_HOME", variable)
    if not has_home:
        monkeypatch.setattr(os.path, "expanduser", lambda path: path)  # as it does for a user that it cannot find
    tables.load_tables()
    assert not os.listdir()
    assert len(list(tmp_path.glob("home/.cache/toylang/*"))) == has_home


@pytest.mark.parametrize("beside_the_package", [False, True])
def test_a_read_only_cache_is_used(grammar, monkeypatch, beside_the_package):
    if not beside_the_package:
        grammar.with_name("__pycache__").touch()
    built = tables.load_tables()
    # root may write anywhere, so changing the mode would show nothing
    monkeypatch.setattr(tables, "_write", lambda *_: pytest.fail("the tables were written again"))
    monkeypatch.setattr(lark.lark, "load_grammar", lambda *_: pytest.fail("the tables were built again"))
    assert tables.load_tables().actions == built.actions


def test_a_broken_cache_is_rebuilt_quietly(grammar, capfd):
    built = tables.load_tables()
    [file] = grammar.with_name("__pycache__").iterdir()
    file.write_bytes(file.read_bytes()[:200])
    assert len(tables.load_tables().actions) == len(built.actions)
    assert file.stat().st_size > 200 and capfd.readouterr() == ("", "")
