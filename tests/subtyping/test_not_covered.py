"""What has no rule for a host's unions, dynamic type and own rules says so."""

import pytest

from checker import Checker, commands, terms
from checker.syntax.annotations import TypeParameter
from subtyping import DYNAMIC, TOP, Base, Forall, Operator, Record, Signature, Var, equations, paper, proofs
from subtyping.certificates.certificate import Goal
from subtyping.errors import NotRegular

A, B = Base("A"), Base("B")
BARE = [A | B, A & B, DYNAMIC, Signature("x")(A, B)]


def hidden(type_):
    yield type_
    yield Forall("X", type_, TOP)
    yield equations({"E": Record({"a": Var("F")}), "F": Record({"b": type_, "c": Var("E")})})["E"]
    yield equations({"G": Operator("T", Record({"a": type_, "b": Var("G")(Record({"c": Var("T")}))}))})["G"](A)


TYPES = [each for type_ in BARE for each in hidden(type_)]
every_type = pytest.mark.parametrize("type_", TYPES, ids=str)


@every_type
@pytest.mark.parametrize("ask", [proofs.prove, proofs.certify, paper.subtype_dfa, paper.explored_pairs])
def test_questions(ask, type_):
    for question in (type_, TOP), (TOP, type_), (Var("x"), A, {"x": Var("y"), "y": type_}):
        with pytest.raises(NotRegular, match="is not covered"):
            ask(*question)


@every_type
@pytest.mark.parametrize("draw", [paper.treeof, paper.automaton_of])
def test_trees_and_automata(draw, type_):
    with pytest.raises(NotRegular, match="is not covered"):
        draw(type_)


@pytest.mark.parametrize("type_", BARE, ids=str)
def test_an_automaton_made_by_hand(type_):
    with pytest.raises(NotRegular, match="is not covered"):
        paper.Automaton(0, {0: paper.shape_of(type_)}, {0: [0] * len(type_.parts())})


@pytest.mark.parametrize("ask", [proofs.prove, proofs.certify])
def test_a_bound_that_is_not_reached_does_no_harm(ask):
    proofs.verify(ask(Forall("y", TOP, Var("x")), Forall("y", TOP, A), {"x": A, "y": A | B}))


def forgeries(type_):
    yield proofs.Certificate("kernel", {}, (Goal(type_, TOP, "Top"),))
    yield proofs.Certificate("kernel", {"x": type_}, (Goal(A, TOP, "Top"),))
    if type_ in BARE:  # a derivation has no abbreviations
        yield proofs.Proof({}, proofs.Derivation("STTOP", type_, TOP))
        yield proofs.Proof({"x": type_}, proofs.Derivation("STTOP", A, TOP))


@every_type
def test_evidence_made_by_hand(type_):
    for evidence in forgeries(type_):
        with pytest.raises(proofs.InvalidProof, match="is not covered"):
            proofs.verify(evidence)
        for write in proofs.proof_to_json, str:
            with pytest.raises(NotRegular, match="is not covered"):
                write(evidence)


@every_type
def test_a_checker_gives_a_diagnostic(type_):
    checker, x = Checker(), terms.Variable("x")
    for command in [
        commands.Declare("y", type_),
        commands.Assert(type_, TOP, False, False),
        commands.DeclareTypes([TypeParameter("X", type_)]),
        commands.Abbreviate("T", [], type_),
        terms.Lambda("x", type_, x),
        terms.Ascribe(terms.Literal(1), type_),
    ]:
        [error] = checker.check(command).diagnostics
        assert error.code == "unknown-type" and "is not covered" in error.message
    assert checker.resolve_pair(type_, TOP)[0] is None
