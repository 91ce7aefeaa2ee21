"""The rules for unions, intersections, `DYNAMIC` and class tables, as they are written. It shares only the syntax.

Each goal is read in full normal forms, and becomes a formula over further goals. The greatest fixed point is taken
twice: with the goals that there was no room for as true, and as false. Where the two differ there is no verdict.
"""

import functools
import itertools

from subtyping import (
    BOT,
    DYNAMIC,
    TOP,
    Application,
    Applied,
    Base,
    Exists,
    Forall,
    Fun,
    Intersection,
    Rec,
    Record,
    Ref,
    SelfType,
    Sink,
    Source,
    Union,
    Var,
    Variant,
    substitute,
    unfold,
)
from subtyping.syntax.types import Named

MAX_FORM = 200  # cases or clauses
MAX_CASE = 40  # atoms


class NoRoom(Exception):
    pass


def every(formulas):
    return all, list(formulas)


def some(formulas):
    return any, list(formulas)


def value(formula, truths, otherwise):
    match formula:
        case bool():
            return formula
        case combine, formulas:
            return combine(value(each, truths, otherwise) for each in formulas)
    return truths.get(formula, otherwise)


def product(forms):
    found = [()]
    for form in forms:
        if len(found) * len(form) > MAX_FORM:
            raise NoRoom
        found = [tuple(dict.fromkeys(one + other)) for one in found for other in form]
    return found


def class_of(atom):
    return getattr(atom, "constructor", atom)


def variable_of(atom):
    return atom.operator if isinstance(atom, Application) else atom if isinstance(atom, Var) else None


