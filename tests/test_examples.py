"""Runs the examples in the docstrings, and checks that the public names have them."""

import ast
import doctest
import importlib
import inspect
import re
import shutil

import numpy as np
import pytest

import hdcore
from tests.support import CHECKOUT, FIXTURES

SOURCES = sorted((CHECKOUT / "hdcore").rglob("*.py"))


def module_name(path):
    return ".".join(path.relative_to(CHECKOUT).with_suffix("").parts).removesuffix(".__init__")


@pytest.mark.parametrize("name", [module_name(path) for path in SOURCES if ">>> " in path.read_text(encoding="utf-8")])
def test_the_examples_give_what_they_show(name, tmp_path, monkeypatch):
    for path in FIXTURES.glob("tiny.*"):
        shutil.copy(path, tmp_path)
    monkeypatch.chdir(tmp_path)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    module = importlib.import_module(name)
    result = doctest.testmod(module, extraglobs={"hdcore": hdcore, "np": np}, optionflags=flags, verbose=False)
    assert result.attempted
    assert not result.failed


def public_objects():
    for name in hdcore.__all__:
        thing = getattr(hdcore, name)
        if inspect.ismodule(thing):
            yield from ((f"{name}.{key}", getattr(thing, key)) for key in thing.__all__)
        else:
            yield name, thing


def what_is_missing(thing):
    text = thing.__doc__ or ""
    if ">>> " not in text:
        yield "Example"
    if inspect.isfunction(thing):
        signature = inspect.signature(thing)
        yield from (name for name in signature.parameters if not re.search(rf"^\s*\**{name}:", text, re.MULTILINE))
        if signature.return_annotation not in (None, "None") and not re.search(r"Returns:|Yields:", text):
            yield "Returns"


def test_every_public_function_and_class_has_its_arguments_result_and_example():
    missing = {name: list(what_is_missing(thing)) for name, thing in public_objects() if callable(thing)}
    assert {name: parts for name, parts in missing.items() if parts} == {}


def test_every_module_says_what_it_is_for():
    summaries = {path: ast.get_docstring(ast.parse(path.read_text(encoding="utf-8"))) or "" for path in SOURCES}
    assert [module_name(path) for path, text in summaries.items() if not text.partition("\n\n")[0].endswith(".")] == []
