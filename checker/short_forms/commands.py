"""The short forms of commands."""

from checker.core.commands import Commands


class ShortFormCommands(Commands):
    pass
