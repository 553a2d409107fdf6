"""Imports point one way, also those made from strings."""

import ast
import re
from collections import defaultdict
from graphlib import TopologicalSorter

import pytest

from tests.support import CHECKOUT

PACKAGE = CHECKOUT / "hdcore"

# From the bottom up. A package may import those of lower tiers, and those of its own tier if no cycle results.
TIERS = [
    ["errors", "native", "parallel", "resources"],
    ["corpus"],
    ["text", "decode"],
    ["formats", "rules", "models"],
    ["evaluation", "parsing", "transition"],
    ["alignment", "training", "paninian", "treebank"],
    ["render", "aligning", "cluster", "loading", "analysis", "spacy_component"],
    ["catalogue", "throughput", "__init__", "cli", "__main__"],
]
TIER_OF = {package: number for number, tier in enumerate(TIERS) for package in tier}
# Jupyter looks for _repr_html_ on the object itself.
ALLOWED_UPWARD = {("corpus/corpus.py", "render"), ("paninian/discourse/relations.py", "render")}
DOTTED_NAME = re.compile(r"hdcore\.(\w+)[\w.:]*|(\w+)\.\w[\w.:]*")


def is_module(dotted):
    """Whether the name's first two parts after `hdcore` are a module. `parsing.md` and `hdcore.train` are not."""
    path = PACKAGE.joinpath(*dotted.removeprefix("hdcore.").partition(":")[0].split(".")[:2])
    return path.is_dir() or any(each.with_suffix(".py").exists() for each in (path, path.parent))


def imported_packages(source, module=()):
    """The names directly under hdcore that the source imports, or names in a string. `module` is its own path."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            parent = ["hdcore", *module][: -node.level] if getattr(node, "level", 0) else []
            for alias in node.names:
                parts = ".".join(filter(None, [*parent, getattr(node, "module", None), alias.name])).split(".")
                if parts[0] == "hdcore" and parts[1:] != ["__version__"]:
                    yield [*parts, "__init__"][1]
        elif isinstance(node, ast.Constant) and (match := DOTTED_NAME.fullmatch(str(node.value))):
            yield from [match[1] or match[2]] if is_module(match[0]) else []


def cython_imports(source):
    return re.findall(r"^\s*(?:from|c?import) hdcore\.(\w+)", source, re.MULTILINE)


def test_imports_point_one_way():
    upward, graph = set(), defaultdict(set)
    for path in (path for ending in ("py", "pyx", "pxd") for path in PACKAGE.rglob(f"*.{ending}")):
        name, source = path.relative_to(PACKAGE), path.read_text(encoding="utf-8")
        own = name.parts[0].removesuffix(".py")
        for package in imported_packages(source, name.parts) if path.suffix == ".py" else cython_imports(source):
            if package == "_core" or TIER_OF[package] > TIER_OF[own]:
                upward.add((name.as_posix(), package))
            elif package != own:
                graph[own].add(package)
    assert upward - {("native.py", "_core")} - ALLOWED_UPWARD == set()
    TopologicalSorter(graph).prepare()  # raises CycleError


@pytest.mark.parametrize(
    "source",
    [
        "import hdcore.parsing.tagging",
        "def f():\n    from hdcore import parsing",
        "from ..parsing import tagging",
        "import_module('hdcore.parsing')",
        "import_module(f'hdcore.parsing.{name}')",
        "MODEL = 'hdcore.parsing.linear.model:LinearModel'",
        "MODEL = 'parsing.linear.model.LinearModel'",
    ],
)
def test_each_way_of_importing_is_seen(source):
    assert list(imported_packages(source, ("models", "base.py"))) == ["parsing"]


def test_the_core_has_no_python_and_no_files():
    sources = list((CHECKOUT / "csrc").rglob("*.?pp"))
    assert sources
    for word in ("pybind11", "Python.h", "<fstream>", "<iostream>", "<cstdio>"):
        assert [path.name for path in sources if word in path.read_text(encoding="utf-8")] == []
