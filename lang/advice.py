"""Advice for habits from other languages: a table, by error code, of what to look for around the error."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

from checker import Diagnostic
from lang.syntax.lexer import KEYWORDS
from lang.syntax.source import Offsets, Source
from lang.syntax.surroundings import Surroundings
from subtyping import Var

Habit: TypeAlias = Callable[[Diagnostic, Surroundings], str | None]

_NAME = r"(?<![\w'])[a-z_][\w']*+"
_TYPE = r"(?<![\w'])[A-Z][\w']*+"
_PATH = rf"{_NAME}(?:[.#]\w++)*+"
_COMMAND = r"(?:\A|[;}])\s*+"


def advised(error: Diagnostic, source: Source, span: Offsets) -> str:
    """The error's message. The first habit that is recognised replaces the general help."""
    if habits := _HABITS.get(error.code):
        here = Surroundings(source.text, span)
        if advice := next(filter(None, (habit(error, here) for habit in habits)), None):
            kept = [line for line in error.message.split("\n") if not line.startswith("help: ")]
            return "\n".join([*kept, f"help: {advice}"])
    return error.message


def _seen(marked: str, advice: str, *, before: str = "", after: str = "") -> Habit:
    """A habit that patterns are enough for. The advice may quote their named groups, as in `$name`."""

    def habit(error: Diagnostic, here: Surroundings) -> str | None:
        if not ((at := re.fullmatch(marked, here.marked)) and (left := here.before(before))):
            return None
        if not (right := here.after(after)):
            return None
        groups = at.groupdict() | left.groupdict() | right.groupdict()
        return re.sub(r"\$(\w+)", lambda name: groups[name[1]], advice)

    return habit


def _argument(text: str) -> str:
    return text if re.fullmatch(r"""[\w'.#]+|"[^"]*"|\{[^{}]*\}|\([^()]*\)""", text) else f"({text})"


def _applied(head: str, arguments: Sequence[str]) -> str:
    return " ".join([head, *map(_argument, arguments)])


def _lambdas(parameters: Sequence[str]) -> str:
    return f"a function is written `{''.join(f'lambda {each}. ' for each in parameters or ['_:Unit'])}...`"


# Syntax


def _parentheses(error: Diagnostic, here: Surroundings) -> str | None:
    """`(a, b)` and `()`, in each of their uses elsewhere, and `(a: T) => ...`."""
    opener = here.opener()
    if opener is None or here.code[opener] != "(" or not (found := here.items(opener)):
        return None
    items, end = found
    if here.marked in (",", ":", ")") and here.after("=>", end):
        return _lambdas(items)
    if not ((here.marked == "," and len(items) > 1) or (here.marked == ")" and not items)):
        return None
    if re.search(r"\blambda\b[^.]*\Z", here.code[opener : here.start]):
        return None
    head = here.before(rf"\b(method|let|letrec|and)\s+({_NAME})(?:\s*\[[^;=]*\])?(?:\s*\([^;=]*\))?", opener)
    if head:
        start = here.quote(head.start(), opener)
        if not items and head[1] == "method":
            return f"a method with no parameters has no parentheses: write `{start}: ...`"
        parameters = " ".join(f"({each})" if ":" in each else f"({each}: T)" for each in items or ["_: Unit"])
        return f"each parameter has parentheses of its own: write `{start} {parameters}`"
    callee = here.before(rf"(?:{_PATH}|(?<=[)}}])(?:[.#]\w++)++)(?:\s*\[[^\[\]]*\])*", opener)
    if callee and callee[0] not in {*KEYWORDS, "return", "assert"}:
        name = here.quote(*callee.span())
        return _call("(...)" + name if name[0] in ".#" else name, items)
    if not items:
        return "the empty value is `unit`, and its type is `Unit`"
    return f"a tuple is written in braces: `{{{', '.join(items)}}}`"


def _call(callee: str, arguments: Sequence[str]) -> str:
    plain = _applied(callee, arguments or ["unit"])
    if not (member := re.fullmatch(r"(.*)([.#])([a-z_].*)", callee)):
        return f"arguments follow the function, with spaces between them: write `{plain}`"
    send = _applied(f"{member[1]}#{member[3]}", arguments)
    advice = f"a method is sent with `#`, and takes no list in parentheses: write `{send}`"
    return advice if member[2] == "#" else f"{advice} (for a function in a field, `{plain}`)"


