"""A derivation as a LaTeX document, which needs only the AMS packages.

What is too wide for the page is named and set out below: a long type as τ, a part of the derivation as D.
"""

from subtyping.proofs.derivation import Proof
from subtyping.proofs.outline import Step, claim_of, equations, outline
from subtyping.syntax.tex import math, math_name

# Widths are in characters.
_PAGE = 120
_LONG_TYPE = 50
_MAX_HEIGHT = 8
_PREMISES_IN_A_ROW = 12

_DERIVED = r"EQREFL and STREFL are derived rules: a type is equal to itself, and so is below itself.\par"
_UNFOLDED = r"A rule marked $*$ applies once the sides are unfolded, by EQROLL or by writing out an abbreviation.\par"
_PREAMBLE = r"""\documentclass{article}
\usepackage[landscape,margin=1.5cm]{geometry}
\usepackage{amsmath,amssymb}
\setlength{\parindent}{0pt}
\begin{document}
\raggedright\small"""


def proof_latex(proof: Proof) -> str:
    return _Document(proof).text()


class _Document:
    def __init__(self, proof: Proof) -> None:
        self._proof, self._root = proof, outline(proof)
        self._claim = claim_of(proof, self._root)
        self._long_types: dict[str, int] = {}
        self._notes: dict[str, None] = {}
        self._parts = [self._root]
        self._part_numbers = {self._root: 0}

    def text(self) -> str:
        lines = []
        for number, part in enumerate(self._parts):
            lines.append(f"\\[\n\\mathcal{{D}}_{{{number}}} = {self._tree(part, _PAGE, _MAX_HEIGHT)[0]}\n\\]")
        lines += [f"$\\tau_{{{number}}} = {math(text)}$\\par" for text, number in self._long_types.items()]
        lines += [f"Where ${math(equation)}$.\\par" for equation in equations(self._proof, self._claim)]
        lines += self._notes
        given = [f"Given ${math(assumption)}$.\\par" for assumption in self._claim.assumptions()]
        return "\n".join([_PREAMBLE, *given, *lines, r"\end{document}"])

    def _tree(self, step: Step, room: int, height: int) -> tuple[str, int]:
        """The LaTeX and its width."""
        conclusion, width = self._judgement(step)
        label, label_width = math_name(step.rule, "scriptstyle\\mathrm"), len(step.rule)
        if step.is_derived:
            self._notes[_DERIVED] = None
        if step.unfolded:
            self._notes[_UNFOLDED] = None
            label += "^{*}"
        if step.equation is not None and step.variable:
            equation, equation_width = self._fitted(self._claim.brief(step.equation))
            label += f"\\;({math(self._claim.name(step.variable))}={equation})"
            label_width += equation_width + 5
        left, used, premises = room - label_width, 0, []
        for position, premise in enumerate(step.premises):
            share = (left - used) // (len(step.premises) - position)
            fits = height > 1 and self._judgement(premise)[1] + len(premise.rule) <= share
            text, premise_width = self._tree(premise, share, height - 1) if fits else self._reference(premise)
            premises.append(text)
            used += premise_width + 3
        rows = [
            r"\quad ".join(premises[i : i + _PREMISES_IN_A_ROW]) for i in range(0, len(premises), _PREMISES_IN_A_ROW)
        ]
        if len(rows) > _PREMISES_IN_A_ROW:
            rows[_PREMISES_IN_A_ROW:-1] = [r"\cdots"]  # they are numbered in order, and all set out below
        above = "".join(rows) if len(rows) < 2 else r"\begin{array}{c}" + "\\\\\n".join(rows) + r"\end{array}"
        return f"\\dfrac{{{above}}}\n{{{conclusion}}}\\,{label}", max(width, used) + label_width

    def _reference(self, step: Step) -> tuple[str, int]:
        if step not in self._part_numbers:
            self._part_numbers[step] = len(self._parts)
            self._parts.append(step)
        return f"\\mathcal{{D}}_{{{self._part_numbers[step]}}}", 3

    def _judgement(self, step: Step) -> tuple[str, int]:
        claim = self._claim
        texts = (claim.left, claim.right) if step is self._root else map(claim.brief, (step.left, step.right))
        (left, left_width), (right, right_width) = map(self._fitted, texts)
        relation = "=" if step.relation == "==" else r"\leq "
        return f"{left}{relation}{right}", left_width + right_width + 2

    def _fitted(self, text: str) -> tuple[str, int]:
        if len(text) <= _LONG_TYPE:
            return math(text), len(text)
        return f"\\tau_{{{self._long_types.setdefault(text, len(self._long_types) + 1)}}}", 3
