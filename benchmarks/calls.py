"""Generated F-bounded calls, put to toylang and to tsc with and without their type arguments."""

import itertools
import random
import re
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.checkers import Peer
from benchmarks.measure import TIMEOUT_SECONDS
from benchmarks.planted import Call, planted
from lang import Interpreter
from subtyping import BOT, TOP, Fun, Rec, Record, Type, Var, Variant

_BASES = {"Nat": "0 | 1", "Int": "number", "Bool": "boolean"}


class Verdicts(NamedTuple):
    """The numbers of the calls that are accepted."""

    written: set[int]
    erased: set[int]


def calls(count: int) -> list[Call]:
    return list(itertools.islice(filter(Call.is_f_bounded, map(_call, itertools.count())), count))


def _call(seed: int) -> Call:
    rng = random.Random(seed)

    def some_type(size: int, scope: Sequence[str]) -> Type:
        if size <= 1:
            return Var(rng.choice(scope if rng.random() < 0.7 else list(_BASES)))
        kind = rng.choice([Fun, Record, Record, Variant])
        if kind is Fun:
            return Fun(some_type(size // 2, scope), some_type(size // 2, scope))
        labels = rng.sample("abc", rng.randint(1, 3))
        return kind({label: some_type((size - 1) // len(labels), scope) for label in labels})

    return planted(rng, some_type)


def ask_toylang(questions: Sequence[Call]) -> Verdicts:
    def accepted(programs: list[str]) -> set[int]:
        return {number for number, text in enumerate(programs) if Interpreter().check(text).ok}

    return Verdicts(
        accepted([call.program(len(call.unknowns)) for call in questions]),
        accepted([call.program(0) for call in questions]),
    )


def ask_tsc(tsc: Peer, questions: Sequence[Call], folder: Path) -> Verdicts:
    def accepted(written: bool) -> set[int]:
        lines = [typescript(number, call, written) for number, call in enumerate(questions)]
        (folder / tsc.file).write_text("\n".join(lines), encoding="utf-8")
        command = [str(tsc.program), *tsc.options, "--pretty", "false", tsc.file]
        run = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=TIMEOUT_SECONDS, check=False)
        errors = re.findall(rf"(?m)^{tsc.file}\((\d+),\d+\): error TS(\d+)", run.stdout)
        # After a syntax error, which has a code below 2000, tsc checks no types.
        if run.stderr or bool(run.returncode) != bool(errors) or any(int(code) < 2000 for _, code in errors):
            raise SystemExit(f"tsc did not judge the calls:\n{run.stderr or run.stdout[:2000]}")
        return set(range(len(lines))) - {int(line) - 1 for line, _ in errors}

    return Verdicts(accepted(written=True), accepted(written=False))


def typescript(number: int, call: Call, written: bool) -> str:
    """One line. The function takes all its arguments at once, so that tsc too sees the whole call."""
    aliases: dict[Type, str] = {}
    declarations: list[str] = []

    def text(type_: Type, names: dict[str, str]) -> str:
        match type_:
            case Var(name):
                return names.get(name, name)
            case Fun(argument, result):
                return f"((x: {text(argument, names)}) => {text(result, names)})"
            case Record(fields):
                return "{" + "; ".join(f"readonly {x}: {text(part, names)}" for x, part in fields.items()) + "}"
            case Variant(cases):
                tagged = (f'{{readonly tag: "{x}"; readonly value: {text(part, names)}}}' for x, part in cases.items())
                return f"({' | '.join(tagged)})"
            case Rec():  # only witnesses are recursive, and they are closed
                if type_ not in aliases:
                    alias = aliases[type_] = f"R{len(aliases)}"
                    declarations.append(f"type {alias} = {text(type_.body, {**names, type_.name: alias})};")
                return aliases[type_]
        return {TOP: "unknown", BOT: "never"}[type_]

    def listed(start: str, types: Sequence[Type]) -> str:
        return ", ".join(f"{start}{i}: {text(type_, _BASES)}" for i, type_ in enumerate(types))

    unknowns = ", ".join(f"{name} extends {text(bound, _BASES)}" for name, bound in call.unknowns.items())
    function = f"<{unknowns}>({listed('x', call.parameters)}) => {text(call.result, _BASES)}"
    witnesses = f"<{', '.join(text(witness, _BASES) for witness in call.witnesses.values())}>" * written
    arguments = ", ".join(f"a{i}" for i in range(len(call.arguments)))
    expected = "" if call.expected == TOP else f": {text(call.expected, _BASES)}"
    body = f"function call(f: {function}, {listed('a', call.arguments)}){expected}"
    return f"namespace Call{number} {{ {' '.join(declarations)} {body} {{ return f{witnesses}({arguments}); }} }}"
