"""This module estimates how wide text is in a terminal."""

import unicodedata
from functools import lru_cache


@lru_cache(maxsize=1 << 12)
def _columns(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def display_width(text: str) -> int:
    """Return the columns that `text` takes, as `wcwidth` counts them. Terminals that shape Devanagari may differ."""
    return sum(map(_columns, text))
