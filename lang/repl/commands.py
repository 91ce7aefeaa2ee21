"""What the REPL does with each entry."""

import os
import sys
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from checker import commands as c
from checker.internals import did_you_mean, prelude
from lang.display.diagnostics import harmless
from lang.display.encoding import encode, joined
from lang.limits import Limits
from lang.repl.declarations import announcement, description
from lang.repl.entry import terminated
from lang.session import Program, Rejected, Unit
from lang.shell import console
from lang.shell.answers import Wanted, question_in
from lang.shell.files import read_source, session_with_files
from lang.shell.programs import ENCODING_WIDTH, check, show
from lang.shell.questions import ask
from lang.syntax.source import Source
from subtyping import LimitReached, Rule

_NAME = "<repl>"


class Entry(NamedTuple):
    """`:word argument`. In `source`, the word is blanked out, so that columns stay as they were typed."""

    argument: str
    source: Source


class Repl:
    def __init__(self, rule: Rule | None) -> None:
        self.is_finished = False
        self._start_afresh(rule)

    def handle(self, text: str) -> None:
        """Whatever goes wrong is reported, and leaves the earlier bindings as they were."""
        self.guarded(lambda: self._dispatch(text))

    def guarded(self, action: Callable[[], object]) -> None:
        try:
            action()
        except Rejected as rejected:
            console.report(rejected.diagnostics)
        except LimitReached as limit:
            console.complain(f"no answer: {limit}")
        except KeyboardInterrupt:
            console.complain("interrupted")
        sys.stdout.flush()

    def load(self, paths: list[str]) -> None:
        with self.session.imports.naming(paths):
            for path in paths:
                self.guarded(partial(self._load_file, path))

    def _load_file(self, path: str) -> None:
        if path not in self._loaded:
            self._loaded.append(path)
        try:
            source = read_source(path)
        except Rejected:
            if not os.path.exists(path):
                self._loaded.remove(path)
            raise
        self._run_file(source)

    def _start_afresh(self, rule: Rule | None) -> None:
        self.session = session_with_files(rule, Limits(), console.write)
        self._predefined = dict(self.session.checker.scope.types)
        self._units: list[Unit] = []
        self._loaded: list[str] = []

    def _dispatch(self, text: str) -> None:
        if not text.lstrip().startswith(":"):
            self._run(Source(terminated(text), _NAME), self._announce)
            return
        word = text.split()[0]
        end = text.index(word) + len(word)
        matches = [name for name in COMMANDS if name.startswith(word.rstrip(";"))]
        if len(matches) == 1:
            entry = Entry(text[end:].strip(), Source(" " * end + text[end:], _NAME))
            COMMANDS[matches[0]].action(self, entry)
        else:
            hint = did_you_mean(word, COMMANDS) or "help: `:help` lists the commands"
            console.complain(f"`{harmless(word)}` is not a command\n{hint}")

    def _run(self, source: Source, done: Callable[[Unit], object], *, is_file: bool = False) -> None:
        program = self._check_file(source) if is_file else check(self.session, [source])
        if not program.diagnostics:
            self._units += program.units
            self._follow_rule_of(source)
        show(program.diagnostics or self.session.evaluate(program, done))

    def _run_file(self, source: Source) -> None:
        self._run(source, lambda unit: None, is_file=True)

    def _check_file(self, source: Source, *, keep: bool = True) -> Program:
        """A file means what it does to `toylang run`, whichever rule an earlier file brought to the prompt."""
        decider = self.session.decider
        at_prompt = decider.rule
        try:
            decider.rule = self.session.rule_for(source)
            return check(self.session, [source], keep=keep)
        finally:
            decider.rule = at_prompt

    def _follow_rule_of(self, source: Source) -> None:
        decider = self.session.decider
        if (rule := self.session.rule_for(source, decider.rule)) is not decider.rule:
            decider.rule = rule
            console.say(f"the rule is {rule}")

    def _announce(self, unit: Unit) -> None:
        for line in announcement(self.session.checker, unit, self._predefined):
            console.say_fitted(line)

    def _try_out(self, entry: Entry) -> list[Unit]:
        program = check(self.session, [Source(terminated(entry.source.text), _NAME)], keep=False)
        if program.diagnostics:
            raise Rejected(program.diagnostics)
        return program.units

    def _type(self, entry: Entry) -> None:
        results = [unit.result for unit in self._try_out(entry) if unit.result]
        if not results:
            console.complain("`:type` needs a term")
        for result in results:
            console.say_fitted(result.type)

    def _ask(self, entry: Entry, *, certificate: bool = False) -> None:
        ask(self.session, question_in(self.session, entry.source), Wanted(certificate=certificate))

    def _why(self, entry: Entry) -> None:
        self._ask(entry, certificate=True)

    def _encode(self, entry: Entry) -> None:
        width, name = min(console.width_of(sys.stdout), ENCODING_WIDTH), entry.argument.rstrip(";")
        declaring = [index for index, unit in enumerate(self._units) if _declares(unit, name)]
        if not name or declaring:
            texts = encode(self._units, width)
            console.say(joined([texts[declaring[-1]]] if name else texts) or "// nothing has been entered yet")
            return
        if os.path.isfile(_path(entry)):
            program = self._check_file(read_source(_path(entry)), keep=False)
            console.report(program.diagnostics)
            units = [] if program.diagnostics else program.units
        else:
            units = self._try_out(entry)
        console.say(joined(encode([*self._units, *units], width)[len(self._units) :]))

    def _load(self, entry: Entry) -> None:
        if entry.argument in ("", "-"):
            console.complain("`:load` needs a file")
        else:
            self.load([_path(entry)])

    def _reload(self, _: Entry) -> None:
        if not self._loaded:
            console.complain("no file has been loaded")
        with self.session.imports.naming(self._loaded):
            for path in self._loaded:
                self._run_file(read_source(path))

    def _environment(self, _: Entry) -> None:
        checker, lines = self.session.checker, []
        for name, meaning in checker.scope.types.items():
            if meaning is not self._predefined.get(name):
                lines.append([description(checker, name, meaning)])
        terms = checker.scope.terms.items()
        lines += [[name, checker.show(type_)] for name, (core, type_) in terms if core not in prelude.FUNCTIONS]
        for parts in lines or [["// nothing is declared yet"]]:
            console.say_fitted(*parts)

    def _rule(self, entry: Entry) -> None:
        decider = self.session.decider
        if entry.argument in list(Rule):
            decider.rule = self.session.given_rule = Rule(entry.argument)
        elif entry.argument:
            console.complain("the rules are kernel, top and full")
        console.say(f"the rule is {decider.rule}")

    def _reset(self, _: Entry) -> None:
        rule = self.session.decider.rule
        self._start_afresh(self.session.given_rule)
        console.say("every declaration is forgotten")
        if self.session.decider.rule is not rule:
            console.say(f"the rule is {self.session.decider.rule}")

    def _help(self, _: Entry) -> None:
        console.say("A command ends with `;`, and may take several lines. A term on one line needs no `;`.")
        for name, (usage, purpose, _action) in COMMANDS.items():
            console.say(f"  {f'{name} {usage}':22}{purpose}")

    def _quit(self, _: Entry) -> None:
        self.is_finished = True


