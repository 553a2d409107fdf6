import ast

from tests.support import CHECKOUT

# Each may import those before it.
LAYERS = """errors native parallel resources corpus text formats rules models decode evaluation render alignment parsing
transition training paninian treebank loading spacy_component cluster cli __main__""".split()  # noqa: SIM905
UPWARD = {("corpus/corpus.py", "render")}  # Jupyter looks for _repr_html_ on the Corpus itself


def imported_layers(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                parts = f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(".")
                if parts[0] == "hdcore" and parts[1:] != ["__version__"]:
                    yield parts[1]


def test_imports_point_one_way():
    package, upward = CHECKOUT / "hdcore", set()
    for path in set(package.rglob("*.py")) - {package / "__init__.py"}:
        name = path.relative_to(package)
        above = LAYERS[LAYERS.index(name.parts[0].removesuffix(".py")) + 1 :]
        upward |= {(name.as_posix(), layer) for layer in imported_layers(path) if layer in (*above, "_core")}
    assert upward - {("native.py", "_core")} == UPWARD


def test_the_core_has_no_python_and_no_files():
    sources = list((CHECKOUT / "csrc").rglob("*.?pp"))
    assert sources
    for word in ("pybind11", "Python.h", "<fstream>", "<iostream>", "<cstdio>"):
        assert [path.name for path in sources if word in path.read_text(encoding="utf-8")] == []
