"""The REPL through a pipe, and through a real terminal."""

import time

import pexpect
import pyte
import pytest

from tests.support.programs import ENVIRONMENT, TOYLANG, toylang

PATIENCE_SECONDS = 60


def piped(text, **options):
    done = toylang(input=text, **options)
    assert done.returncode == 0 and "Traceback" not in done.stderr
    return done


def test_piped_input_has_no_prompts():
    done = piped(
        '1 + 1\nadd = lambda a:Nat.\n\n  lambda b:Nat. (unit;\n a + b);\nadd 1 2 // sum\n:type add 1\n"a;"\nx = 5'
    )
    assert done.stdout == '2 : Nat\nadd : Nat -> Nat -> Nat\n3 : Nat\nNat -> Nat\n"a;" : String\nx : Nat\n'
    assert done.stderr == ""


def test_an_open_bracket_or_comment_waits_for_the_next_line():
    done = piped("(1 +\n2);\n3 /* a\nb */ + 4;\n1 + ) /* c\nd */;\n")
    assert done.stdout == "3 : Nat\n7 : Nat\n"
    assert done.stderr.count("error[") == 1


def test_errors_leave_bindings_intact():
    done = piped("x = 1;\nx = oops;\nx = error;\n1 + )\n:nonsense\n:sub Nat\nx\n:quit\n2\n")
    assert done.stdout == "x : Nat\n1 : Nat\n"
    assert [done.stderr.count(phrase) for phrase in ("error[", "is not a command")] == [4, 1]


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        (":sub Nat <: Int", "yes: Nat <: Int"),
        (":eq Nat == Int", "no: Nat is not equal to Int"),
        (":why Int -> Nat <: Nat -> Int", "function: argument 2"),
        (":why Nat -> Nat <: Int -> Nat", "the direction flips"),
        (":rule top\n:sub All X. X <: All X<:Nat. X\n:rule", "yes: All X. X <: All X<:Nat. X\nthe rule is top"),
        ("X <: Nat; P A = {A, X}; x : P X;\n:env", "X <: Nat\nP A = {A, X}\nx : P X"),
        ("class Box [A] { }\n:env", "Box A, an object type"),
        ("x = 1;\n:reset\n:env", "nothing is declared"),
        ("class A { method b: B = new B {}; }\nand B { }\n(new A {})#b", "object {} : B"),
        ("class C { method m: Nat = 1; }\n:encode C", "cTable = cClass [ExactC];"),
        ("class C { method m: Nat = 1; }\n:encode lambda c:C. c#m", "lambda c:C. let {X, o} = c in o.mt.m o;"),
        (":load examples/binary_methods.tl\n:t smaller", "\nAll X<:Comparable X. X -> X -> X"),
        (":help", ":reload"),
    ],
)
def test_commands(text, phrase):
    assert phrase in piped(text).stdout


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("X <: Nat and Y;", ["declared the type variable X <: Nat", "declared the type variable Y"]),
        ("1; P A = {A}; 2;", ["1 : Nat", "declared P A = {A}", "2 : Nat"]),
        ("type L = {M} and M = {L};", ["declared L = {M}", "declared M = {L}"]),
        ("class Box [A] { }", ["declared Box A, an object type"]),
        ("A = Oops;", []),
        ("{X, x} = {*Nat, 1} as {Some Y<:Nat, Y};", ["declared the type variable X <: Nat", "x : X"]),
        (
            "A = Nat;\nA = Int;",
            [
                "declared A = Nat",
                "declared A = Int",
                "  note: this hides the earlier `A`; what was declared with that one keeps it",
            ],
        ),
        (
            "Int <: Nat;",
            [
                "declared the type variable Int <: Nat",
                "  note: this hides the predefined `Int`; what was declared with that one keeps it",
                "  help: to ask and not declare, write `:sub Int <: Nat`",
            ],
        ),
    ],
)
def test_a_type_declaration_says_what_it_declared_and_hid(text, said):
    assert piped(text).stdout.splitlines() == said


def test_an_opening_that_fails_hides_neither_name():
    done = piped("X = Nat; x = 1;\n{X, x} = error as {Some Y, Y};\nsucc (x as X)")
    assert done.stdout == "declared X = Nat\nx : Nat\n2 : Nat\n"
    assert done.stderr.count("error[") == 1


