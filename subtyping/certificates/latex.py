"""A certificate as a LaTeX document. Each line is a paragraph, so TeX breaks lines and pages by itself."""

from subtyping.certificates.certificate import Certificate
from subtyping.certificates.text import Line, Reason, listing
from subtyping.syntax.tex import math

_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb}
\setlength{\parindent}{0pt}
\setlength{\parskip}{3pt}
\newcommand{\entry}[1]{\par\hangindent=4.5em\makebox[2.5em][r]{#1}\quad\ignorespaces}
\begin{document}
\raggedright\small"""


def certificate_latex(certificate: Certificate) -> str:
    found = listing(certificate)
    lines = [_PREAMBLE, f"\\textbf{{{found.title.capitalize()}}}"]
    lines += [f"\\entry{{}}given {_formula(assumption)}" for assumption in found.assumptions]
    lines += [_goal(number, line) for number, line in enumerate(found.lines, 1)]
    lines += [r"\par\medskip\textbf{Where}"] * bool(found.equations)
    lines += [f"\\entry{{}}{_formula(equation)}" for equation in found.equations]
    return "\n".join([*lines, r"\end{document}"])


def _goal(number: int, line: Line) -> str:
    relation = "=" if line.equal else r"\leq "
    given = f" given {', '.join(map(_formula, line.bounds))}" * bool(line.bounds)
    goal = f"${_breakable(line.left)}{relation}{_breakable(line.right)}${given}"
    return f"\\entry{{\\textbf{{{number}}}}}{goal}\\newline\n\\hspace*{{2em}}[{_reason(line.reason)}]"


def _reason(reason: Reason) -> str:
    """Its even pieces are words, and its odd pieces are types or names."""
    return "%\n".join(_formula(piece) if index % 2 else f"{{{piece}}}" for index, piece in enumerate(reason))


def _formula(text: str) -> str:
    return f"${_breakable(text)}$"


def _breakable(text: str) -> str:
    return math(text).replace(r"\,{=}\,", "=").replace(r"\,", r"\,\allowbreak ")
