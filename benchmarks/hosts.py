"""The decider as the engine of a real language: Python's standard library, against mypy, in one process."""

import gc
import random
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from benchmarks import report
from benchmarks.measure import Bench, note
from examples.embedding import stubs  # first, since it says what to do if mypy is missing
from subtyping import Base, Constructor, Decider, Intersection, LimitReached, Type, Union

# isort: split
from mypy import maptype, nodes, subtypes, typeops, types, typestate
from mypy.expandtype import expand_type

COUNT = 12_000
_TRIAL_MODULES = ["collections", "io"]
_ELEMENTS = ["object", "int", "bool", "float", "str", "bytes", "BaseException", "ValueError"]


class Question(NamedTuple):
    kind: str
    theirs: tuple[types.Type, types.Type]
    ours: tuple[Type, Type]


class Table(dict):
    """What `Stubs.supertypes` said of each class."""

    def __call__(self, own: Type) -> list[Type]:
        return self[_class_of(own)]


def _class_of(own: Type) -> Base | Constructor:
    return getattr(own, "constructor", own)


class _Library:
    """Draws pairs of types. No draw depends on a verdict, ours or mypy's."""

    def __init__(self, files: dict[str, nodes.MypyFile], seed: int) -> None:
        self.random, builtins = random.Random(seed), files["builtins"].names
        self.elements = [types.Instance(builtins[name].node, []) for name in _ELEMENTS]
        self.function = types.Instance(builtins["function"].node, [])
        defined = [
            symbol.node
            for name, file in sorted(files.items())
            for key, symbol in sorted(file.names.items())
            if symbol.node and symbol.fullname == f"{name}.{key}" and not name.startswith(("mypy", "_typeshed._"))
        ]
        self.classes = [each for each in defined if isinstance(each, nodes.TypeInfo)]
        self.generics = [each for each in self.classes if each.defn.type_vars]
        self.protocols = [each for each in self.classes if each.is_protocol]
        self.having, self.methods, self.annotations = defaultdict(list), defaultdict(list), defaultdict(list)
        for info in self.classes:
            for name, symbol in sorted(info.names.items()):
                self.having[name].append(info)
                if isinstance(symbol.node, nodes.FuncDef | nodes.OverloadedFuncDef) and self._is_method(symbol.node):
                    self.methods[name].append(symbol.node)
        self.all_methods = [each for group in self.methods.values() if len(group) > 1 for each in group]
        functions = [each for each in defined if isinstance(each, nodes.FuncDef)]
        for each in [*functions, *(each for group in self.methods.values() for each in group)]:
            if isinstance(each.type, types.CallableType):
                written = [*each.type.arg_types[bool(each.info) :], each.type.ret_type]
                module = (each.info or each).fullname.split(".")[0]
                self.annotations[module] += [one for one in written if not self._has_variables(one)]
        self.all_annotations = [(group, each) for group in self.annotations.values() for each in group]

    @staticmethod
    def _is_method(node: nodes.FuncBase) -> bool:
        return isinstance(node.type, types.FunctionLike) and not (node.is_static or node.is_property)

    @staticmethod
    def _has_variables(type_: types.Type) -> bool:
        return bool(typeops.get_all_type_vars(type_)) or isinstance(type_, types.UnpackType)

    def element(self) -> types.Type:
        chance = self.random.random()
        if chance < 0.1:
            return types.UnionType([self.random.choice(self.elements), types.NoneType()])
        return self.random.choice(self.elements) if chance < 0.9 else self.instance(self.random.choice(self.generics))

    def instance(self, info: nodes.TypeInfo, element: types.Type | None = None) -> types.Type:
        """As an annotation would give it, at arguments that its variables allow."""
        arguments = []
        for variable in info.defn.type_vars:
            if not isinstance(variable, types.TypeVarType):
                arguments.append(types.AnyType(types.TypeOfAny.explicit))
            elif variable.values:
                arguments.append(self.random.choice(variable.values))
            else:
                is_free = variable.upper_bound == self.elements[0]
                arguments.append((element or self.element()) if is_free else variable.upper_bound)
        if info.special_alias and not info.has_type_var_tuple_type:  # a named tuple or a typed dictionary
            return types.get_proper_type(types.TypeAliasType(info.special_alias, arguments))
        return types.Instance(info, arguments)

    def any_class(self) -> types.Type:
        return self.instance(self.random.choice(self.classes))

    def ancestors(self) -> tuple[types.Type, types.Type]:
        info = self.random.choice(self.classes)
        sub, above = self.instance(info), self.random.choice(info.mro[1:-1] or info.mro[-1:])
        is_plain = isinstance(sub, types.Instance)
        pair = sub, maptype.map_instance_to_supertype(sub, above) if is_plain else self.instance(above)
        return pair if self.random.random() < 0.85 else pair[::-1]

    def strangers(self) -> tuple[types.Type, types.Type]:
        return self.any_class(), self.any_class()

    def generic(self) -> tuple[types.Type, types.Type]:
        info = self.random.choice(self.generics)
        above = self.random.choice([each for each in info.mro if each.defn.type_vars])
        shared = self.element() if self.random.random() < 0.25 else None
        return self.instance(info, shared), self.instance(above, shared)

    def unions(self) -> tuple[types.Type, types.Type]:
        subs, sups = zip(*(self.ancestors() for _ in range(self.random.randint(1, 3))), strict=True)
        sides = [[*subs], [*sups, *(self.any_class() for _ in range(self.random.randint(0, 2)))]]
        for side in sides:
            side += [types.NoneType()] * (self.random.random() < 0.5)
            self.random.shuffle(side)
        return types.UnionType.make_union(sides[0]), types.UnionType.make_union(sides[1])

    def protocol(self) -> tuple[types.Type, types.Type]:
        """Three times in four, the class has a member of the protocol."""
        protocol = self.random.choice(self.protocols)
        near = protocol.protocol_members and self.random.random() < 0.75
        info = self.random.choice(self.having[self.random.choice(protocol.protocol_members)] if near else self.classes)
        shared = self.element() if self.random.random() < 0.5 else None
        return self.instance(info, shared), self.instance(protocol, shared)

    def callables(self) -> tuple[types.Type, types.Type]:
        """Two bound methods of one name, from different classes."""
        pair, element = self.random.sample(self.methods[self.random.choice(self.all_methods).name], 2), self.element()
        bound = []
        for method in pair:
            own = self.instance(method.info, element)
            arguments = getattr(own, "args", None) or [element] * len(method.info.defn.type_vars)
            variables = zip(method.info.defn.type_vars, arguments, strict=False)
            known = {each.id: argument for each, argument in variables if isinstance(each, types.TypeVarType)}
            bound.append(expand_type(typeops.bind_self(method.type, own, method.is_class), known))
        return bound[0], bound[1]

    def written(self) -> tuple[types.Type, types.Type]:
        """Two annotations of parameters or results, from one module."""
        group, sub = self.random.choice(self.all_annotations)
        return sub, self.random.choice(group)

    def draw(self, count: int) -> Iterator[tuple[str, tuple[types.Type, types.Type]]]:
        """No question comes twice, and none compares a type with itself."""
        kinds = {
            "a class and an ancestor, either way round": self.ancestors,
            "any two classes": self.strangers,
            "generic classes at various arguments": self.generic,
            "unions and optionals": self.unions,
            "a class and a protocol": self.protocol,
            "two methods of one name": self.callables,
            "two annotations from one module": self.written,
        }
        seen = set()
        for index in range(count):
            kind, draw = list(kinds.items())[index % len(kinds)]
            while True:
                pair = draw()
                texts = tuple(str(types.get_proper_type(each)) for each in pair)
                if texts not in seen and texts[0] != texts[1]:
                    break
            seen.add(texts)
            yield kind, pair