class Terminal:
    def __init__(self, folder, *arguments, env=()):
        environment = {
            **ENVIRONMENT,
            "TERM": "xterm",
            "XDG_STATE_HOME": str(folder),
            "PROMPT_TOOLKIT_NO_CPR": "1",
            "NO_COLOR": "",
            **dict(env),
        }
        self.screen = pyte.Screen(60, 100)
        self.stream = pyte.ByteStream(self.screen)
        self.process = pexpect.spawn(
            TOYLANG[0], [*TOYLANG[1:], *arguments], cwd=folder, env=environment, dimensions=(100, 60)
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.close(force=True)

    @property
    def text(self):
        return "\n".join(line.rstrip() for line in self.screen.display).rstrip()

    def wait(self, condition):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition(self.text):
            assert time.monotonic() < deadline, self.text
            try:
                self.stream.feed(self.process.read_nonblocking(10_000, timeout=0.1))
            except pexpect.TIMEOUT:
                continue

    def type(self, keys, ending):
        """Press the keys, and wait until the screen ends with this text."""
        self.process.send(keys)
        self.wait(lambda text: text.endswith(ending))

    def colours(self):
        return {character.fg for line in self.screen.buffer.values() for character in line.values()} - {"default"}


def test_editing_completion_and_history(tmp_path):
    with Terminal(tmp_path) as terminal:
        terminal.type("", "toy>")
        terminal.type("increment = lambda n:Nat.\r", "...")
        terminal.type("n + 1;\r", "increment : Nat -> Nat\ntoy>")
        terminal.type("incr\t", "toy> increment")
        terminal.type(" 41\r", "42 : Nat\ntoy>")
        terminal.type(":rel\t", "toy> :reload")
        assert len(terminal.colours()) >= 3
        terminal.type("\x03", ":reload\ntoy>")
        terminal.process.sendeof()
        terminal.process.expect(pexpect.EOF, timeout=PATIENCE_SECONDS)
        assert terminal.process.wait() == 0
    with Terminal(tmp_path) as terminal:
        terminal.type("", "toy>")
        terminal.type("\x1b[A", "toy> increment 41")


def test_a_history_that_cannot_be_written_is_kept_in_memory(tmp_path):
    with Terminal(tmp_path) as terminal:
        terminal.type("", "toy>")
        terminal.type("1\r", "1 : Nat\ntoy>")
        (tmp_path / "toylang/history").unlink()
        (tmp_path / "toylang/history").mkdir()
        terminal.type("2\r", "toy> 1\n1 : Nat\ntoy> 2\n2 : Nat\ntoy>")
        terminal.type("\x1b[A", "2 : Nat\ntoy> 2")


def test_history_never_goes_to_the_working_directory(tmp_path):
    with Terminal(tmp_path, env={"XDG_STATE_HOME": "state", "HOME": "home"}) as terminal:
        terminal.type("", "toy>")
        terminal.type("1\r", "1 : Nat\ntoy>")
    assert not list(tmp_path.iterdir())


def test_ctrl_c_stops_an_endless_loop_and_loses_nothing(tmp_path):
    with Terminal(tmp_path) as terminal:
        terminal.type("", "toy>")
        terminal.type("x = 7;\r", "x : Nat\ntoy>")
        terminal.type("x = letrec f:Nat -> Nat = lambda n. f n in (print 5; f 0);\r", "\n5")
        terminal.type("\x03", "interrupted\ntoy>")
        terminal.type("x\r", "7 : Nat\ntoy>")


def test_reload_reads_the_file_again(tmp_path):
    (tmp_path / "my file.tl").write_text("x = 1;")
    with Terminal(tmp_path, "repl", "my file.tl") as terminal:
        terminal.type("", "x : Nat\ntoy>")
        (tmp_path / "my file.tl").write_text("x = true;")
        terminal.type(":reload\r", "x : Bool\ntoy>")


@pytest.mark.parametrize("no_color", ["", "1"])
def test_colour_and_width(tmp_path, no_color):
    with Terminal(tmp_path, env={"NO_COLOR": no_color}) as terminal:
        terminal.type("", "toy>")
        terminal.type("succ true\r", "found:    Bool\n\ntoy>")
        assert bool(terminal.colours()) != bool(no_color)
        terminal.type(
            'let s = "a string that is rather long" in {s, s}\r',
            '  "a string that is rather long"\n} : {String, String}\ntoy>',
        )


def test_a_long_check_shows_progress(tmp_path):
    squaring = "".join(f"D{i + 1} X = D{i} (D{i} X);" for i in range(60))
    (tmp_path / "slow.tl").write_text(f"D0 X = {{X}};{squaring}\n" + "assert D60 Nat <: D60 Int;" * 50)
    with Terminal(tmp_path, "check", "slow.tl") as terminal:
        terminal.wait(lambda text: "checking" in text and "line 2 of slow.tl" in text)
