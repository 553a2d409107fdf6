"""This package holds the bundled models, rule files and word lists."""

from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar

FOLDER = Path(__file__).parent
Contents = TypeVar("Contents")


def or_bundled(bundled: Path) -> Callable[[Callable[[Any], Contents]], Callable[..., Contents]]:
    """Decorate the reader of a file, so that with no path, or None, it gives the `bundled` file, read only once."""

    def decorate(read: Callable[[Any], Contents]) -> Callable[..., Contents]:
        read_once = cache(read)
        return wraps(read)(lambda path=None: read_once(bundled) if path is None else read(path))

    return decorate


def table_rows(name: str) -> list[list[str]]:
    """Return the cells of each row of a bundled TSV file. `#` at a line's start makes a comment."""
    lines = (FOLDER / name).read_text(encoding="utf-8-sig").splitlines()
    return [line.split("\t") for line in lines if line.strip() and not line.startswith("#")]


def word_lists(name: str) -> dict[str, list[str]]:
    """Return the words under each `[section]` heading of a bundled file. `#` at a line's start makes a comment."""
    sections: dict[str, list[str]] = {}
    words: list[str] = []
    for line in (FOLDER / name).read_text(encoding="utf-8-sig").splitlines():
        if line.startswith("["):
            words = sections.setdefault(line.strip("[] \t"), [])
        elif not line.startswith("#"):
            words += line.split()
    return sections
