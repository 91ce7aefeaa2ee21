"""`encode` gives one program that checks and prints the same, or says that there is none."""

import pytest

from tests.support.programs import toylang

TOP = "// rule: top\n"
NEEDS_TOP = "assert All X. X <: All X<:Nat. X;"
NEEDS_KERNEL = "assert not All X. X <: All X<:Nat. X;"
# Under the Kernel rule, the two branches have only `Top` in common.
JOIN = "if true then (lambda X. 1) else (lambda X<:Nat. 1);"


def encoded(folder, lib, main, *arguments):
    (folder / "lib.tl").write_text(lib)
    (folder / "main.tl").write_text(main)
    return toylang("encode", *arguments, "main.tl", cwd=folder)


@pytest.mark.parametrize(
    ("lib", "main", "arguments", "heading", "printed"),
    [
        ('print "a"; 5; (print "b"; {1, 2}); lambda x:Nat. x;', 'import "lib.tl"; 7;', [], "", "a\nb\n7 : Nat\n"),
        ("5;", 'import "lib.tl"; 7;', ["lib.tl"], "", "5 : Nat\n7 : Nat\n"),
        (TOP + NEEDS_TOP, 'import "lib.tl"; 7;', [], TOP, "7 : Nat\n"),
        (TOP + NEEDS_TOP, "7;", ["lib.tl"], TOP, "7 : Nat\n"),
        (NEEDS_KERNEL, TOP + 'import "lib.tl"; 7;', [], "", "7 : Nat\n"),
        ("5;", f'{TOP}import "lib.tl"; {NEEDS_TOP}', [], TOP, ""),
        (NEEDS_TOP, '// rule: kernel\nimport "lib.tl";', ["--rule", "top"], TOP, ""),
    ],
)
def test_it_prints_the_same(tmp_path, lib, main, arguments, heading, printed):
    done = encoded(tmp_path, lib, main, *arguments)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith(heading) and ("// rule" in done.stdout) == bool(heading)
    assert toylang("run", *arguments, "main.tl", cwd=tmp_path).stdout == printed
    again = toylang("run", "-", input=done.stdout)
    assert (again.returncode, again.stdout) == (0, printed)


@pytest.mark.parametrize(
    ("main", "reason"), [(NEEDS_KERNEL, "this assertion is false"), (JOIN, "its type becomes `All X<:Nat. Nat`")]
)
def test_it_fails_where_no_rule_will_do(tmp_path, main, reason):
    done = encoded(tmp_path, TOP + NEEDS_TOP, f'import "lib.tl";\n{main}')
    assert (done.returncode, done.stdout) == (1, "")
    assert "error[no-encoding]" in done.stderr
    assert "under the kernel rule, at lib.tl:2, this assertion is false" in done.stderr
    assert f"under the top rule, at main.tl:2, {reason}" in done.stderr