def questions(count: int = COUNT, modules: list[str] | None = None, seed: int = 0) -> tuple[list[Question], Table]:
    """To profile: `Decider(supertypes=table).is_subtype(*question.ours)`, which then runs none of the host's code."""
    modules = modules or sorted(name for name in sys.stdlib_module_names if not name.startswith("_"))
    thresholds = gc.get_threshold()
    files = stubs.read("".join(f"import {name}  # type: ignore\n" for name in modules))
    gc.set_threshold(*thresholds)  # mypy changes them
    host, table = stubs.Stubs(files), Table()
    drawn = [Question(kind, pair, tuple(map(host.translate, pair))) for kind, pair in _Library(files, seed).draw(count)]
    our_verdicts(Decider(supertypes=lambda own: table.setdefault(_class_of(own), host.supertypes(own))), drawn)
    gc.collect()
    gc.freeze()  # or each full collection would walk all of mypy's trees
    return drawn, table


def our_verdicts(decider: Decider, drawn: list[Question]) -> list[bool | None]:
    verdicts = []
    for question in drawn:
        try:
            verdicts.append(decider.is_subtype(*question.ours))
        except LimitReached:
            verdicts.append(None)
    return verdicts


def their_verdicts(drawn: list[Question]) -> list[bool]:
    return [subtypes.is_subtype(*question.theirs) for question in drawn]


