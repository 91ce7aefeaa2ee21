"""A hint for a name that is used before its declaration. It reads past the command, so an editor cannot keep it."""

import re

import attrs

from lang.advice.surroundings import blanked
from lang.report import Advised
from lang.syntax.parser import Parsed

_REACH = 6000
_DECLARATION = r"(?:\A|[;}}])\s*+(?:(?:and\s+)?(class|interface|type|let|letrec|and)\s+{0}(?![\w'])|{0}{1}\s*=(?![=>]))"


def with_later_declaration(advised: Advised, text: str, parsed: Parsed) -> Advised:
    error = advised.error
    if error.code not in ("unknown-name", "unknown-type") or not error.span or (error.meant and error.meant.is_sure):
        return advised
    name, following = text[slice(*error.span)], text[parsed.end : parsed.end + _REACH]
    is_type = error.code == "unknown-type"
    header = r"(?:\s+[A-Z][^=;]*)?" if is_type else r"(?:\s*:[^=;{}]*)?"
    if name not in following or not re.search(_DECLARATION.format(re.escape(name), header), blanked(following)):
        return advised
    if is_type != bool(re.compile(r"(?:class|interface|type)\s|[A-Z]").match(text, parsed.start)):
        mutual = "make the function a method, since a class and a function cannot be declared together"
    elif is_type:
        mutual = "join their declarations with `and`, as in `type A = ... and class B { ... }`"
    else:
        mutual = "define them together, as in `letrec f (x: S): T = ... and g (y: U): V = ...;`"
    hint = f"help: `{name}` is declared only later: move it up; or, if the two need each other, {mutual}"
    return advised._replace(error=attrs.evolve(error, message=f"{error.message}\n{hint}"))
