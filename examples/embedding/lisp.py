"""A host with its own syntax: S-expressions become terms, and `checker` types them."""

import re
from typing import NamedTuple

from checker import Checker, terms
from subtyping import Fun, Type, Var


class Form(NamedTuple):
    """A word or a list, and its column, which serves as the span."""

    value: "str | list[Form]"
    column: int


def read(text: str) -> Form:
    open_lists = [Form([], 0)]
    for token in re.finditer(r"[()]|[^\s()]+", text):
        if token[0] == ")":
            open_lists.pop()
            continue
        form = Form([] if token[0] == "(" else token[0], token.start() + 1)
        open_lists[-1].value.append(form)
        if token[0] == "(":
            open_lists.append(form)
    return open_lists[0].value[0]


def to_type(form: Form) -> Type:
    match form.value:
        case [Form("->"), argument, result]:
            return Fun(to_type(argument), to_type(result))
    return Var(form.value)


def to_term(form: Form) -> terms.Term:
    match form.value:
        case [Form("fn"), Form(name), annotation, body]:
            return terms.Lambda(name, to_type(annotation), to_term(body), span=form.column)
        case [Form("forall"), Form(name), bound, body]:
            return terms.TypeLambda(name, to_type(bound), to_term(body), span=form.column)
        case [function, argument]:
            return terms.Apply(to_term(function), to_term(argument), span=form.column)
    if form.value.isdigit():
        return terms.Literal(int(form.value), span=form.column)
    return terms.Variable(form.value, span=form.column)


if __name__ == "__main__":
    checker = Checker()
    for text in "(forall X (-> Nat X) (fn f X ((f 1) 2)))", "((fn f (-> Int Nat) (f 1)) succ)":
        checked = checker.check(to_term(read(text)))
        print(text, ":", checker.show(checked.type) if checked.ok else "rejected")
        for error in checked.diagnostics:
            print(f"  column {error.span}, {error.code}: expected {error.expected}, found {error.found}")
            print(f"  {error.counterexample}")
