"""This module tells which script a word is in."""

import unicodedata
from collections import Counter
from functools import lru_cache

import numpy as np

from hdcore.corpus import Column


@lru_cache(maxsize=1 << 12)
def _script(character: str) -> str:
    return unicodedata.name(character, "").partition(" ")[0].title() if character.isalpha() else ""


def scripts(forms: Column) -> Column:
    """Return the script of each word's first character, such as `Devanagari`. It is missing if that is no letter."""
    points = np.frombuffer(("\0" + forms.vocabulary.data.decode()).encode("utf-32-le"), "<u4")
    first_points = points[1:][points[:-1] == 0]  # each string follows a NUL
    initials, places = np.unique(first_points, return_inverse=True)
    return Column.of(_script(chr(initial)) for initial in initials.tolist()).take(places[forms.codes])


def main_script(forms: Column) -> str:
    """Return the script that most words are in, or the empty string if none has a letter."""
    counts = Counter(filter(None, scripts(forms).tolist()))
    return counts.most_common(1)[0][0] if counts else ""
