"""This package holds the readers, which turn bytes into a Corpus, and the writers, which turn one back."""

import pkgutil

__path__ = pkgutil.extend_path(__path__, __name__)  # see hdcore/__init__.py

from hdcore.formats.streams import dumps, loads, read, write

__all__ = ["dumps", "loads", "read", "write"]
