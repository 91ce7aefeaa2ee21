"""Imports run one way, and the libraries keep to themselves."""

import ast
import subprocess
import sys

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


def test_the_proof_checker_shares_only_the_type_syntax():
    own = ["verifier", "nameless", "derivation"]
    shared = {"attrs", "subtyping.errors", "subtyping.trampoline", "subtyping.syntax", "subtyping.syntax.types"}
    assert imports_of(*[f"subtyping/proofs/{name}.py" for name in own]) <= shared | {
        f"subtyping.proofs.{n}" for n in own
    }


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
        "lang/display/*.py",
    )
    names = {node.id for node in nodes if isinstance(node, ast.Name)} | {
        n.attr for n in nodes if isinstance(n, ast.Attribute)
    }
    assert not names & {"print", "exit", "stdout", "stderr"}


def test_checking_a_program_loads_no_more_than_it_needs():
    command = [sys.executable, "-X", "importtime", "-m", "lang", "check", "examples/binary_methods.tl"]
    loaded = subprocess.run(command, cwd=ROOT, env=ENVIRONMENT, capture_output=True, text=True).stderr
    assert "subtyping.engine" in loaded
    assert not [name for name in ("subtyping.paper", "subtyping.proofs", "prompt_toolkit") if name in loaded]
