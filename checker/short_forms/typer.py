"""The short forms of terms."""

from checker.core.typer import Typer


class ShortFormTyper(Typer):
    pass
