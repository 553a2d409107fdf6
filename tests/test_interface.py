"""Pins what users' programs rely on. A line of interface.txt may be added to, but never changed or removed."""

import dataclasses
import importlib
import inspect
import types
import typing

import numpy as np
import typer

import hdcore
from hdcore.cli import _COMMANDS
from tests.support import FIXTURES


def parameters(name, function):
    """A line for each parameter, so that a new one with a default changes no line."""
    for place, (key, parameter) in enumerate(inspect.signature(function).parameters.items()):
        where = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else place
        default = parameter.default
        shown = "" if default is parameter.empty else f" = {getattr(default, '__name__', repr(default))}"
        if key != "self":
            yield f"{name}({where}: {key}{shown})"


def result_type(function):
    try:
        return typing.get_type_hints(function).get("return")
    except NameError:  # it names a type that is imported only for the type checker
        return function.__annotations__.get("return")


def spelt(hint):
    """A type without its modules, and without what differs between versions of NumPy."""
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if np.ndarray in (hint, origin) or getattr(hint, "__name__", "") == "NDArray":
        return "ndarray"
    if origin in (types.UnionType, typing.Union):
        return " | ".join(map(spelt, arguments))
    if isinstance(hint, typing.TypeVar):
        return "the type of its argument"
    if origin:
        return f"{origin.__name__}[{', '.join(map(spelt, arguments))}]"
    return "None" if hint is type(None) else getattr(hint, "__name__", str(hint))


def returned_classes(hint):
    """hdcore's classes in a type that have no public name, so that users meet them only as results."""
    for argument in typing.get_args(hint):
        yield from returned_classes(argument)
    if inspect.isclass(hint) and hint.__module__.startswith("hdcore.") and hint.__name__ not in hdcore.__all__:
        yield hint


def result(name, function):
    """Lines for the returned type, and for the members of the classes in it."""
    hint = result_type(function)
    yield f"{name} -> {spelt(hint)}"
    for kind in returned_classes(hint):
        prefix = f"{name} -> {kind.__name__}"
        fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
        yield from (f"{prefix}.{key}" for key in fields if not key.startswith("_"))
        yield from (f"{prefix}[{place}] is {key}" for place, key in enumerate(getattr(kind, "_fields", ())))
        for key in DOCUMENTED_MEMBERS.get(kind.__name__, "").split():
            yield from python_interface(f"{prefix}.{key}", getattr(kind, key))


def python_interface(name, thing):
    yield name
    if inspect.ismodule(thing):
        for key in thing.__all__:
            yield from python_interface(f"{name}.{key}", getattr(thing, key))
    elif inspect.isclass(thing):
        bases = [base.__name__ for base in thing.__mro__[1:] if issubclass(base, Exception)]
        yield from (f"{name} is a {base}" for base in bases if not base.startswith("_"))
        for key in DOCUMENTED_MEMBERS.get(thing.__name__, "").split():
            member = getattr(thing, key)
            yield from python_interface(f"{name}.{key}", member)
    elif inspect.isfunction(inspect.unwrap(thing)) or inspect.ismethod(thing):
        yield from parameters(name, thing)
        yield from [] if name.endswith(".__init__") else result(name, thing)
    elif isinstance(thing, property):
        yield from result(name, thing.fget)


def command_interface(name, module):
    app = typer.Typer(add_completion=False)
    app.command()(importlib.import_module(f"hdcore.cli.{module}").command)
    yield f"hdcore {name}"
    for parameter in typer.main.get_command(app).params:
        for flag in [*parameter.opts, *parameter.secondary_opts]:
            shown = flag if flag.startswith("-") else f"<{flag}>"
            yield f"hdcore {name} {shown}{' (required)' * parameter.required}"
            yield from (f"hdcore {name} {shown} {choice}" for choice in getattr(parameter.type, "choices", ()))


DOCUMENTED_MEMBERS = {
    "ArcEager": "__init__ apply arc buffer copy costs dynamic_oracle heads is_final labels legal_moves stack "
    "static_oracle",
    "Covington": "__init__ apply arc buffer copy heads is_final labels legal_moves stack static_oracle",
    "Bead": "source target probability",
    "Chunk": "head tag",
    "Corpus": "__getitem__ __iter__ __len__ concatenate from_tokens to_arrow to_pandas token_count",
    "Evaluation": "__init__ breakdown scores significance to_html",
    "Frames": "correct demands",
    "Matches": "__getitem__ __len__ count_by write",
    "Picture": "html svg",
    "Pipeline": "__call__ info pipe",
    "Sentence": "__getitem__ __len__ chunks comments root text",
    "Token": "children chunk deprel end feats form head id is_chunk_head lemma misc parent sentence space_after start "
    "tam upos vibhakti xpos",
}


def interface():
    lines = {line for name in hdcore.__all__ for line in python_interface(f"hdcore.{name}", getattr(hdcore, name))}
    return lines | {line for name, module in _COMMANDS.items() for line in command_interface(name, module)}


def test_the_interface_is_as_pinned():
    pinned, found = set((FIXTURES / "interface.txt").read_text(encoding="utf-8").splitlines()), interface()
    assert sorted(pinned - found) == [], "these were released, and must keep working"
    assert sorted(found - pinned) == [], "add these to tests/fixtures/interface.txt, and document them"
