"""A derivation as an indented tree, with the conclusion first."""

from subtyping.proofs.derivation import Derivation, Proof
from subtyping.syntax.names import stem
from subtyping.syntax.printing import show

_MAX_INDENT = 40
_NODES_IN_A_TYPE = 200


def proof_text(proof: Proof) -> str:
    """An equality that is used twice is derived once, and then referred to by its line."""
    lines = [f"given {name} <: {bound}" for name, bound in proof.bounds.items()]
    line_of: dict[Derivation, int] = {}
    pending = [(proof.derivation, 0)]
    while pending:
        step, depth = pending.pop()
        indent = "  " * depth if depth <= _MAX_INDENT else f"{'  ' * _MAX_INDENT}({depth}) "
        left, right = (show(side, most=_NODES_IN_A_TYPE) for side in (step.left, step.right))
        is_repeat = step in line_of and bool(step.premises)
        reason = f"as on line {line_of[step]}" if is_repeat else step.rule + _side_note(step)
        lines.append(f"{indent}{left} {'==' if step.is_equality else '<:'} {right}    [{reason}]")
        if not is_repeat:
            line_of[step] = len(lines)
            pending += [(premise, depth + 1) for premise in reversed(step.premises)]
    return "\n".join(lines)


def _side_note(step: Derivation) -> str:
    if step.variable is None:
        return ""
    if step.equation is not None:
        return f": both solve {step.variable} = {show(step.equation, most=_NODES_IN_A_TYPE)}"
    return f", at {stem(step.variable)}"