class Reference:
    """`bodies` are equations as they were written. `supertypes` is asked about a class at its real arguments."""

    def __init__(self, bounds=(), bodies=(), supertypes=None, rule="kernel"):
        self.bounds, self.bodies, self.supertypes, self.rule = dict(bounds), dict(bodies), supertypes, rule
        self.opened, self.form = {}, functools.cache(self.form)

    def decide(self, sub, sup, equal=False, room=300):
        """True, False, or None if there was no room to tell."""
        goals, formulas = [(sub, sup, equal)], {}
        numbers = {goals[0]: 0}

        def numbered(formula):
            match formula:
                case bool():
                    return formula
                case combine, parts:
                    return combine, [numbered(each) for each in parts]
            if formula not in numbers:
                numbers[formula] = len(goals)
                goals.append(formula)
            return numbers[formula]

        for number, (left, right, is_equality) in enumerate(itertools.islice(goals, room)):
            try:
                formulas[number] = numbered((self.equal if is_equality else self.below)(left, right))
            except NoRoom:
                continue
        verdicts = set()
        for otherwise in True, False:
            truths = dict.fromkeys(reversed(formulas), True)
            while refuted := [n for n in truths if truths[n] and not value(formulas[n], truths, otherwise)]:
                truths.update(dict.fromkeys(refuted, False))
            verdicts.add(truths.get(0, otherwise))
        return verdicts.pop() if len(verdicts) == 1 else None

    def root(self, type_):
        while True:
            if isinstance(type_, Rec):
                type_ = substitute(type_.body, {type_.name: type_})
            elif isinstance(type_, Named):  # only in what the decider gave back
                type_ = unfold(type_)
            elif (variable := variable_of(type_)) and variable.name in self.bodies:
                type_ = self.applied(self.bodies[variable.name], type_)
            else:
                return type_

    @staticmethod
    def applied(meaning, use):
        return meaning(*use.arguments) if isinstance(use, Application) else meaning

    def form(self, type_, outer):
        """A union of intersections of atoms, or the other way round."""
        type_ = self.root(type_)
        if not isinstance(type_, Union | Intersection):
            return [(type_,)]
        forms = [self.form(member, outer) for member in type_.members]
        return list(dict.fromkeys(itertools.chain(*forms) if isinstance(type_, outer) else product(forms)))

    def cases(self, type_):
        """With the bounds of their variables."""
        pending, found = [(case, ()) for case in self.form(type_, Union)], []
        while pending:
            case, brought = pending.pop()
            if len(case) > MAX_CASE or len(pending) + len(found) > MAX_FORM:
                raise NoRoom
            bounded = (a for a in case if variable_of(a) and variable_of(a).name in self.bounds and a not in brought)
            if atom := next(bounded, None):
                bound = self.applied(self.bounds[variable_of(atom).name], atom)
                pending += [((*case, *more), (*brought, atom)) for more in self.form(bound, Union)]
            else:
                found.append(case)
        return found

    def parents(self, atom):
        if not isinstance(atom, Base | Applied):
            return []
        return [*getattr(atom, "supertypes", ()), *map(self.root, self.supertypes(atom) if self.supertypes else ())]

    def ancestors(self, atom):
        classes = [each for each in self.parents(atom) if isinstance(each, Base | Applied)]
        return [atom, *[each for parent in classes for each in self.ancestors(parent)]]

    def members(self, atom):
        """Each member as a record of its own, and the signature. A class's own hide those of its ancestors."""
        if not (self.supertypes and isinstance(atom, Base | Applied)):
            return []
        line, found = self.ancestors(atom), [Record({})]  # every class of a table has members, if none
        owned = [(each, own) for each in line for own in self.parents(each) if isinstance(own, Record)]
        for label in {label for _, own in owned for label in own.fields}:
            having = [(each, own) for each, own in owned if label in own.fields]
            hidden = {class_of(above) for each, _ in having for above in self.ancestors(each)[1:]}
            owner = next(class_of(each) for each, _ in having if class_of(each) not in hidden)
            firsts = {}
            for each, own in having:
                if class_of(each) == owner:
                    firsts.setdefault(each, Record({label: own.fields[label]}, own.updatable & {label}))
            records = list(firsts.values())
            found += records[:1] if records[0].updatable else records
        signatures = ([own for own in self.parents(each) if isinstance(own, Fun)] for each in line)
        return found + next(filter(None, signatures), [])

    def below(self, sub, sup):
        cases = [
            list(dict.fromkeys(each for atom in case for each in (*self.ancestors(atom), *self.members(atom))))
            for case in self.cases(sub)
        ]
        clauses = self.form(sup, Intersection)
        if len(cases) * len(clauses) > MAX_FORM:
            raise NoRoom
        return every(some(self.fits(case, atom) for atom in clause) for case in cases for clause in clauses)

    def fits(self, case, atom):
        if BOT in case or DYNAMIC in case or atom in (TOP, DYNAMIC):
            return True
        if not isinstance(atom, Record):
            return some(self.usual(each, atom, False) for each in case)
        records, needs = [each for each in case if isinstance(each, Record)], []
        for label, wanted in atom.fields.items():
            if label in atom.updatable:
                needs.append(some((each.fields[label], wanted, True) for each in records if label in each.updatable))
            else:
                fields = dict.fromkeys(each.fields[label] for each in records if label in each.fields)
                needs.append(bool(fields) and (Intersection(fields), wanted, False))
        return bool(records) and every(needs)

    def equal(self, left, right):
        left, right = self.root(left), self.root(right)
        if DYNAMIC in (left, right):
            return True
        if isinstance(left, Union | Intersection) or isinstance(right, Union | Intersection):
            return every([(left, right, False), (right, left, False)])
        return type(left) is type(right) and self.usual(left, right, True)

    def usual(self, s, t, equal):
        """Two atoms."""

        def at(sign, a, b):
            return (a, b, True) if equal or sign == "=" else (a, b, False) if sign == "+" else (b, a, False)

        match s, t:
            case Fun(), Fun():
                return every([at("-", s.argument, t.argument), at("+", s.result, t.result)])
            case (Forall(), Forall()) | (Exists(), Exists()) | (SelfType(), SelfType()):
                new = self.opened.setdefault((s, t, equal), Var(f"opened {len(self.opened)}"))
                (*low, s_body), (*high, t_body) = ([substitute(p, {q.name: new}) for p in q.parts()] for q in (s, t))
                if isinstance(s, SelfType):
                    return at("+", s_body, t_body)
                if self.rule != "top":
                    self.bounds[new.name] = high[0] if isinstance(s, Forall) else low[0]
                sign = "=" if self.rule == "kernel" else "-" if isinstance(s, Forall) else "+"
                swapped = not equal or (t, s, True)  # each bound is assumed in turn
                return every([at(sign, *low, *high), at("+", s_body, t_body), swapped])
            case Record(), Record() if (s.fields.keys(), s.updatable) == (t.fields.keys(), t.updatable):
                return every(at("=", s.fields[label], t.fields[label]) for label in t.fields)
            case Variant(), Variant() if s.cases.keys() == t.cases.keys() or (not equal and {*s.cases} < {*t.cases}):
                return every(at("+", s.cases[label], t.cases[label]) for label in s.cases)
            case Ref(), Ref():
                return at("=", s.contents, t.contents)
            case Ref() | Source(), Source():
                return at("+", s.contents, t.contents)
            case Ref() | Sink(), Sink():
                return at("-", s.contents, t.contents)
            case Application(), Application() if s.operator == t.operator:
                return every(at("=", a, b) for a, b in zip(s.arguments, t.arguments, strict=True))
            case Applied(), Applied() if equal:
                pairs = zip(s.arguments, t.arguments, strict=False)
                return s.constructor == t.constructor and every(at("=", a, b) for a, b in pairs)
            case Applied(), Applied() if not isinstance(pairs := s.constructor.align(t.constructor), str | None):
                return every(at(t.constructor.variances[j], s.arguments[i], t.arguments[j]) for i, j in pairs)
        return not s.parts() and s == t
