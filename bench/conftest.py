"""The benchmarks' options and shared fixtures, and the table of figures that ends a run."""

import lzma
import os
from pathlib import Path
from typing import NamedTuple

import pytest

import hdcore
from tests.support import CHECKOUT, data_file

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"

_PEERS = CHECKOUT.parent / "shared" / "peers"
_figures = {}


def pytest_addoption(parser):
    parser.addoption("--spacy-model", type=Path, default=_PEERS / "spacy", help="a spaCy tagger and parser")
    parser.addoption("--udpipe-model", type=Path, default=_PEERS / "parser.udpipe", help="a UDPipe 1 parser")
    parser.addoption("--udpipe-input", type=Path, default=_PEERS / "dev.udpipe.conllu.gz", help="tagged input for it")


@pytest.fixture(scope="session")
def peer(request):
    """The path that an option names. The benchmark is skipped if nothing is there."""

    def path(option):
        found = request.config.getoption(option)
        if not found.exists():
            pytest.skip(f"needs {option}: see docs/results/index.md")
        return found

    return path


class Text(NamedTuple):
    path: Path
    tokens: int


@pytest.fixture(scope="session")
def running_text(tmp_path_factory):
    """Novels and Wikipedia: 1.2 million tokens, none of them repeated."""
    path = tmp_path_factory.mktemp("parse") / "text.txt"
    parts = (data_file(f"text/{name}.txt.xz").read_bytes() for name in ("premchand", "wikipedia"))
    path.write_bytes(b"\n".join(map(lzma.decompress, parts)))
    return Text(path, sum(batch.token_count for batch in hdcore.read(path)))


@pytest.fixture(autouse=True)
def _collect_figures(request, benchmark):
    _figures[request.node.name] = benchmark.extra_info


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("figures")
    for test, figures in _figures.items():
        for name, value in figures.items():
            terminalreporter.line(f"{test:<60} {name:<36} {value:>14,}")
