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


def word_lists(name: str) -> dict[str, list[str]]:
    """A file of `[section]` headings, each over words between white space. `#` at a line's start makes a comment."""
    sections: dict[str, list[str]] = {}
    words: list[str] = []
    for line in (FOLDER / name).read_text(encoding="utf-8-sig").splitlines():
        if line.startswith("["):
            words = sections.setdefault(line.strip("[] \t"), [])
        elif not line.startswith("#"):
            words += line.split()
    return sections
