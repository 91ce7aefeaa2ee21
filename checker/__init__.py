"""Type checking for terms, with classes translated into the core. It knows nothing of source text.

>>> from checker import Checker, terms
>>> from subtyping import Var
>>> checker = Checker()
>>> checker.show(checker.check(terms.Lambda("x", Var("Nat"), terms.Variable("x"))).type)
'Nat -> Nat'
"""

from checker.checker import Checker
from checker.core.commands import Checked
from checker.diagnostics import Diagnostic
from checker.syntax import commands, terms
from checker.syntax.annotations import TypeParameter

__all__ = ["Checked", "Checker", "Diagnostic", "TypeParameter", "commands", "terms"]
