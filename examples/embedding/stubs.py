"""Is one Python type a subtype of another? mypy only reads the stubs; `subtyping` decides.

    python stubs.py 'dict[str, int]' 'Mapping[str, object]'
    python stubs.py --module shapes.py Circle Drawable

The exit status is 0 for yes, 1 for no, and 2 if there is no answer.

It says yes where mypy may not: a generic function's own variables, a `ParamSpec`, a class's constructor and the items
of a tuple with `*` count as `Any`. It says no where mypy may not: `object` and functions have no members, nor do
`__getattr__` and a base of `Any` give any; `bool` and enums are not split into literals; and `tuple[Any, ...]`,
`Concatenate` and `Self` in a protocol's parameters get no leniency.
"""

import argparse
import ast
import os
import re
import sys
from functools import cache
from pathlib import Path

from subtyping import (
    BOT,
    DYNAMIC,
    TOP,
    Applied,
    Base,
    Constructor,
    Counterexample,
    Decider,
    Intersection,
    LimitReached,
    Operator,
    Record,
    Signature,
    Step,
    Type,
    Union,
    Var,
    equations,
    substitute,
)

try:
    from mypy import build, errors, maptype, nodes, options, typeops, types, typevars
except ImportError:
    print("stubs.py reads Python with mypy, which is missing: pip install 'mypy>=2.4,<2.5'", file=sys.stderr)
    sys.exit(2)


@cache
def once(kind: type, *arguments: str) -> Base | Constructor:
    """Equal classes are one class, but the decider finds the very same object sooner."""
    return kind(*arguments)


NONE, OBJECT, TYPE = Base("None"), once(Base, "builtins.object"), Constructor("builtins.type", "+")
VARIANCES = {nodes.COVARIANT: "+", nodes.CONTRAVARIANT: "-"}


def read(source: str, module: Path | None = None) -> dict[str, nodes.MypyFile]:
    """`source`, as `__main__`, and all that it imports. Raises `ValueError` if it has an error."""
    settings = options.Options()
    settings.incremental, settings.cache_dir, settings.hide_error_codes = False, os.devnull, True
    sources = [build.BuildSource(None, "__main__", source)]
    if module:
        sources.append(build.BuildSource(str(module), module.stem, base_dir=str(module.parent)))
    try:
        result = build.build(sources, settings)
    except errors.CompileError as error:
        raise ValueError("\n".join(error.messages)) from None
    if faults := re.findall(r"(?m)^<string>:\d+: error: (.*)", "\n".join(result.errors)):
        raise ValueError(faults[0])
    return result.files


class Declared(Constructor):
    """The generic protocols that a class inherits. Where two classes share one, its arguments must fit.

    Members are not enough: no member of `Container[T]` mentions `T`.
    """

    def align(self, sup: Constructor) -> list[tuple[int, int]]:
        own = self.name.split()
        return [(own.index(name), index) for index, name in enumerate(sup.name.split()) if name in own]


