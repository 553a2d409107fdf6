"""This module reads the arguments of `hdcore completion`."""

from typing import Annotated, Literal

import typer
from typer.completion import get_completion_script  # type: ignore[attr-defined]

from hdcore.cli import COMPLETION_VARIABLE

Shell = Literal["bash", "zsh", "fish"]


def command(shell: Annotated[Shell, typer.Argument(metavar="SHELL", help="bash, zsh or fish.")]) -> None:
    """Print a shell's script for completing commands and options.

    \b
    Examples:
      hdcore completion bash >> ~/.bashrc
      hdcore completion zsh >> ~/.zshrc
      hdcore completion fish > ~/.config/fish/completions/hdcore.fish
    """
    print(get_completion_script(prog_name="hdcore", complete_var=COMPLETION_VARIABLE, shell=shell))
