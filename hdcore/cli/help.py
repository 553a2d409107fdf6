"""This module lays out `hdcore --help`: the commands by group, each with its whole summary."""

import inspect
from typing import Any

from typer.core import TyperGroup

from hdcore.cli import COMMAND_GROUPS


class GroupedCommands(TyperGroup):
    """Click's own list is flat, and cuts a summary off where it would have to wrap it."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands), default=0)
        for title, names in COMMAND_GROUPS.items():
            if rows := [(name.ljust(width), self._summary(name)) for name in names if name in self.commands]:
                with formatter.section(title):
                    formatter.write_dl(rows)

    def _summary(self, name: str) -> str:
        first_paragraph = inspect.cleandoc(self.commands[name].help or "").partition("\n\n")[0]
        return " ".join(first_paragraph.split())