def cause(question: Question, ours: bool | None) -> str:
    """A guess from the form of the question."""
    sub, sup = map(types.get_proper_type, question.theirs)
    subs, sups = ([types.get_proper_type(each) for each in types.flatten_nested_unions([one])] for one in (sub, sup))
    own, wanted = ([each.type for each in side if isinstance(each, types.Instance)] for side in (subs, sups))
    if ours is None:
        return "a limit was reached"
    if not ours:
        if any(info.is_protocol for info in own) and any(info.fullname == "abc.ABC" for info in wanted):
            return "a protocol inherits from `ABC`, and a class that has its members need not"
        lookups = [info.get(name) for info in own for name in ("__getattr__", "__getattribute__")]
        if any(info.is_protocol for info in wanted) and any(
            each and "builtins" not in each.fullname for each in lookups
        ):
            return "`__getattr__` or `__getattribute__` stands for every member, which stubs.py does not state"
        if any(each.arg_kinds[-1:] == [nodes.ARG_STAR] for each in _signatures(sup, wanted)):
            return "mypy lets `*args: Any` stand for any positional parameters"
        return "other"
    if any(isinstance(each, types.TupleType) and each.partial_fallback.args for each in subs):
        return "a generic named tuple is read as inheriting from `tuple[Any, ...]`"
    if any(info.is_metaclass() for info in own):
        return "a metaclass is asked to be a callback protocol"
    if any(each.variables for side in (sub, sup) for each in _signatures(side, wanted)):
        return "stubs.py gives a generic function `DYNAMIC` for its variables"
    return "other"


def _signatures(type_: types.Type, wanted: list[nodes.TypeInfo]) -> Iterator[types.CallableType]:
    """Those of a function, or of the methods of a class that the protocols ask for."""
    found = [type_]
    if isinstance(type_, types.Instance):
        found = [each.type for info in wanted for each in map(type_.type.get, info.protocol_members) if each]
    for each in map(types.get_proper_type, found):
        yield from each.items if isinstance(each, types.FunctionLike) else ()


def _seconds(work: Callable[..., object], *arguments: object) -> float:
    gc.collect()
    began = time.process_time()
    work(*arguments)
    return time.process_time() - began


def _speed(drawn: list[Question], table: Table, repeats: int) -> list[report.Row]:
    turns = []
    for _ in range(repeats):
        decider = Decider(supertypes=table)
        typestate.type_state.reset_all_subtype_caches()
        ours = [_seconds(our_verdicts, decider, drawn) for _ in range(2)]
        turns.append([*ours, *(_seconds(their_verdicts, drawn) for _ in range(2))])
    first, again, their_first, their_again = map(min, zip(*turns, strict=True))
    return [
        report.at_most(what, most, ours / theirs, f"({ours:.3f} s, {theirs:.3f} s)")
        for what, most, ours, theirs in [
            ("the questions, from a new decider, against mypy with empty caches", 3, first, their_first),
            ("the same questions again, against mypy's second time", 1, again, their_again),
        ]
    ]


