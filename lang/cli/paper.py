"""`tree`, `automaton` and `verify`."""

import json

from lang.display.diagnostics import harmless
from lang.report import located
from lang.session import Rejected
from lang.shell import console
from lang.shell.console import Status
from lang.shell.files import read_source
from lang.shell.questions import prepare, read
from subtyping import LimitReached
from subtyping.paper import automaton_dot, automaton_of, automaton_text, minimal, tree_text, treeof, type_of
from subtyping.proofs import InvalidProof, proof_from_json, verify

_MAX_PROOF_BYTES = 200_000_000


def draw_tree(text: str, depth: int, loads: list[str]) -> Status:
    console.say(tree_text(treeof(read(prepare(None, loads, []), text, "T")), depth))
    return Status.FINE


def draw_automaton(text: str, loads: list[str], *, smallest: bool, dot: bool) -> Status:
    session = prepare(None, loads, [])
    automaton = automaton_of(read(session, text, "T"))
    automaton = minimal(automaton) if smallest else automaton
    console.say(automaton_dot(automaton) if dot else automaton_text(automaton))
    if not dot:
        try:
            console.say(f"type: {session.checker.show(type_of(automaton))}")
        except LimitReached as limit:
            console.say(f"note: the type is too large to write out: {limit}")
    return Status.FINE


def verify_file(path: str, *, as_json: bool) -> Status:
    source = read_source(path, _MAX_PROOF_BYTES)
    try:
        data = json.loads(source.text)
    except (ValueError, RecursionError) as error:
        offset = getattr(error, "pos", 0)
        message = "this is not a proof in JSON\nhelp: `toylang sub S T --proof --json` writes one"
        raise Rejected([located("unreadable", message, source, (offset, offset))]) from None
    judgement, reason = None, None
    try:
        proof = proof_from_json(_proof_in(data))
        verify(proof)
        judgement = str(proof)
    except InvalidProof as invalid:
        reason = str(invalid)
    if as_json:
        console.say_json({"ok": reason is None, "judgement": judgement, "reason": reason})
    else:
        lines = f"verified: {judgement}".split("\n") if reason is None else [f"rejected: {reason}"]
        console.say("\n".join(map(harmless, lines)))
    return Status.FINE if reason is None else Status.REJECTED


def _proof_in(data: object) -> object:
    """A file holds the whole answer of `sub` or `eq`, or only its proof."""
    if not isinstance(data, dict) or "proof" not in data:
        return data
    if data["proof"] is None:
        raise InvalidProof("this answer holds no derivation or certificate; ask with `--proof` or `--certificate`")
    return data["proof"]
