"""The door for what `lang` needs beyond the public names. Nothing here is promised to hosts."""

# Whatever is imported here is let through.
# ruff: noqa: F401
# mypy: implicit-reexport

from checker.checker import MAX_NESTING
from checker.core import prelude
from checker.core.context import GENERATED_MARK
from checker.core.error_type import has_error
from checker.core.scope import Tables, TermName
from checker.diagnostics import did_you_mean
from checker.objects.encoding import TABLE, ClassInfo, methods_of
from checker.objects.wording import binder_name
from checker.recording.checker import RecordingChecker
from checker.recording.facts import Bound, Expectation, Fact, Inferred, Link, TypeUse, Typing
from checker.short_forms.known import UNNAMED
from checker.syntax import annotations, broken, forms
from checker.syntax.node import Node
from checker.syntax.terms import Term
