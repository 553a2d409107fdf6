"""The benchmarks' options and shared fixtures, and the table of figures that ends a run."""

import os
from pathlib import Path

import pytest

import hdcore
from bench.measure import MILLION
from tests.support import CHECKOUT, data_file, read_whole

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


@pytest.fixture(scope="session")
def million(tmp_path_factory):
    """The treebank's sentences, repeated up to a million words. hdcore keeps nothing from one batch to the next."""
    lines = hdcore.dumps(read_whole(data_file("hdtb/train.words.conll.gz")), "tokens").splitlines(keepends=True)
    path, words = tmp_path_factory.mktemp("parse") / "million.txt", 0
    with path.open("w", encoding="utf-8") as file:
        for line in lines * 4:
            if words < MILLION:
                words += len(line.split())
                file.write(line)
    return path


@pytest.fixture(autouse=True)
def _collect_figures(request, benchmark):
    _figures[request.node.name] = benchmark.extra_info


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("figures")
    for test, figures in _figures.items():
        for name, value in figures.items():
            terminalreporter.line(f"{test:<60} {name:<36} {value:>14,}")
