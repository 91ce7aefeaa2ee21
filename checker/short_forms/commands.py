"""The short forms of commands."""

from checker.core.commands import Commands
from checker.core.context import Typed
from checker.core.error_type import has_error
from checker.syntax import terms as t
from checker.syntax.commands import Bind, Command
from checker.syntax.forms import BindAll
from subtyping import Type


class ShortFormCommands(Commands):
    def rule(self, command: Command) -> Type | None:
        """A `BindAll` is a `Bind` for its record, and then one for each name."""
        if not isinstance(command, BindAll):
            return super().rule(command)
        context = self.context
        core, type_ = context.run(self.typer.infer(command.record))
        record = t.Variable(context.core_name("theParts"))
        context.core.append(Bind(record.name, core))
        for name in command.names:
            field = self.typer.records.project(Typed(record, type_), t.Project(record, name))
            context.core.append(Bind(context.bind(name, field.type), field.term))
        return type_ if has_error(type_) else None  # it has no one type, but `check` must see an error

    def declared_names(self, command: Command) -> list[str]:
        return list(command.names) if isinstance(command, BindAll) else super().declared_names(command)
