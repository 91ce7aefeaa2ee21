"""toylang: the language, its evaluator and its command line.

>>> toy = Interpreter()
>>> toy.define("double", "Nat -> Nat", lambda n: 2 * n)
>>> toy.run("double 21;").results[0].value
42
"""

from lang.interpreter import Interpreter
from lang.limits import Limits
from lang.report import Diagnostic, Edit, Report, Result, Tagged, ToylangError
from lang.version import __version__

__all__ = ["Diagnostic", "Edit", "Interpreter", "Limits", "Report", "Result", "Tagged", "ToylangError", "__version__"]
