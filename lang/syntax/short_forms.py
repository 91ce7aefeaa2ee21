"""Builds the rules that have short forms, and translates each form that needs no types."""

from typing import NamedTuple

from checker import commands as c
from checker import terms as t
from checker.internals import UNNAMED, Node, Term, forms, prelude
from checker.internals import annotations as a
from lang.syntax.lexer import Token
from lang.syntax.parts import Malformed, Parts, label_of, labelled, nodes_in, span_of
from lang.syntax.source import Offsets


class _Definition(NamedTuple):
    """`name parameters: result = body`"""

    name: Token
    parameters: list[c.Parameter | a.TypeParameter]
    result: a.TypeExpression | None
    body: Term

    def value(self) -> Term:
        """What the name stands for, if the definition is not recursive."""
        term = t.Ascribe(self.body, self.result, span=self.body.span) if self.result else self.body
        for parameter in reversed(self.parameters):
            span = span_of([parameter, term])
            if isinstance(parameter, c.Parameter):
                term = t.Lambda(parameter.name, parameter.annotation, term, span=span)
            else:
                term = t.TypeLambda(parameter.name, parameter.bound, term, span=span)
        return term


class _Otherwise(NamedTuple):
    span: Offsets
    body: Term


def _letrec(members: list[forms.Recursive], body: Term, span: Offsets) -> Term:
    match members:
        case [forms.Recursive(name, [], annotation, value)]:
            return t.LetRec(name, annotation, value, body, span=span)
    return forms.LetRecGroup(members, body, span=span)


def _record_of(names: list[str], span: Offsets) -> Term:
    return t.MakeRecord([t.Field(name, t.Variable(name, span=span), span=span) for name in names], span=span)


def _part(label: str, target: Token | forms.Pattern, _: bool, span: Offsets) -> forms.Part:
    if isinstance(target, Token):
        return forms.Part(label, None if target.text == "_" else target.text, span=span)
    return forms.Part(label, target, span=span)


class ShortFormBuilder:
    # Definitions

    def definition(self, parts: Parts) -> _Definition:
        name, parameters, _, result, _, body = parts
        return _Definition(name, parameters, result, body)

    def group(self, parts: Parts) -> list[forms.Recursive]:
        members = []
        for name, parameters, result, body in parts[::2]:
            if result is None:
                what, place = ("result type", " (...)") if parameters else ("type", "")
                message = f"`letrec` needs the {what} of `{name.text}`\nhelp: write `{name.text}{place}: T = ...`"
                raise Malformed(message, name.span)
            members.append(forms.Recursive(name.text, parameters, result, body, span=name.span))
        return members

    def let(self, parts: Parts) -> Node:
        return t.Let(parts[1].name.text, parts[1].value(), parts[3], span=span_of(parts))

    def letrec(self, parts: Parts) -> Node:
        return _letrec(parts[1], parts[3], span_of(parts))

    def bind_annotated(self, parts: Parts) -> Node:
        return c.Bind(parts[0].text, t.Ascribe(parts[4], parts[2], span=parts[4].span), span=span_of(parts))

    def bind_definition(self, parts: Parts) -> Node:
        return c.Bind(parts[1].name.text, parts[1].value(), span=span_of(parts))

    def bind_group(self, parts: Parts) -> Node:
        members, span = parts[1], span_of(parts)
        names = list(dict.fromkeys(member.name for member in members))
        if len(names) == 1:
            return c.Bind(names[0], _letrec(members, t.Variable(names[0], span=span), span), span=span)
        return forms.BindAll(names, _letrec(members, _record_of(names, span), span), span=span)

    def let_open(self, parts: Parts) -> Node:
        return c.Open(parts[4].text, parts[7], parts[2].text, span=span_of(parts))

    # Patterns

    def pattern(self, parts: Parts) -> Node:
        return forms.Pattern(labelled(parts, _part), span=span_of(parts))

    def part(self, parts: Parts) -> Parts:
        return parts

    def let_pattern(self, parts: Parts) -> Node:
        return forms.LetPattern(parts[1], parts[3], parts[5], span=span_of(parts))

    def bind_pattern(self, parts: Parts) -> Node:
        pattern, span = parts[1], span_of(parts)
        names = list(dict(pattern.named_parts()))
        return forms.BindAll(names, forms.LetPattern(pattern, parts[3], _record_of(names, span), span=span), span=span)

    # Variants

    def case(self, parts: Parts) -> Node:
        *arms, last = [part for part in parts[2:] if not isinstance(part, Token)]
        for arm in arms:
            if isinstance(arm, _Otherwise):
                hint = "help: if the arms that follow belong to an outer `case`, put this `case` in parentheses"
                raise Malformed(f"`_` takes all other labels, so it must be the last arm\n{hint}", arm.span)
        if isinstance(last, _Otherwise):
            return forms.CaseOtherwise(parts[1], arms, last.body, span=span_of([parts[0], last.body]))
        return t.Case(parts[1], [*arms, last], span=span_of(parts))

    def arm(self, parts: Parts) -> Node:
        _, label, _, target, _, _, body = parts
        if isinstance(target, forms.Pattern):
            body = forms.LetPattern(target, t.Variable(UNNAMED, span=target.span), body, span=body.span)
        name = target.text if isinstance(target, Token) else UNNAMED
        return t.Arm(label_of(label), name, body, span=span_of(parts))

    def otherwise(self, parts: Parts) -> _Otherwise:
        return _Otherwise(parts[0].span, parts[2])

    def tag(self, parts: Parts) -> Node:
        return t.Tag(label_of(parts[1]), parts[3] or t.Literal(None, span=span_of(parts)), span=span_of(parts))

    def case_entry(self, parts: Parts) -> Parts:
        label, colon, annotation = parts
        return [label, colon, annotation or a.TypeName(prelude.UNIT.name, span=label.span)]

    # Functions, calls and operators

    def lambdas(self, parts: Parts) -> Node:
        word, first, *others, _, body = parts
        for name in reversed(others):
            body = t.Lambda(name.text, None, body, span=span_of([name, body]))
        return t.Lambda(first.text, None, body, span=span_of([word, body]))

    def pipe(self, parts: Parts) -> Node:
        argument, _, function = parts
        if isinstance(function, t.Lambda) and function.annotation is None:  # as a call, it would need one
            return t.Let(function.name, argument, function.body, span=span_of(parts))
        return forms.Pipe(function, argument, span=span_of(parts))

    def type_apply(self, parts: Parts) -> Node:
        term, *arguments, last = nodes_in(parts)
        for argument in arguments:
            term = t.TypeApply(term, argument, span=span_of([term, argument]))
        return t.TypeApply(term, last, span=span_of(parts))

    def negate(self, parts: Parts) -> Node:
        return forms.Negate(parts[1], span=span_of(parts))
