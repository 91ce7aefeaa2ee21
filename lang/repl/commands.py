"""What the REPL does with each entry."""

import os
import sys
from collections.abc import Callable
from typing import NamedTuple

from checker import Diagnostic
from checker.internals import FUNCTIONS, Define, did_you_mean
from lang.display.diagnostics import harmless
from lang.display.encoding import encode, joined
from lang.limits import Limits
from lang.repl.entry import terminated
from lang.session import Rejected, Session, Unit
from lang.shell import console
from lang.shell.files import read_source
from lang.shell.programs import ENCODING_WIDTH, check, show
from lang.shell.questions import Question, Wanted, ask
from lang.syntax.parser import parse_question
from lang.syntax.source import Source
from subtyping import TOP, LimitReached, Rule, Var
from subtyping.internals import Named, stem

_NAME = "<repl>"


class Entry(NamedTuple):
    """`:word argument`. In `source`, the word is blanked out, so that columns stay as they were typed."""

    argument: str
    source: Source


class Repl:
    def __init__(self, rule: Rule) -> None:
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

    def load(self, path: str) -> None:
        if path not in self._loaded:
            self._loaded.append(path)
        try:
            source = read_source(path)
        except Rejected:
            if not os.path.exists(path):
                self._loaded.remove(path)
            raise
        self._run(source)

    def _start_afresh(self, rule: Rule) -> None:
        self.session = Session(rule, Limits(), console.write)
        self._predefined = dict(self.session.checker.scope.types)
        self._units: list[Unit] = []
        self._loaded: list[str] = []

    def _dispatch(self, text: str) -> None:
        if not text.lstrip().startswith(":"):
            self._run(Source(terminated(text), _NAME))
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

    def _run(self, source: Source) -> None:
        program = check(self.session, [source])
        if not program.diagnostics:
            self._units += program.units
        show(program.diagnostics or self.session.evaluate(program))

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

    def _ask(self, entry: Entry, *, proof: bool = False) -> None:
        source = Source(entry.source.text.rstrip("; \t\n"), _NAME)
        parsed = parse_question(source)
        if isinstance(parsed, Diagnostic):
            raise Rejected.at(source, parsed)
        sub, sup = (self.session.resolve(side, source, opaque_names=True) for side in (parsed.sub, parsed.sup))
        can_prove = parsed.equal or self.session.decider.rule is Rule.KERNEL
        status = ask(self.session, Question(sub, sup, parsed.equal), Wanted(proof=proof and can_prove))
        if proof and not can_prove and status is console.Status.FINE:
            console.say("  note: derivations are for the Kernel rule only")

    def _why(self, entry: Entry) -> None:
        self._ask(entry, proof=True)

    def _encode(self, entry: Entry) -> None:
        width, name = min(console.width_of(sys.stdout), ENCODING_WIDTH), entry.argument.rstrip(";")
        declaring = [index for index, unit in enumerate(self._units) if _declares(unit, name)]
        if not name or declaring:
            texts = encode(self._units, width)
            console.say(joined([texts[declaring[-1]]] if name else texts) or "// nothing has been entered yet")
            return
        if os.path.isfile(_path(entry)):
            program = check(self.session, [read_source(_path(entry))], keep=False)
            console.report(program.diagnostics)
            units = [] if program.diagnostics else program.units
        else:
            units = self._try_out(entry)
        console.say(joined(encode([*self._units, *units], width)[len(self._units) :]))

    def _load(self, entry: Entry) -> None:
        if entry.argument in ("", "-"):
            console.complain("`:load` needs a file")
        else:
            self.load(_path(entry))

    def _reload(self, _: Entry) -> None:
        if not self._loaded:
            console.complain("no file has been loaded")
        for path in self._loaded:
            self._run(read_source(path))

    def _environment(self, _: Entry) -> None:
        checker, lines = self.session.checker, []
        for name, meaning in checker.scope.types.items():
            if meaning is self._predefined.get(name):
                continue
            if isinstance(meaning, Var):
                bound = checker.decider.bounds.get(meaning.name, TOP)
                lines.append([name if bound == TOP else f"{name} <: {checker.show(bound)}"])
            else:
                lines.append([self._abbreviation(name, meaning)])
        terms = checker.scope.terms.items()
        lines += [[name, checker.show(type_)] for name, (core, type_) in terms if core not in FUNCTIONS]
        for parts in lines or [["// nothing is declared yet"]]:
            console.say_fitted(*parts)

    def _abbreviation(self, name: str, meaning: object) -> str:
        checker = self.session.checker
        spellings = checker.scope.spellings.items()
        own = (d for d, spelling in spellings if not spelling.role and list(spelling.names) == [(name, meaning)])
        definition = meaning.definition if isinstance(meaning, Named) else next(own, None)
        if definition is None:
            return f"{name}, an operator"
        head = " ".join([name, *map(stem, definition.parameters)])
        if any(spelling.object_type is definition for _, spelling in spellings):
            return f"{head}, an object type"
        with checker.scope:
            for parameter in definition.parameters:
                checker.scope.bind_type(stem(parameter), Var(parameter))
            return f"{head} = {checker.show(definition.body)}"

    def _rule(self, entry: Entry) -> None:
        decider = self.session.decider
        if entry.argument in list(Rule):
            decider.rule = Rule(entry.argument)
        elif entry.argument:
            console.complain("the rules are kernel, top and full")
        console.say(f"the rule is {decider.rule}")

    def _reset(self, _: Entry) -> None:
        self._start_afresh(self.session.decider.rule)
        console.say("every declaration is forgotten")

    def _help(self, _: Entry) -> None:
        console.say("A command ends with `;`, and may take several lines. A term on one line needs no `;`.")
        for name, (usage, description, _action) in COMMANDS.items():
            console.say(f"  {f'{name} {usage}':22}{description}")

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
    ":why": Command("S <: T", "the derivation or the counterexample", Repl._why),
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
        isinstance(command, Define) and any(d.name == name for d in command.definitions) for command in unit.core
    )
