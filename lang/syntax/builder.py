"""Builds the checker's syntax during the parse. Each method gets all the parts of its rule, tokens too."""

import math
from typing import Any

from checker import commands as c
from checker import terms as t
from checker.internals import Node
from checker.internals import annotations as a
from lang.literals import read_integer, read_string
from lang.syntax.lexer import Token
from lang.syntax.parts import Malformed, Parts, label_of, labelled, nodes_in, span_of
from lang.syntax.short_forms import ShortFormBuilder

_CONSTANTS = {"true": True, "false": False, "unit": None}
_PREFIXES = {"fix": t.Fix, "ref": t.MakeCell, "!": t.Read}
_BINDER_WORDS: dict[str, Any] = {"rec": "Rec", "self": "Self"}
_MAX_KIND_SIZE = 100


class Builder(ShortFormBuilder):
    def spliced(self, parts: Parts) -> Parts:
        """A `_rule`, or a repetition: its parts join those of the rule around it."""
        return parts

    # Commands

    def evaluate(self, parts: Parts) -> Node:
        return c.Evaluate(parts[0], span=span_of(parts))

    def bind(self, parts: Parts) -> Node:
        return c.Bind(parts[0].text, parts[2], span=span_of(parts))

    def open(self, parts: Parts) -> Node:
        return c.Open(parts[3].text, parts[6], parts[1].text, span=span_of(parts))

    def declare(self, parts: Parts) -> Node:
        return c.Declare(parts[0].text, parts[2], span=span_of(parts))

    def declare_types(self, parts: Parts) -> Node:
        return c.DeclareTypes(nodes_in(parts), span=span_of(parts))

    def abbreviation(self, parts: Parts) -> Node:
        return c.Abbreviate(parts[0].text, parts[1:-2], parts[-1], span=span_of(parts))

    def abbreviate(self, parts: Parts) -> Any:
        return parts[0]

    def assertion(self, parts: Parts) -> Node:
        _, negation, sub, relation, sup, _ = parts
        return c.Assert(sub, sup, relation.kind == "==", negation is not None, span=span_of(parts[:-1]))

    def question(self, parts: Parts) -> Node:
        return c.Assert(parts[0], parts[2], parts[1].kind == "==", span=span_of(parts))

    def type_group(self, parts: Parts) -> Node:
        """A class with no word of its own is of the same sort as the one before."""
        classes, types, is_interface = list[c.Class](), nodes_in(parts), False
        for part in parts:
            if isinstance(part, tuple):
                name, parameters, parent, body = part
                classes.append(c.Class(name.text, parameters, parent, body, is_interface, span=name.span))
            elif isinstance(part, Token) and part.kind in ("class", "interface"):
                is_interface = part.kind == "interface"
        if not classes:
            return c.RecursiveTypes(types, span=span_of(parts))
        return c.Classes(classes, types, span=(parts[0].span[0], classes[0].span[1]))

    def class_(self, parts: Parts) -> object:
        return parts[0], parts[1], parts[3], parts[5:-1]

    def flattened(self, parts: Parts) -> Parts:
        return [item for group in parts for item in group]

    def type_parameters(self, parts: Parts) -> Parts:
        return nodes_in(parts)

    def term_parameter(self, parts: Parts) -> Parts:
        return [c.Parameter(parts[1].text, parts[3], span=span_of(parts))]

    def type_calls(self, parts: Parts) -> Any:
        use, *arguments = nodes_in(parts)
        for argument in arguments:
            use = a.TypeCall(use, argument, span=span_of(parts))
        return use

    def field_declaration(self, parts: Parts) -> Node:
        return c.FieldDeclaration(parts[2].text, parts[4], parts[0] is not None, span=span_of(parts[1:-1]))

    def method(self, parts: Parts) -> Node:
        _, label, parameters, _, result, _, body, _ = parts
        return c.Method(label.text, parameters, result, body, span=span_of(parts[:5]))

    # Types

    def type_name(self, parts: Parts) -> Node:
        return a.TypeName(parts[0].text, span=parts[0].span)

    def arrow(self, parts: Parts) -> Node:
        return a.Arrow(parts[0], parts[2], span=span_of(parts))

    def type_call(self, parts: Parts) -> Node:
        return a.TypeCall(parts[0], parts[1], span=span_of(parts))

    def binding(self, parts: Parts) -> Node:
        return a.Binding(_BINDER_WORDS.get(parts[0].kind, parts[0].kind), parts[1], parts[3], span=span_of(parts))

    def existential(self, parts: Parts) -> Node:
        return a.Binding("Some", parts[2], parts[4], span=span_of(parts))

    def record_type(self, parts: Parts) -> Node:
        return a.Row("record", labelled(parts, a.Entry), span=span_of(parts))

    def variant_type(self, parts: Parts) -> Node:
        return a.Row("variant", labelled(parts, a.Entry), span=span_of(parts))

    def entry(self, parts: Parts) -> Parts:
        return parts

    def parameter(self, parts: Parts) -> Node:
        return a.TypeParameter(parts[0].text, parts[1] if len(parts) > 1 else None, span=parts[0].span)

    def upper_bound(self, parts: Parts) -> Any:
        return parts[1]

    def matching(self, parts: Parts) -> Node:
        return a.Matching(parts[1], span=span_of(parts))

    def kinding(self, parts: Parts) -> Node:
        return a.OfKind(parts[1].kind, span=span_of(parts))

    def star(self, parts: Parts) -> Node:
        return a.OfKind((), span=parts[0].span)

    def kind_arrow(self, parts: Parts) -> Node:
        kind = (parts[0].kind, *parts[2].kind)
        if repr(kind).count("(") > _MAX_KIND_SIZE:  # kinds are compared by recursion
            raise Malformed(f"a kind may have at most {_MAX_KIND_SIZE} stars", span_of(parts))
        return a.OfKind(kind, span=span_of(parts))

    def parenthesised(self, parts: Parts) -> Any:
        parts[1].span = span_of(parts)  # nobody else has seen the node yet
        return parts[1]

    kind_group = parenthesised

    # Terms

    def lambda_(self, parts: Parts) -> Node:
        return t.Lambda(parts[1].text, parts[3], parts[5], span=span_of(parts))

    def type_lambda(self, parts: Parts) -> Node:
        return t.TypeLambda(parts[1].name, parts[1].bound, parts[3], span=span_of(parts))

    def unpack(self, parts: Parts) -> Node:
        return t.Unpack(parts[2].text, parts[4].text, parts[7], parts[9], span=span_of(parts))

    def if_(self, parts: Parts) -> Node:
        return t.If(parts[1], parts[3], parts[5], span=span_of(parts))

    def try_(self, parts: Parts) -> Node:
        return t.Try(parts[1], parts[3], span=span_of(parts))

    def write(self, parts: Parts) -> Node:
        return t.Write(parts[0], parts[2], span=span_of(parts))

    def update(self, parts: Parts) -> Node:
        return t.Update(parts[0], label_of(parts[2]), parts[4], span=span_of(parts))

    def binary(self, parts: Parts) -> Node:
        return t.Binary(parts[1].text, parts[0], parts[2], span=span_of(parts))

    def apply(self, parts: Parts) -> Node:
        return t.Apply(parts[0], parts[1], span=span_of(parts))

    def prefixed(self, parts: Parts) -> Any:
        return _PREFIXES[parts[0].kind](parts[1], span=span_of(parts))

    def project(self, parts: Parts) -> Node:
        return t.Project(parts[0], label_of(parts[-1]), span=span_of(parts))

    def send(self, parts: Parts) -> Node:
        return t.Send(parts[0], parts[-1].text, span=span_of(parts))

    def ascribe(self, parts: Parts) -> Node:
        return t.Ascribe(parts[0], parts[2], span=span_of(parts))

    def name(self, parts: Parts) -> Node:
        return t.Variable(parts[0].text, span=parts[0].span)

    def literal(self, parts: Parts) -> Node:
        [token] = parts
        match token.kind:
            case "INTEGER":
                return t.Literal(read_integer(token.text), span=token.span)
            case "FLOAT" if math.isinf(float(token.text)):
                raise Malformed("this number is too large for a `Float`", token.span)
            case "FLOAT":
                return t.Literal(float(token.text), span=token.span)
            case "STRING":
                try:
                    return t.Literal(read_string(token.text), span=token.span)
                except ValueError as error:
                    raise Malformed(
                        f"`{error}` is not an escape\nhelp: write `\\\\` for a backslash", token.span
                    ) from None
        return t.Literal(_CONSTANTS[token.kind], span=token.span)

    def error(self, parts: Parts) -> Node:
        return t.Error(span=parts[0].span)

    def block(self, parts: Parts) -> Node:
        return t.Block(nodes_in(parts), span=span_of(parts))

    def record(self, parts: Parts) -> Node:
        return t.MakeRecord(labelled(parts, t.Field), span=span_of(parts))

    field = entry

    def pack(self, parts: Parts) -> Node:
        return t.Pack(parts[2], parts[4], parts[7], span=span_of(parts))

    def new(self, parts: Parts) -> Node:
        return t.New(parts[2], parts[3].fields, parts[1] is not None, span=span_of(parts))