class Stubs:
    """mypy's types as ours. A class is only a name until the decider asks for its `supertypes`."""

    def __init__(self, files: dict[str, nodes.MypyFile]) -> None:
        builtins = files["builtins"].names
        self.classes = {OBJECT: builtins["object"].node, TYPE: builtins["type"].node}
        self.parents = {NONE: [OBJECT]}  # of the types that have no class statement
        self.named, self.solved = {}, {}  # protocols and recursive aliases: mypy's nodes, and our solutions
        self.members = {}

    def translate(self, type_: types.Type) -> Type:
        return self._closed(self._type(type_))

    def supertypes(self, own: Base | Applied) -> list[Type]:
        info = self.classes.get(own.constructor if isinstance(own, Applied) else own)
        if info is None:
            return self.parents.get(own, [])
        parents = [*info.bases, *info._promote]  # an `int` will do for a `float`
        found = [*self._structure(info, info.mro), *map(self._class, parents)]
        arguments = {each.name: part for each, part in zip(info.defn.type_vars, own.parts(), strict=False)}
        return [self._closed(substitute(each, {**arguments, "Self": own})) for each in found]

    def _closed(self, type_: Type) -> Type:
        """Protocols and aliases are variables so far. Those that are new are solved together."""
        bodies, pending = {}, list(type_.free)
        for name in pending:
            if name in self.named and name not in self.solved and name not in bodies:
                bodies[name] = self._equation(self.named[name])
                pending += bodies[name].free
        if bodies:
            self.solved |= equations({name: substitute(body, self.solved) for name, body in bodies.items()})
        return substitute(type_, {name: self.solved[name] for name in type_.free if name in self.solved})

    def _equation(self, node: nodes.TypeInfo | nodes.TypeAlias) -> Type:
        if isinstance(node, nodes.TypeAlias):
            parameters, body = node.alias_tvars, self._type(node.target)
        else:  # A class meets a protocol by saying that it does, or by having its members.
            parameters, own = node.defn.type_vars, typevars.fill_typevars(node)
            record, *calls = self._structure(node, node.mro[:-1], node.protocol_members)
            members = Intersection([record, *calls]) if calls else record
            body = self._class(own) | substitute(members, {"Self": self._type(own)})
        for parameter in reversed(parameters):
            body = Operator(parameter.name, body)
        return body

    def _class(self, instance: types.Instance) -> Type:
        info = instance.type
        if info.fullname == TYPE.name:
            return TYPE(DYNAMIC)
        variances = "".join(VARIANCES.get(getattr(each, "variance", None), "=") for each in info.defn.type_vars)
        class_ = once(Constructor, info.fullname, variances) if variances else once(Base, info.fullname)
        self.classes[class_] = info
        return class_(*self._arguments(instance.args, len(variances))) if variances else class_

    def _arguments(self, arguments: list[types.Type], count: int) -> list[Type]:
        return [self._type(each) for each in arguments] if len(arguments) == count else [DYNAMIC] * count

    def _type(self, type_: types.Type | None) -> Type:
        match type_:
            case types.TypeAliasType(alias=alias) if type_.is_recursive:
                self.named[alias.fullname] = alias
                return Var(alias.fullname)(*self._arguments(type_.args, len(alias.alias_tvars)))
            case types.TypeAliasType():
                return self._type(types.get_proper_type(type_))
            case types.Instance(type=info) if info.is_protocol:
                self.named[info.fullname] = info
                return Var(info.fullname)(*self._arguments(type_.args, len(info.defn.type_vars)))
            case types.Instance(type=info):
                return TOP if info.fullname == OBJECT.name else self._class(type_)
            case types.NoneType():
                return NONE
            case types.UninhabitedType():
                return BOT
            case types.UnionType():
                return Union(map(self._type, type_.items))
            case types.TypeType():
                return TYPE(self._type(type_.item))
            case types.LiteralType():
                literal = once(Base, f"Literal[{type_.value_repr()}]")
                self.parents[literal] = [self._class(type_.fallback)]
                return literal
            case types.TupleType(items=items, partial_fallback=class_) if types.find_unpack_in_list(items) is None:
                parts, is_plain = [self._type(each) for each in items], class_.type.fullname == "builtins.tuple"
                whole = self._class(class_).constructor(Union(parts)) if is_plain else self._class(class_)
                return once(Constructor, "tuple", "+" * len(parts))(*parts) & whole
            case types.TupleType():
                return self._class(type_.partial_fallback)
            case types.TypedDictType(items=items):
                labels = {key: f"[{key!r}]" + "?" * (key not in type_.required_keys) for key in items}
                fields = {labels[key]: self._type(each) for key, each in items.items()}
                mapping = self._class(type_.create_anonymous_fallback())
                return Record(fields, [labels[key] for key in items.keys() - type_.readonly_keys]) & mapping
            case types.FunctionLike():
                function = self._function(type_)  # in a union, it is equal to all that it fits both ways
                return Union([function]) if getattr(type_, "is_ellipsis_args", False) else function
            case types.TypeVarType():
                return Var(type_.name)
        return DYNAMIC

    def _function(self, function: types.FunctionLike, skipped: int = 0) -> Type:
        if isinstance(function, types.Overloaded):
            return Intersection(self._function(each, skipped) for each in function.items)
        function = function.with_unpacked_kwargs()
        skipped *= bool(function.arg_kinds) and function.arg_kinds[0].is_positional()
        kinds, names = function.arg_kinds[skipped:], function.arg_names[skipped:]
        # A generic function is no subtype of its instances, so its own variables are left open.
        own = {each.name: DYNAMIC for each in function.variables if not (skipped and each.id.is_self())}
        written = [*function.arg_types[skipped:], function.ret_type]
        *parts, result = (substitute(self._type(each), own) for each in written)
        if kinds == [nodes.ARG_STAR, nodes.ARG_STAR2] and parts == [DYNAMIC, DYNAMIC]:
            return Signature("...")(result)
        stars = {nodes.ARG_STAR: "*", nodes.ARG_STAR2: "**"}
        words = [
            stars.get(kind, "") + (name or f"_{index + 1}") + "=..." * kind.is_optional()
            for index, (kind, name) in enumerate(zip(kinds, names, strict=True))
        ]
        if nodes.ARG_STAR not in kinds and (named := [i for i, kind in enumerate(kinds) if kind.is_named()]):
            words.insert(named[0], "*")
        if unnamed := [i for i, kind in enumerate(kinds) if kind.is_positional() and not names[i]]:
            words.insert(unnamed[-1] + 1, "/")
        return once(Signature, ", ".join(words))(*parts, result)

    def _structure(self, info: nodes.TypeInfo, order: list[nodes.TypeInfo], only: list[str] | None = None) -> list:
        """A record of the members, inherited ones too since `Self` changes, and the signatures of `__call__`."""
        own, fields, settable, declared = types.Instance(info, info.defn.type_vars), {}, [], {}
        for base in order:
            if base not in self.members:
                self.members[base] = {name: self._member(symbol.node) for name, symbol in base.names.items()}
            ancestor = self._class(maptype.map_instance_to_supertype(own, base))
            arguments = {each.name: part for each, part in zip(base.defn.type_vars, ancestor.parts(), strict=False)}
            if base.is_protocol and arguments:
                declared[base.fullname] = ancestor
            for name, (member, is_settable) in self.members[base].items():
                if name not in fields and (only is None or name in only):
                    fields[name] = substitute(member, arguments)
                    settable += [name] * (is_settable and name != "__call__")
        call = fields.pop("__call__", TOP)
        if fields:  # under a label that no member has
            fields[""] = once(Declared, " ".join(declared), "+" * len(declared))(*declared.values())
        calls = call.members if isinstance(call, Intersection) else [call]
        return [Record(fields, settable), *(each for each in calls if isinstance(each, Applied))]

    def _member(self, node: nodes.SymbolNode) -> tuple[Type, bool]:
        """Its type as an instance sees it, and whether it can be set."""
        if isinstance(node, nodes.OverloadedFuncDef) and node.is_property:
            node = node.items[0]
        node = node.var if isinstance(node, nodes.Decorator) else node
        type_ = types.get_proper_type(getattr(node, "type", None))
        if isinstance(node, nodes.FuncBase):
            function = typeops.function_type(node, types.Instance(self.classes[OBJECT], []))
            return self._function(function, int(not node.is_static)), False
        if not isinstance(node, nodes.Var):
            return DYNAMIC, False
        if node.is_property and isinstance(type_, types.CallableType):
            return self._function(type_, 1).parts()[-1], node.is_settable_property
        if isinstance(type_, types.FunctionLike) and node.is_initialized_in_class and node.is_inferred:
            return self._function(type_, int(not node.is_staticmethod)), False
        return self._type(type_), not (node.is_final or node.is_classvar or node.is_property)


