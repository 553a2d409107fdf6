"""Hindi has several accepted spellings of one word. This module reduces them to one."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping

from hdcore.text._replace import replace_each
from hdcore.text.normalise import spelling

NUKTA = "\u093c"
# An optional glide (गये, गए), and a nasal consonant that the anusvara may replace (हिन्दी, हिंदी).
VARIANT_LETTERS = {
    "ँ": "ं",
    **{f"{before}ये": f"{before}ए" for before in "ािीोुइईगन"},
    "ईए": "इए",
    **{f"{before}यी": f"{before}ई" for before in "ाोुगन"},
    "आये": "आए",
    "आयी": "आई",
    **{f"{nasal}्{stop}": f"ं{stop}" for nasal, stops in {"न": "तथदध", "म": "पबभ", "ण": "टठड"}.items() for stop in stops},
}
# ड़ and ढ़ are letters in their own right. As single code points, they take the same room as ड and ढ.
_FLAPS = {f"ड{NUKTA}": "\u095c", f"ढ{NUKTA}": "\u095d"}
_REPLACEMENTS = {**_FLAPS, NUKTA: "", **VARIANT_LETTERS}
_may_vary = re.compile("|".join(_REPLACEMENTS)).search


def standard_spelling(text: str) -> str:
    """Return `text` without optional nuktas, chandrabindus, glides and conjunct nasals. It is not in NFC."""
    if not _may_vary(text):  # on one sentence, this test is much faster than the replacements
        return text
    return replace_each(text, _REPLACEMENTS)


def without_flaps(standard: str) -> str:
    """Return a standard spelling with ड and ढ for ड़ and ढ़, which are often typed so. Its length does not change."""
    return standard.replace("\u095c", "ड").replace("\u095d", "ढ")


def spelling_key(text: str) -> str:
    """Return what all the spellings of a word have in common."""
    return without_flaps(standard_spelling(spelling(text)))


def usual_spellings(word_counts: Iterable[Mapping[str, int]]) -> dict[str, str]:
    """Return each word's commonest spelling by its key, from the first of `word_counts` that has the word.

    Words that are spelt as their key are left out.
    """
    chosen: dict[str, str] = {}
    for counts in word_counts:
        for word, _ in Counter(counts).most_common():
            chosen.setdefault(spelling_key(word), unicodedata.normalize("NFC", word))
    return {key: word for key, word in sorted(chosen.items()) if key != word}
