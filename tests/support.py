"""Helpers for the tests and the benchmarks."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import hdcore

CHECKOUT = Path(__file__).parent.parent
FIXTURES = CHECKOUT / "tests" / "fixtures"
HDCORE = [sys.executable, "-m", "hdcore"]


def data_file(name):
    """A file of the public data sets. The test is skipped if they are not at hand."""
    path = Path(os.environ.get("HDCORE_DATA", CHECKOUT.parent / "shared" / "data")) / name
    if not path.exists():
        pytest.skip(f"needs the data file {name}: set HDCORE_DATA to the folder that holds it")
    return path


def read_whole(path, format=None, **options):
    return hdcore.Corpus.concatenate(hdcore.read(path, format, **options))


def forms(corpus):
    return [[token.form for token in sentence] for sentence in corpus]


def run(*arguments, stdin="", status=0, env=None):
    """Runs the command, and checks its exit status and that it shows no traceback."""
    result = subprocess.run(
        [*HDCORE, *map(str, arguments)],
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        cwd=CHECKOUT,
        env={**os.environ, **(env or {})},
        timeout=300,
    )
    assert "Traceback" not in result.stderr, result.stderr
    assert result.returncode == status, result.stderr
    return result


class Interrupter:
    """A reporter that stands in for Ctrl-C."""

    def __init__(self, at=2.0):
        self.at, self.said = at, []

    def progress(self, share):
        if share > self.at:
            raise KeyboardInterrupt

    def say(self, message):
        self.said.append(message)