def _tuple_pattern(error: Diagnostic, here: Surroundings) -> str | None:
    found = here.items(here.start) if here.marked == "(" and here.before(r"\blet") else None
    return f"a tuple is taken apart in braces: `let {{{', '.join(found[0])}}}`" if found and found[0][1:] else None


def _bare_parameters(error: Diagnostic, here: Surroundings) -> str | None:
    head = here.before(rf"\b(?:let|letrec|method)\s+{_NAME}")
    if not (head and (names := here.after(rf"((?:{_NAME}\s*)+)[=:]", here.start))):
        return None
    parameters = " ".join(f"({name}: T)" for name in names[1].split())
    return f"each parameter has parentheses and a type: write `{here.quote(*head.span())} {parameters}`"


def _constructor_call(error: Diagnostic, here: Surroundings) -> str | None:
    head = here.marked == "(" and here.before(rf"\bnew\s+(?:exact\s+)?({_TYPE})(?:\s*\[[^;]*\])?")
    if not (head and (found := here.items(here.start))):
        return None
    values, labels = found[0], []
    if classes := list(re.finditer(rf"\bclass\s+{head[1]}\s*(?:\[[^{{;]*\]\s*)?\{{", here.code[: here.start])):
        words = (piece for piece in here.level(classes[-1].end()) if piece[0] == "field")
        labels = [label[1] for word in words if (label := here.after(f"({_NAME})", word.end()))]
    if len(labels) != len(values):
        labels = ["FIELD"] * len(values) or labels
        values = values or ["..."] * len(labels)
    fields = ", ".join(f"{label} = {value}" for label, value in zip(labels, values, strict=True))
    return f"`new` takes the fields by name: write `{here.quote(*head.span())} {{{fields}}}`"


def _colon_in_record(error: Diagnostic, here: Surroundings) -> str | None:
    if here.marked != ":" or not here.before(rf"[{{,]\s*#?{_NAME}"):
        return None
    opener = here.opener()
    if opener is None or here.code[opener] != "{" or not (found := here.items(opener)):
        return None
    if here.before(rf"\b(?:class|interface|extends)\s+{_TYPE}(?:\s*\[[^;]*\])?", opener):
        return None
    fields = ", ".join(re.sub(r"^(#?[\w']+) ?: ?", r"\1 = ", each) for each in found[0])
    return f"a field gets its value with `=`, and only its type with `:`; write `{{{fields}}}`"


def _angle_brackets(error: Diagnostic, here: Surroundings) -> str | None:
    opener = here.start if here.marked == "<" else (found.start() if (found := here.before("<")) else None)
    if opener is None or not (head := here.before(rf"(?:\b(\w+)\s+)?({_TYPE}|{_PATH})", opener)):
        return None
    if head[2] in KEYWORDS or not (group := here.after(r"<\s*[A-Z][\w\s,<>]{0,200}>", opener)):
        return None
    arguments = [[""]]  # of each `<` that is open
    for piece in re.findall(r"\w+|\S", group[0])[1:]:
        if piece == "<":
            arguments.append([""])
        elif piece == ",":
            arguments[-1].append("")
        elif piece != ">":
            arguments[-1][-1] += f" {'<:' if piece == 'extends' else piece}"
        elif len(arguments) > 1:
            inner = [each.strip() for each in arguments.pop()]
            arguments[-1][-1] = _applied(arguments[-1][-1], inner)
        else:
            break
    types = [each.strip() for each in arguments[0]]
    if head[2][0].isupper() and head[1] not in ("class", "interface", "extends", "new", "exact"):
        return f"a type's arguments follow it, with spaces between them: write `{_applied(head[2], types)}`"
    return f"here types go in square brackets: write `{head[2]} [{', '.join(types)}]`"


def _arrow_function(error: Diagnostic, here: Surroundings) -> str | None:
    if here.marked not in ("=>", "->"):
        return None
    if found := here.before(rf"(?:\b(?:fun|fn|lambda)\b|\\)((?:\s*{_NAME})+)"):
        return _lambdas(found[1].split())
    found = here.before(rf"(?:\A|[=(,;{{.]|\b(?:in|then|else)\b)\s*({_NAME})|\(\s*({_NAME})\s*\)")
    return _lambdas([found[1] or found[2]]) if found else None


