"""MkDocs hooks that make the front page from the README, and the reference from the commands and public names."""

import importlib
import inspect
import re
import sys
import typing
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


def classes_in(hint):
    """Yields hdcore's classes in a type, and those in their fields."""
    for argument in typing.get_args(hint):
        yield from classes_in(argument)
    if inspect.isclass(hint) and hint.__module__.startswith("hdcore.") and hint.__name__ not in hdcore.__all__:
        yield hint
        for name, field in typing.get_type_hints(hint).items():
            yield from () if name.startswith("_") else classes_in(field)


def pinned_members(prefix):
    """Of a class's members, only those in interface.txt are public."""
    matches = (re.search(rf"{re.escape(prefix)}\.(\w+)$", line) for line in PINNED)
    return list(dict.fromkeys(match[1] for match in matches if match))


def entry(path, members, level, **options):
    options |= {"members": members or False, "inherited_members": members or False, "heading_level": level}
    return f"::: {path}\n    options: {options}\n"


def return_type(function):
    """The arguments' types are not resolved, since they may name optional packages."""
    result = function.__annotations__.get("return")
    return eval(result, function.__globals__) if isinstance(result, str) else result


def api():
    objects = dict(public_objects(hdcore, []))
    for name, thing in objects.items():
        yield entry(name, inspect.isclass(thing) and pinned_members(name), 1 + name.count("."))
    yield "::: hdcore.decode.pytorch\n"  # not imported here, since it needs PyTorch

    yield "## Result types\n\nFunctions return these. Do not import or construct them.\n"
    functions = [*filter(inspect.isfunction, map(inspect.unwrap, objects.values())), hdcore.Sentence.chunks.fget]
    results = {kind for function in functions for kind in classes_in(return_type(function))}
    for kind in sorted(results - set(objects.values()), key=lambda kind: (kind.__name__, kind.__module__)):
        methods = [name for name in pinned_members(f"-> {kind.__name__}") if name in vars(kind)]
        path = f"{kind.__module__}.{kind.__name__}"
        yield entry(path, methods, 3, show_root_full_path=False, merge_init_into_class=False, show_bases=False)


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
