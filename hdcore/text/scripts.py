"""Which script a word is in."""

import unicodedata
from collections import Counter
from functools import lru_cache

from hdcore.corpus import Column


@lru_cache(maxsize=1 << 12)
def _script(character: str) -> str:
    return unicodedata.name(character, "").partition(" ")[0].title() if character.isalpha() else ""


def scripts(forms: Column) -> Column:
    """For each word, the script of its first character, such as `Devanagari`; missing if that is no letter."""
    return forms.map(lambda form: _script(form[:1]))


def main_script(forms: Column) -> str:
    counts = Counter(filter(None, scripts(forms).tolist()))
    return counts.most_common(1)[0][0] if counts else ""