def _single_quotes(error: Diagnostic, here: Surroundings) -> str | None:
    found = re.compile(r"""'([^'"\n]{0,60})'(?!\w)""").match(here.text, here.start)
    return f'strings are written between plain `"`, even of one character: `"{found[1]}"`' if found else None


# Names


def _recursive_term(error: Diagnostic, here: Surroundings) -> str | None:
    name = re.escape(here.marked)
    binding = re.compile(rf"\blet\s+{name}(?![\w'])|{_COMMAND}{name}\s*(?=[=:])(?!==|:=)")
    for found in list(binding.finditer(here.code, 0, here.start))[-3:]:
        if here.is_in_definition(found.end()):
            header = here.after(r"([^=;]*)=", found.end())
            written = here.quote(*header.span(1)) if header else ""
            has_type = header and any(piece[0] == ":" for piece in here.level(*header.span(1)))
            start = f"{here.marked} {written}".strip().replace(" :", ":") + ("" if has_type else ": T")
            return f"a definition that uses itself needs `letrec` and a type: write `letrec {start} = ...`"
    if re.compile(rf"[;}}]\s*(?:let(?:rec)?\s+{name}(?![\w'])|{name}\s*=(?!=))").search(here.code, here.end):
        return (
            f"`{here.marked}` is defined only later: move it up, or, if the two use each other, "
            f"write `letrec ... and {here.marked}: T = ...;`"
        )
    return None


def _recursive_type(error: Diagnostic, here: Surroundings) -> str | None:
    name = re.escape(here.marked)
    abbreviation = rf"({name}(?![\w'])(?:\s+{_TYPE}(?:\s*::[*()\s]+(?:=>[*()\s]+)*)?)*)\s*=(?![=>])"
    for found in list(re.compile(_COMMAND + abbreviation).finditer(here.code, 0, here.start))[-1:]:
        if here.is_in_definition(found.end()):
            return f"a type that uses itself needs `type`: write `type {here.quote(*found.span(1))} = ...;`"
    later = f"`{here.marked}` is declared only later: move it up, or, if the two use each other, "
    if declared := re.compile(rf"\b(class|interface)\s+{name}(?![\w'])").search(here.code, here.end):
        return f"{later}join the classes with `and`: `class ... {{ ... }} and {declared[1]} {here.marked} ...`"
    if declared := re.compile(rf"(?:[;}}]\s*(?:type\s+)?|\band\s+){abbreviation}").search(here.code, here.end):
        return f"{later}write `type ... and {here.quote(*declared.span(1))} = ...;`"
    return None


# Types


def _nested_case(error: Diagnostic, here: Surroundings) -> str | None:
    pieces = list(here.level(here.start + here.marked.startswith("("), here.end))
    cases = [piece.start() for piece in pieces if piece[0] == "case"]
    for bar in (piece for piece in pieces if piece[0] == "|" and len(cases) > 1 and piece.start() > cases[1]):
        arm = here.after(r"<\s*([\w']+)|_(?=\s*==>)", bar.end())
        if arm and (arm[1] is None or arm[1] in error.wanted):
            label = arm[1] or "_"
            return f"the inner `case` takes the arm for `{label}` too; put it in parentheses: `(case ... of ...)`"
    return None


def _subtraction(error: Diagnostic, here: Surroundings) -> str | None:
    if (error.found, error.expected) != (Var("Int"), Var("Nat")):
        return None
    start, end = here.start, here.end
    if here.marked.startswith("(") and next(here.level(start, end), None) is None:
        start, end = start + 1, end - 1
    signs = [piece for piece in here.level(start, end) if piece[0] == "-" and piece.start() > start]
    if not signs:
        return None
    advice = f"`abs ({here.quote(start, end)})`"
    if len(signs) == 1 and here.quote(signs[0].end(), end) == "1":
        advice = f"`{_applied('pred', [here.quote(start, signs[0].start())])}`, which stops at 0"
    return f"a difference may be negative, so it is an `Int`; for a `Nat`, write {advice}"


