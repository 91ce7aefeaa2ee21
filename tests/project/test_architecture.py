"""Imports run one way, and the libraries keep to themselves."""

import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest

from tests.support.programs import ENVIRONMENT, ROOT


def syntax_of(*patterns):
    paths = [path for pattern in patterns for path in ROOT.glob(pattern)]
    assert paths
    return [node for path in paths for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))]


def imports_of(*patterns):
    nodes = syntax_of(*patterns)
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    return {module for module in modules if module.partition(".")[0] not in sys.stdlib_module_names}


@pytest.mark.parametrize(("package", "allowed"), [("subtyping", {"attrs"}), ("checker", {"attrs", "subtyping"})])
def test_imports_run_one_way(package, allowed):
    assert {module.partition(".")[0] for module in imports_of(f"{package}/**/*.py")} == {package, *allowed}


def imports_by_module(package):
    """What each module imports, wherever it does so. `from a import b` counts as `a.b` if that is a module."""
    for path in ROOT.glob(f"{package}/**/*.py"):
        for node in syntax_of(str(path.relative_to(ROOT))):
            for alias in node.names if isinstance(node, ast.Import | ast.ImportFrom) else ():
                parts = f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(".")
                place = ROOT.joinpath(*parts)
                is_module = len(parts) < 3 and (place.with_suffix(".py").exists() or place.is_dir())
                yield path.relative_to(ROOT).with_suffix("").parts, tuple(parts if is_module else parts[:-1])


@pytest.mark.parametrize("package", ["subtyping", "checker", "lang"])
def test_no_circle_of_imports_between_folders(package):
    """A folder is one node, and so is each module beside the folders."""
    needs = {}
    for user, used in imports_by_module(package):
        if used[:1] == (package,) and (node := (*used, "__init__")[1]) != user[1]:
            needs.setdefault(user[1], set()).add(node)
    assert needs
    TopologicalSorter(needs).prepare()


# A type prints and applies itself, and inference's parts all call back the typer that holds them.
CALLS_BACK = {("subtyping", "syntax", "types"), ("checker", "inference", "typer")}


@pytest.mark.parametrize("package", ["subtyping", "checker", "lang"])
def test_no_other_circle_of_imports_between_files(package):
    needs = {}
    for user in {path.relative_to(ROOT).with_suffix("").parts for path in ROOT.glob(f"{package}/**/*.py")} - CALLS_BACK:
        for node in syntax_of("/".join(user) + ".py"):
            if isinstance(node, ast.ImportFrom):
                module = tuple(node.module.split("."))
                needs.setdefault(user, set()).update([module, *((*module, alias.name) for alias in node.names)])
    assert needs
    TopologicalSorter(needs).prepare()


@pytest.mark.parametrize("package", ["subtyping", "checker"])
def test_a_door_lets_through_only_what_is_used(package):
    def names(nodes, is_wanted):
        return {x.name for node in nodes if isinstance(node, ast.ImportFrom) and is_wanted(node) for x in node.names}

    users = syntax_of("checker/**/*.py", "lang/**/*.py", "editors/playground/*.py")
    used = names(users, lambda node: node.module == f"{package}.internals")
    assert names(syntax_of(f"{package}/internals.py"), lambda node: True) == used


LAYERS = ["syntax", "diagnostics", "core", "short_forms", "inference", "objects", "checker", "recording"]


def test_each_layer_of_the_checker_imports_only_those_below():
    for user, used in imports_by_module("checker"):
        if used[:1] == ("checker",) and user[1] not in ("__init__", "internals"):
            assert LAYERS.index(used[1]) <= LAYERS.index(user[1]), (user, used)


def test_the_core_names_no_form_of_the_layers_above():
    nodes = syntax_of("checker/core/*.py")
    names = {getattr(node, "attr", None) or getattr(node, "name", None) for node in nodes}
    assert "Lambda" in names and not names & {"Send", "New", "Class", "Classes", "Method", "TABLE"}


@pytest.mark.parametrize("package", ["checker", "lang"])
def test_packages_use_each_other_through_their_doors(package):
    doors = {(), ("internals",), ("paper",), ("proofs",)}
    for user, used in imports_by_module(package):
        if used[:1] in {("subtyping",), ("checker",)} - {(package,)}:
            assert used[1:] in doors, (user, used)


def test_optional_libraries_stay_in_their_places():
    homes = {"pygls": "lsp", "lsprotocol": "lsp", "pygments": "highlighting"}
    found = {(used[0], user[1]) for user, used in imports_by_module("lang") if used and used[0] in homes}
    assert found == set(homes.items())


def test_only_a_report_makes_the_error_type():
    for path in [*ROOT.glob("checker/**/*.py"), *ROOT.glob("lang/**/*.py")]:
        is_its_home = path.name == "error_type.py"
        assert bool(re.search(r"\b_ERROR\b", path.read_text(encoding="utf-8"))) == is_its_home


def test_nothing_changes_the_recursion_limit():
    nodes = syntax_of("subtyping/**/*.py", "checker/**/*.py", "lang/**/*.py")
    assert "setrecursionlimit" not in {getattr(node, "attr", None) or getattr(node, "name", None) for node in nodes}


def test_the_proof_checker_shares_only_the_type_syntax():
    own = ["verifier", "derivation"]
    shared = {
        "attrs",
        # The next test holds these three to the same.
        "subtyping.certificates.certificate",
        "subtyping.certificates.checker",
        "subtyping.certificates.counted",
        "subtyping.errors",
        "subtyping.trampoline",
        "subtyping.syntax",
        "subtyping.syntax.types",
        "subtyping.syntax.claims",
    }
    assert imports_of(*[f"subtyping/proofs/{name}.py" for name in own]) <= shared | {
        f"subtyping.proofs.{n}" for n in own
    }


def test_the_certificate_checker_shares_only_the_type_syntax():
    own = {f"subtyping.certificates.{name}" for name in ["checker", "steps", "counted", "certificate"]}
    shared = {"attrs", "subtyping.errors", "subtyping.trampoline", "subtyping.syntax"}
    imported = imports_of(*[f"{name.replace('.', '/')}.py" for name in own])
    assert {name for name in imported if not name.startswith("subtyping.syntax.")} <= shared | own


def test_the_runtime_knows_no_classes():
    attributes = {node.attr for node in syntax_of("lang/runtime/*.py") if isinstance(node, ast.Attribute)}
    assert "Lambda" in attributes and not attributes & {"Send", "New", "Class", "Classes"}


def test_only_the_shells_print_or_exit():
    nodes = syntax_of(
        "subtyping/**/*.py",
        "checker/**/*.py",
        "lang/*.py",
        "lang/syntax/*.py",
        "lang/runtime/*.py",
        "lang/host/*.py",
        "lang/display/*.py",
        "lang/analysis/*.py",
    )
    names = {node.id for node in nodes if isinstance(node, ast.Name)} | {
        n.attr for n in nodes if isinstance(n, ast.Attribute)
    }
    assert not names & {"print", "exit", "stdout", "stderr"}


def test_checking_a_program_loads_no_more_than_it_needs():
    command = [sys.executable, "-X", "importtime", "-m", "lang", "check", "examples/binary_methods.tl"]
    loaded = subprocess.run(command, cwd=ROOT, env=ENVIRONMENT, capture_output=True, text=True).stderr
    assert "subtyping.engine" in loaded
    assert not [
        name
        for name in ("subtyping.paper", "subtyping.proofs", "prompt_toolkit", "pygls", "pygments")
        if name in loaded
    ]
