"""MkDocs hooks that make the front page from the README, and the reference from the commands and public names."""

import importlib
import re
import sys
from pathlib import Path

import typer
from mkdocs.structure.files import File

CHECKOUT = Path(__file__).parent.parent
sys.path.insert(0, str(CHECKOUT))  # document the checkout, not an installed release

import hdcore  # noqa: E402
from hdcore.cli import _COMMANDS  # noqa: E402

HELP_COLUMNS = 100


def command_help(name):
    app = typer.Typer(add_completion=False, rich_markup_mode=None)
    app.command()(importlib.import_module(f"hdcore.cli.{_COMMANDS[name]}").command)
    command = typer.main.get_command(app)
    return command.get_help(typer.Context(command, info_name=f"hdcore {name}", terminal_width=HELP_COLUMNS))


def commands():
    return "\n".join(f"## hdcore {name}\n\n```text\n{command_help(name)}\n```\n" for name in _COMMANDS)


def api():
    names = {*hdcore.__all__, *(f"alignment.{name}" for name in _only_in_alignment())}
    return "\n".join(f"::: hdcore.{name}\n" for name in sorted(names, key=str.lower))


def _only_in_alignment():
    return set(importlib.import_module("hdcore.alignment").__all__) - set(hdcore.__all__)


def on_files(files, config):
    readme = (CHECKOUT / "README.md").read_text(encoding="utf-8")
    files.append(File.generated(config, "index.md", content=readme.replace("](docs/", "](")))
    return files


def on_page_markdown(markdown, **_):
    generators = {"commands": commands, "api": api}
    markdown = re.sub(r"<!-- generated: (\w+) -->", lambda match: generators[match[1]](), markdown)
    markdown = markdown.replace("](../README.md", "](index.md")
    return re.sub(r"(?m)^\|.*", _unescape_pipes, markdown)


def _unescape_pipes(row):
    """GitHub needs a pipe escaped even inside a table cell's code span, where Python-Markdown would show the escape."""
    return re.sub(r"`[^`]*`", lambda code: code[0].replace(r"\|", "|"), row[0])