def show(type_: Type) -> str:
    """In Python's notation."""
    if isinstance(type_, Record):
        return f"<anything with {', '.join(filter(None, type_.fields))}>"
    parts = [show(part) for part in type_.parts()]
    match type_:
        case Union():
            return " | ".join(parts)
        case Intersection(members=[Applied(constructor=Signature()), *_]):
            return f"Overload[{', '.join(parts)}]"
        case Intersection():  # a tuple or a typed dictionary, and its class
            return parts[0]
        case Applied(constructor=Signature() as shape):
            given, words = iter(parts), shape.name[4:-1].split(", ")
            typed = (re.sub(r"^(\**\w+)", lambda name: f"{name[0]}: {next(given)}", word) for word in words)
            return f"({', '.join(typed)}) -> {parts[-1]}".replace("(_: ", "(").replace(" _: ", " ").replace("=", " = ")
        case Applied(constructor=class_) | (Base() as class_):
            name, parts = class_.name, parts + ["..."] * (class_.name == "builtins.tuple")
        case _:  # also a solution of `equations`, which prints with its name first
            name = {TOP: "object", BOT: "Never", DYNAMIC: "Any"}.get(type_) or str(type_).split()[0]
    name = re.sub(r"^(builtins|typing)\.", "", name)
    return f"{name}[{', '.join(parts)}]" if parts else name


