"""Reads the text of a claim as docs/proofs.md describes it. It shares no code with any printer."""

import ast
import re
from typing import NamedTuple

from subtyping.syntax import types as t
from subtyping.syntax.substitution import substitute

_TOKEN = re.compile(r"""\"(?:[^"\\]|\\.)*"(?:#\d+)?|@\d+|[\w']+|<:|->|==|=>|::|\S""")
_CELLS = {"Ref": t.Ref, "Source": t.Source, "Sink": t.Sink}
_BINDERS = {"All", "Rec", "Self", "lambda"}
_KEYWORDS = {"Top", "Bot", "Some", "where", "base", "constructor", *_CELLS, *_BINDERS}
_BOUND = "bound variable "  # no test gives a free variable such a name


class Statement(NamedTuple):
    rule: str | None
    bounds: dict
    left: t.Type
    relation: str
    right: t.Type


def read_claim(text):
    return _Reader(text).statement()


def alike(one, other):
    """Whether two statements are written alike, up to the names of bound variables and the order of fields."""
    numbers = {}
    return _nameless(one, numbers) == _nameless(other, numbers)


def _nameless(statement, numbers):
    definitions, known = [], {}

    def number(node, scope):
        indices = {name: scope.index(name) for name in node.free if name in scope}
        key = id(node), frozenset(indices.items())
        if key not in known:
            tag, parts = node._written()
            if isinstance(node, t.Var):
                tag = indices.get(node.name, node.name)
            elif isinstance(node, t.Binder):
                tag, scope = getattr(node, "kind", None), (node.name, *scope)
            elif isinstance(node, t.Named):
                definitions.extend({node.definition} - set(definitions))
                tag = definitions.index(node.definition)
            known[key] = numbers.setdefault((type(node), tag, *[number(part, scope) for part in parts]), len(numbers))
        return known[key]

    bounds = {name: number(statement.bounds[name], ()) for name in sorted(statement.bounds)}
    sides = number(statement.left, ()), number(statement.right, ())
    bodies = [(each.name, each.kinds, number(each.body, each.parameters)) for each in definitions]
    return statement.rule, statement.relation, bounds, sides, bodies


def _spelled(token):
    return ast.literal_eval(token[: token.rindex('"') + 1]) if token.startswith('"') else token


