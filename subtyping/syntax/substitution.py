"""Substitution, and the unfolding of recursive types and abbreviations."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from subtyping.errors import IllFormed, LimitReached, NotContractive
from subtyping.syntax.names import primed, stem, union_all
from subtyping.syntax.types import Application, Applied, Binder, Bot, Named, Operator, Rec, Top, Type, Var
from subtyping.trampoline import Recursion, run

# A few operators can stand for a tower of exponentials, and ill-kinded ones for no end at all.
MAX_APPLICATIONS = 100_000
_FOLDED = (Rec, Named)


def substitute(type_: Type, replacements: Mapping[str, Type]) -> Type:
    """Replace free variables, capturing none. Only the parts that mention them are copied."""
    if len(type_.free) < len(replacements):
        replacements = {name: replacements[name] for name in type_.free if name in replacements}
    if not _mentions_any(type_, replacements):
        return type_
    if isinstance(type_, Var):
        return replacements[type_.name]
    if type(type_) is Applied and all(type(each) is Var or not each.free for each in type_.arguments):  # most ancestors
        return type_.with_parts([replacements.get(x.name, x) if type(x) is Var else x for x in type_.arguments])
    return run(_Substitution(replacements, count()).copy(type_))


def apply(operator: Type, arguments: Sequence[Type]) -> Type:
    """β. `Top` and `Bot` are operators of every kind."""
    return run(_applied(operator, arguments, count())) if arguments else operator


def _applied(operator: Type, arguments: Sequence[Type], applications: Iterator[int]) -> Recursion[Type]:
    while arguments and isinstance(operator, Operator):
        if next(applications) >= MAX_APPLICATIONS:
            raise LimitReached("applications of operators in one type", MAX_APPLICATIONS)
        replacements, used = {}, 0
        while used < len(arguments) and isinstance(operator, Operator):
            replacements[operator.name], operator, used = arguments[used], operator.body, used + 1
        if isinstance(operator, Var):
            operator = replacements.get(operator.name, operator)
        elif _mentions_any(operator, replacements):
            operator = yield _Substitution(replacements, applications).copy(operator)
        arguments = arguments[used:]
    if not arguments or isinstance(operator, Top | Bot):
        return operator
    if isinstance(operator, Application):
        return operator.operator(*operator.arguments, *arguments)
    if isinstance(operator, Var):
        return operator(*arguments)
    raise IllFormed(f"`{operator}` is a type already, and takes no further argument")


def instantiate(binder: Binder, argument: Type) -> Sequence[Type]:
    """The parts of a binder, with `argument` for its variable."""
    if isinstance(argument, Var) and argument.name == binder.name:
        return binder.parts()
    return [substitute(part, {binder.name: argument}) for part in binder.parts()]


def unfold(type_: Type) -> Type:
    """An equal type that is neither a `Rec` nor an abbreviation at the top."""
    steps, landmark = 0, None
    while isinstance(type_, _FOLDED):
        # Only an operator that was passed in can close a circle here. Brent's method finds it.
        if type_ is landmark:
            raise NotContractive(stem(type_.name if isinstance(type_, Rec) else type_.definition.name))
        if not steps & (steps + 1):
            landmark = type_
        if steps > 10 * MAX_APPLICATIONS:
            raise LimitReached("unfoldings of one type", 10 * MAX_APPLICATIONS)
        type_, steps = unfold_once(type_), steps + 1
    return type_


def unfold_once(type_: Rec | Named) -> Type:
    """One step of `unfold`. Results are kept, so unfolding for ever meets only finitely many nodes."""
    if not hasattr(type_, "_unfolded"):
        unfolded = instantiate(type_, type_)[0] if isinstance(type_, Rec) else _instance(type_)
        object.__setattr__(type_, "_unfolded", unfolded)
    return type_._unfolded


def _instance(use: Named) -> Type:
    definition = use.definition
    if definition.head is not None:
        return use.arguments[definition.head]
    instance = definition.instances.get(use.arguments)
    if instance is None:
        instance = substitute(definition.body, dict(zip(definition.parameters, use.arguments, strict=True)))
        if isinstance(definition.body, Rec) and isinstance(instance, Rec):
            # The parts of `Counter = Rec P. {inc:Unit -> P}` should say `Counter`.
            [instance] = instantiate(instance, use)
        instance = definition.instances.setdefault(use.arguments, instance)
    return instance


class _Substitution:
    """Replacements, and the copies that they have made, so that shared parts stay shared."""

    def __init__(self, replacements: Mapping[str, Type], applications: Iterator[int]) -> None:
        self._applications = applications
        self._replacements = replacements
        self._incoming = union_all([new.free for new in replacements.values()])
        self._copies: dict[int, Type] = {}
        self._under_binders: dict[tuple[str, str], _Substitution] = {}

    def copy(self, node: Type) -> Recursion[Type]:
        name, inner = "", self
        if isinstance(node, Binder):
            name = primed(node.name, node.free, self._incoming) if node.name in self._incoming else node.name
            inner = self._under(node.name, name)
        parts, replacements, copies = [], inner._replacements, inner._copies
        for part in node.parts():
            if isinstance(part, Var):
                part = replacements.get(part.name, part)
            elif id(part) in copies:
                part = copies[id(part)]
            elif _mentions_any(part, replacements):
                part = copies.setdefault(id(part), (yield inner.copy(part)))
            parts.append(part)
        if isinstance(node, Application):
            return (yield from _applied(parts[0], parts[1:], self._applications))
        return node.renamed(name, parts) if isinstance(node, Binder) else node.with_parts(parts)

    def _under(self, name: str, new_name: str) -> "_Substitution":
        """A binder hides its name from the replacements, and is renamed if it would capture one."""
        if name == new_name and name not in self._replacements:
            return self
        if (name, new_name) not in self._under_binders:
            replacements = {**self._replacements, name: Var(new_name)}
            if name == new_name:
                del replacements[name]
            self._under_binders[name, new_name] = _Substitution(replacements, self._applications)
        return self._under_binders[name, new_name]


def _mentions_any(node: Type, replacements: Mapping[str, Type]) -> bool:
    if len(node.free) <= len(replacements):
        return not replacements.keys().isdisjoint(node.free)
    return any(map(node.free.__contains__, replacements))
