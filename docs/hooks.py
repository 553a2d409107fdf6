"""MkDocs hooks that make the front page from the README, and the reference from the commands and public names."""

import importlib
import inspect
import re
import sys
from pathlib import Path

import griffe
import typer
from mkdocs.structure.files import File

CHECKOUT = Path(__file__).parent.parent
sys.path.insert(0, str(CHECKOUT))  # document the checkout, not an installed release

import hdcore  # noqa: E402
from hdcore.cli import _COMMANDS, COMMAND_GROUPS  # noqa: E402

HELP_COLUMNS = 85  # what fits the theme's page without scrolling
PINNED = (CHECKOUT / "tests" / "fixtures" / "interface.txt").read_text(encoding="utf-8").splitlines()


def command_help(name):
    app = typer.Typer(add_completion=False, rich_markup_mode=None)
    app.command()(importlib.import_module(f"hdcore.cli.{_COMMANDS[name]}").command)
    command = typer.main.get_command(app)
    return command.get_help(typer.Context(command, info_name=f"hdcore {name}", terminal_width=HELP_COLUMNS))


def commands():
    for title, names in COMMAND_GROUPS.items():
        yield f"## {title}\n"
        yield from (f"### {name}\n\n```text\n{command_help(name)}\n```\n" for name in names)


def public_objects(module, seen):
    """Yields each public name with its object, under only the shortest name that the object has."""
    members = {name: getattr(module, name) for name in sorted(module.__all__, key=str.lower)}
    new = {name: thing for name, thing in members.items() if thing not in seen}
    for name, thing in new.items():
        yield f"{module.__name__}.{name}", thing
        if inspect.ismodule(thing):
            yield from public_objects(thing, [*seen, *new.values()])


def api():
    """Of a class's members, only the pinned ones are public."""
    for name, thing in public_objects(hdcore, []):
        pinned = [match[1] for line in PINNED if (match := re.fullmatch(rf"{re.escape(name)}\.(\w+)", line))]
        members = (inspect.isclass(thing) and pinned) or False
        options = {"members": members, "inherited_members": members, "heading_level": 1 + name.count(".")}
        yield f"::: {name}\n    options: {options}\n"


class DoctestExamples(griffe.Extension):
    """Has an `Example:` section shown as a console session, which Griffe does only for the title `Examples:`."""

    def on_instance(self, *, obj, **_):
        if obj.docstring:
            obj.docstring.value = re.sub(r"(?m)^Example:$", "Examples:", obj.docstring.value)


def on_files(files, config):
    readme = (CHECKOUT / "README.md").read_text(encoding="utf-8")
    files.append(File.generated(config, "index.md", content=readme.replace("](docs/", "](")))
    return files


def on_page_markdown(markdown, **_):
    generators = {"commands": commands, "api": api}
    markdown = re.sub(r"(?s)<!-- generated: (\w+) -->.*", lambda match: "\n".join(generators[match[1]]()), markdown)
    markdown = markdown.replace("](../README.md", "](index.md")
    return re.sub(r"(?m)^\|.*", _unescape_pipes, markdown)


def _unescape_pipes(row):
    """GitHub needs a pipe escaped even inside a table cell's code span, where Python-Markdown would show the escape."""
    return re.sub(r"`[^`]*`", lambda code: code[0].replace(r"\|", "|"), row[0])