def _added_strings(error: Diagnostic, here: Surroundings) -> str | None:
    if error.wanted != ("++",) or not here.after(r"\+"):
        return None
    right = here.after(rf'\+\s*("_*"|{_PATH})(?=\s*[;,)}}+])')
    joined = f"{here.quote(here.start, here.end)} ++ {here.quote(*right.span(1)) if right else '...'}"
    return f"`++` joins strings: write `{joined}`"


def _negative_argument(error: Diagnostic, here: Surroundings) -> str | None:
    """`f -1` subtracts from a function, and `f -1 2` applies the 1."""
    operand = rf"{_PATH}|\d+(?:\.\d+)?"
    if error.wanted == ("a function",):
        found = here.before(r"[\w')}\]]\s+-") and re.fullmatch(f"({operand})", here.marked)
        found = found if here.code[here.start - 1 : here.start] == "-" else None
    else:
        found = here.after(f"-({operand})") if error.wanted == ("an argument",) else None
    return f"this `-` subtracts; a negative argument needs parentheses: `(-{found[1]})`" if found else None


def _missing_semicolon(error: Diagnostic, here: Surroundings) -> str | None:
    ends_line = error.wanted == ("a function",) and re.compile(r"[ \t\r]*\n+\S").match(here.code, here.end)
    return "if the next line is a new command, a `;` is missing here" if ends_line else None


_ANY = r"(?s:.*)"
_RETURN = "there is no `return`: a body is a term, and its value is the result, as in `method m: Nat = 1;`"
_DEFINE = "a function is defined with `let $name (x: T) = ...;`"
_CASE = "a variant is taken apart with `case t of <a=x> ==> ... | <b=y> ==> ...`"

_HABITS: Mapping[str, Sequence[Habit]] = {
    "syntax": [
        _seen(
            _TYPE,
            "leave out `$word`: write `class ...`; a class is abstract if a method has no body, as in `method m: Nat;`",
            before=r"\b(?P<word>abstract)\s+(?:class|interface)",
        ),
        _seen(
            "abstract",
            "leave out `abstract`: a method with no body is abstract, as in `method m: Nat;`",
            after=r"(?:method|class)\b",
        ),
        _seen(
            "implements",
            "subtyping goes by structure, so leave out `implements $name`; to inherit, write `extends $name`",
            after=f"(?P<name>{_TYPE})",
        ),
        _seen("(?P<word>public|private|protected)", "leave out `$word`: a member starts with `field` or `method`"),
        _seen(_ANY, _DEFINE, before=rf"{_COMMAND}(?:def|function)\s+(?P<name>{_NAME})\s*\([\w\s]*\)?"),
        _seen("=|:", "a name is bound with `$name = ...;`", before=rf"{_COMMAND}(?:const|var|val)\s+(?P<name>{_NAME})"),
        _seen("with", _CASE, before=r"\bmatch\s[^;]*"),
        _seen("return", _RETURN),
        _seen(_ANY, _RETURN, before=r"\{\s*return"),
        _seen(_NAME, "`letrec` is one word, as in `letrec f (x: S): T = ...`", before=r"\blet\s+rec"),
        _seen("and", "only `letrec` joins definitions with `and`", before=r"\blet\s(?:(?!\bletrec\b)[^;])*"),
        _bare_parameters,
        _tuple_pattern,
        _constructor_call,
        _parentheses,
        _colon_in_record,
        _angle_brackets,
        _arrow_function,
        _single_quotes,
    ],
    "unknown-name": [
        _recursive_term,
        _seen("this", "the receiver is called `self`: write `self$member`", after=r"(?P<member>(?:[.#]\w+)?)"),
        _seen("return", _RETURN),
        _seen("(?P<word>null|undefined)", "there is no `$word`: use a variant, such as `<none=unit>`"),
    ],
    "unknown-type": [
        _recursive_type,
        _seen("Boolean", "write `Bool`"),
        _seen("Integer|Long", "write `Int`"),
        _seen("Double", "write `Float`"),
        _seen("Void", "write `Unit`"),
    ],
    "missing-case": [_nested_case],
    "not-a-subtype": [_subtraction],
    "wrong-type": [_added_strings, _negative_argument, _missing_semicolon],
}