def place(step: Step) -> str:
    if step.position == "field":
        return f"member `{step.label}`" + ", which can be set" * (step.change == "=")
    if not step.constructor.startswith("def("):
        name = show(Base(step.constructor))
        return f"argument {step.label} of `{name}`" + ", which is invariant" * (step.change == "=")
    if step.change == "+":
        return "the result"
    name = re.findall(r"\w+", step.constructor)[int(step.label)]
    return f"parameter {step.label}" if name == "_" else f"parameter `{name}`"


def explain(found: Counterexample) -> list[str]:
    """The way to the mismatch, and what it is. Of several alternatives, it follows the one that got furthest."""
    steps = [step for step in found.path if step.position in ("field", "parameter")]
    declared = {index + offset for index, step in enumerate(steps) if not step.label for offset in (0, 1)}
    lines = [f"in {place(step)}," for index, step in enumerate(steps) if index not in declared]
    sub, sup = show(found.sub), show(found.sup)
    if found.problem in ("missing-field", "updatable"):
        fault = "has no member" if found.problem == "missing-field" else "cannot set its member"
        return [*lines, f"`{sub}` {fault} `{found.label}`"]
    last = [f"`{sub}` is not {'the same as' if found.variance == '=' else 'a subtype of'} `{sup}`"]
    if found.problem == "own-rule":
        last = [f"{last[0]}:", found.reason]
    ways = [last, *map(explain, found.alternatives)]
    return lines + max(ways, key=lambda way: (len(way), "member" in way[-1]))


def question(sub: str, sup: str, module: Path | None) -> str:
    """A module that declares a variable of each type."""
    lines = ["from typing import *  # type: ignore"]  # the module's own names come first, and win
    if module:
        if not (module.is_file() and module.suffix in (".py", ".pyi") and module.stem.isidentifier()):
            raise ValueError(f"{module} is not the file of a Python module")
        lines[:0] = [f"import {module.stem}", f"from {module.stem} import *"]
    for name, text in ("__sub", sub), ("__sup", sup):
        try:
            tree = ast.parse(text.strip(), mode="eval")
        except SyntaxError:
            raise ValueError(f"{text!r} is not a Python type") from None
        prefixes = [ast.unparse(each.value) for each in ast.walk(tree) if isinstance(each, ast.Attribute)]
        standard = [each for each in prefixes if each.split(".")[0] in {*sys.stdlib_module_names, "_typeshed"}]
        lines += [*(f"import {each}  # type: ignore" for each in standard), f"{name}: {ast.unparse(tree)}"]
    return "\n".join(lines)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sub", help="a type; it may use the names of `typing`, and any such as `os.PathLike`")
    parser.add_argument("sup", help="the type that is expected")
    parser.add_argument("--module", type=Path, help="a file whose names the types may use; it is not run")
    given = parser.parse_args()
    try:
        files = read(question(given.sub, given.sup, given.module), given.module)
        stubs = Stubs(files)
        sub, sup = (stubs.translate(files["__main__"].names[name].type) for name in ("__sub", "__sup"))
        found = Decider(supertypes=stubs.supertypes).counterexample(sub, sup)
    except (ValueError, LimitReached) as error:
        parser.exit(2, f"{parser.prog}: {error}\n")
    print("\n  ".join([f"no: {given.sub} is not a subtype of {given.sup}", *explain(found)]) if found else "yes")
    return int(found is not None)


if __name__ == "__main__":
    sys.exit(main())