class _Reader:
    def __init__(self, text):
        self.tokens, self.at = [*_TOKEN.findall(text), ""], 0
        self.things, self.parts = {}, {}

    def next(self):
        self.at += 1
        return self.tokens[self.at - 1]

    def skip(self, *tokens):
        found = self.tokens[self.at : self.at + len(tokens)] == list(tokens)
        self.at += len(tokens) * found
        return found

    def expect(self, *tokens):
        assert self.skip(*tokens), (tokens, self.tokens[self.at :])

    def at_name(self):
        return re.match(r'["@\w]', self.tokens[self.at]) and self.tokens[self.at] not in _KEYWORDS

    def name(self):
        assert self.at_name(), self.tokens[self.at :]
        return self.next()

    def declare(self, token, thing):
        assert token not in self.things, f"{token} is declared twice"
        self.things[token] = thing

    def listed(self, item, end):
        items = []
        while not self.skip(end):
            if items:
                self.expect(",")
            items.append(item())
        return items

    def statement(self):
        rule = None
        if self.skip("under", "the"):
            rule = self.next()
            self.expect("rule", ",")
        # What the names mean is said before and after the types that use them.
        start = self.at
        while self.skip("base") or self.skip("constructor"):
            self.declaration(self.tokens[self.at - 1], self.name())
            self.skip(",")
            start = self.at
        starts = [at + 1 for at, token in enumerate(self.tokens[:-1]) if self.starts_equation(token, at)]
        equations = [self.equation_head(at) for at in starts]
        for token, parameters, at in sorted(equations, key=lambda each: not each[0].startswith("@")):
            self.at = at
            body = self.type(frozenset(parameters))
            assert self.next() in ("where", ";", "")
            if token.startswith("@"):
                self.parts[token] = [_BOUND + name for name in parameters], body
            else:
                self.things[token].body = body
        self.at = start
        bounds = self.listed(self.assumption, "⊢")
        assert len(dict(bounds)) == len(bounds)
        statement = Statement(rule, dict(bounds), self.type(frozenset()), self.next(), self.type(frozenset()))
        assert self.next() in ("where", "")
        return statement

    def starts_equation(self, token, at):
        return token == ";" or (token == "where" and self.tokens[at + 1] != ":")

    def declaration(self, word, token):
        if word == "constructor":
            self.expect("(")
            self.declare(token, t.Constructor(_spelled(token), self.listed(self.next, ")")))
        else:
            above = []
            while self.skip("&" if above else "<:"):
                above.append(self.things[self.name()])
            self.declare(token, t.Base(_spelled(token), above))

    def assumption(self):
        variable = self.meaning(self.name(), [], frozenset())
        self.expect("<:")
        return variable.name, self.type(frozenset())

    def equation_head(self, at):
        self.at = at
        token, kinds = self.name(), {}
        while not self.skip("="):
            has_kind, parameter = self.skip("("), self.name()
            assert parameter not in kinds
            kinds[parameter] = self.kind() if self.skip("::") else ()
            assert not has_kind or self.skip(")")
        self.declare(token, t.Definition(_spelled(token), [_BOUND + name for name in kinds], tuple(kinds.values())))
        return token, list(kinds), self.at

    def kind(self):
        kinds = []
        while True:
            if self.skip("("):
                kinds.append(self.kind())
                self.expect(")", "=>")
            elif self.skip("*", "=>"):
                kinds.append(())
            else:
                self.expect("*")
                return tuple(kinds)

    def type(self, scope):
        if self.tokens[self.at] in _BINDERS:
            return self.binder(self.next(), ".", scope)
        if self.tokens[self.at] in _CELLS:
            left = _CELLS[self.next()](self.atom(scope))
        elif self.at_name():
            head, arguments = self.name(), []
            while self.at_name() or self.tokens[self.at] in ("(", "{", "<", "Top", "Bot"):
                arguments.append(self.atom(scope))
            left = self.meaning(head, arguments, scope)
        else:
            left = self.atom(scope)
        return t.Fun(left, self.type(scope)) if self.skip("->") else left

    def binder(self, word, separator, scope):
        token = self.name()
        name, scope = _BOUND + token, scope | {token}
        kind = self.kind() if word == "lambda" and self.skip("::") else ()
        bound = self.type(scope) if word in ("All", "Some") and self.skip("<:") else t.TOP
        self.expect(separator)
        body = self.type(scope)
        if word in ("All", "Some"):
            return (t.Forall if word == "All" else t.Exists)(name, bound, body)
        return (
            t.Operator(name, body, kind) if word == "lambda" else (t.Rec if word == "Rec" else t.SelfType)(name, body)
        )

    def atom(self, scope):
        if self.at_name():
            return self.meaning(self.name(), [], scope)
        if self.skip("{", "Some"):
            inside = self.binder("Some", ",", scope)
            self.expect("}")
            return inside
        if self.skip("("):
            inside = self.type(scope)
            self.expect(")")
            return inside
        token = self.next()
        if token in ("Top", "Bot"):
            return t.TOP if token == "Top" else t.BOT
        row = self.listed(lambda: self.field(scope), {"{": "}", "<": ">"}[token])
        labels = [str(number) if label is None else label for number, (_, label, _) in enumerate(row, 1)]
        fields = {label: part for label, (*_, part) in zip(labels, row, strict=True)}
        assert len(fields) == len(row)
        return t.Record(fields, [label for mark, label, _ in row if mark]) if token == "{" else t.Variant(fields)

    def field(self, scope):
        mark, label = self.skip("#"), None
        if self.tokens[self.at + 1] == ":":
            label = _spelled(self.next())
            self.next()
        return mark, label, self.type(scope)

    def meaning(self, token, arguments, scope):
        if token in scope:
            return t.Var(_BOUND + token)(*arguments)
        if token.startswith("@"):
            parameters, body = self.parts[token]
            pairs = zip(parameters, arguments, strict=True)
            return substitute(body, {name: new for name, new in pairs if new != t.Var(name)})
        thing = self.things.get(token) or t.Var(_spelled(token))
        assert token in self.things or not re.search(r'"#\d+$', token), "two variables have one name"
        return thing(*arguments) if arguments or not isinstance(thing, t.Base) else thing