class Command(NamedTuple):
    usage: str
    description: str
    action: Callable[[Repl, Entry], None]


COMMANDS = {
    ":type": Command("t", "the type of a term, which is not evaluated", Repl._type),
    ":sub": Command("S <: T", "is S a subtype of T?", Repl._ask),
    ":eq": Command("S == T", "are S and T equal?", Repl._ask),
    ":why": Command("S <: T", "the certificate or the counterexample", Repl._why),
    ":encode": Command("[t|C|FILE]", "the core form of a term, class or file, or of all", Repl._encode),
    ":load": Command("FILE", "run a file, and keep what it declares", Repl._load),
    ":reload": Command("", "run the loaded files again", Repl._reload),
    ":env": Command("", "what is declared", Repl._environment),
    ":rule": Command("[NAME]", "show or set the rule: kernel, top or full", Repl._rule),
    ":reset": Command("", "forget every declaration", Repl._reset),
    ":help": Command("", "this list", Repl._help),
    ":quit": Command("", "leave; so does Ctrl-D", Repl._quit),
}


def _path(entry: Entry) -> str:
    text = entry.argument
    is_quoted = len(text) > 1 and text[0] == text[-1] and text[0] in "\"'"
    return os.path.expanduser(text[1:-1] if is_quoted else text)


def _declares(unit: Unit, name: str) -> bool:
    return any(
        isinstance(command, c.Define) and any(d.name == name for d in command.definitions) for command in unit.core
    )