def wide_unions(n: int) -> tuple[Type, Type, Table]:
    """Each class on the left has its parent somewhere on the right."""
    table = Table({Base(f"C{i}"): [Base(f"P{i}")] for i in range(n)})
    sub, parents = Union(table), [parent for [parent] in table.values()]
    random.Random(0).shuffle(parents)
    table.update(dict.fromkeys(parents, ()))
    return sub, Union(parents), table


def intersected_unions(n: int) -> tuple[Type, Type, Table]:
    """The left has 2^n cases. The right has each of its unions, widened, in the other order."""
    pairs = [(Base(f"A{i}"), Base(f"B{i}")) for i in range(n)]
    other = Base("Other")
    table = Table(dict.fromkeys([other, *(each for pair in pairs for each in pair)], ()))
    return Intersection(map(Union, pairs)), Intersection(Union([b, other, a]) for a, b in reversed(pairs)), table


def _growth(what: str, family: Callable[[int], tuple[Type, Type, Table]], n: int, repeats: int) -> report.Row:
    def ask(sub: Type, sup: Type, table: Table) -> None:
        if not Decider(supertypes=table).is_subtype(sub, sup):
            raise SystemExit(f"wrong verdict on {what}")

    what = what.format(f"{10 * n:,}") + f", against {n:,}"
    try:
        turns = [[_seconds(ask, *family(size)) for size in (n, 10 * n)] for _ in range(repeats)]
    except LimitReached:
        return report.at_most(what, report.MOST_GROWTH, float("nan"), "(a limit was reached)")
    small, large = map(min, zip(*turns, strict=True))
    return report.at_most(what, report.MOST_GROWTH, large / small, f"({large * 1e3:.1f} ms, {small * 1e3:.1f} ms)", 1)


def tables(bench: Bench) -> dict[str, str]:
    note("reading the standard library")
    drawn, table = questions(bench.size(COUNT), _TRIAL_MODULES if bench.is_trial else None)
    ours, theirs = our_verdicts(Decider(supertypes=table), drawn), their_verdicts(drawn)
    differing = [(each, one) for each, one, other in zip(drawn, ours, theirs, strict=True) if one != other]
    agreed, repeats = len(drawn) - len(differing), 1 if bench.is_trial else bench.rounds
    note("timing")
    rows = [
        (
            f"agreement with mypy on {len(drawn):,} questions, {sum(theirs) / len(drawn):.0%} of them true",
            "≥ 99%",
            f"{agreed / len(drawn):.2%} ({agreed:,})",
            report.met(agreed >= 0.99 * len(drawn)),
        ),
        *_speed(drawn, table, repeats),
        _growth("a union of {} classes below another", wide_unions, bench.size(2000), repeats),
        _growth("{} unions intersected, with no split needed", intersected_unions, bench.size(20), repeats),
    ]
    asked, wrong = Counter(each.kind for each in drawn), Counter(each.kind for each, _ in differing)
    true = Counter(each.kind for each, verdict in zip(drawn, theirs, strict=True) if verdict)
    kinds = [(kind, f"{count:,}", f"{true[kind] / count:.0%}", str(wrong[kind])) for kind, count in asked.items()]
    words = {True: "yes", False: "no", None: "unknown"}
    causes = Counter((cause(each, verdict), words[verdict]) for each, verdict in differing)
    return {
        "hosts": report.targets(rows, repeats),
        "host questions": report.table(["questions", "asked", "true for mypy", "disagreements"], kinds),
        "host causes": report.table(["cause", "we say", "questions"], [(*k, str(n)) for k, n in causes.most_common()]),
    }
