"""The command that objects add to the core's."""

from checker.objects.classes import ClassChecker
from checker.objects.typer import ObjectTyper
from checker.short_forms.commands import ShortFormCommands
from checker.syntax.commands import Classes, Command
from subtyping import Type


class ObjectCommands(ShortFormCommands):
    def __init__(self, typer: ObjectTyper) -> None:
        super().__init__(typer)
        self._class_checker = ClassChecker(typer, self.abbreviations)

    def rule(self, command: Command) -> Type | None:
        if not isinstance(command, Classes):
            return super().rule(command)
        self._class_checker.declare(command)
        return None

    def declared_names(self, command: Command) -> list[str]:
        if isinstance(command, Classes):
            return [member.name for member in command.members] + [each.name for each in command.types]
        return super().declared_names(command)
