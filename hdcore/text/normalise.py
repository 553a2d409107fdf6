"""This module normalises words, for features and lemmas. The forms that are written out are never normalised."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import lru_cache, partial

from hdcore.text._replace import replace_each
from hdcore.text.repair import repaired

_composed = partial(unicodedata.normalize, "NFC")
# A space after a soft hyphen stands for the line end at which the word was hyphenated.
_INVISIBLE = dict.fromkeys(["\xad ", *"\xad\u200b\u200c\u200e\u200f\u2060\ufeff"], "")
_JOINER_OUTSIDE_EMOJI = re.compile("\u200d(?<![\u2190-\u2bff\ufe0f\U0001f000-\U0001faff]\u200d)")


def visible(text: str) -> str:
    """Drop soft hyphens, joiners and direction marks."""
    return _JOINER_OUTSIDE_EMOJI.sub("", replace_each(text, _INVISIBLE))


@lru_cache(maxsize=2)  # a model asks for the spelling and the normal form of one batch's words in turn
def _cleaned(text: str) -> str:
    return repaired(visible(text))


def spelling(text: str) -> str:
    """Return one spelling, in NFC, for all the ways to encode or mistype the same visible word.

    Args:
        text: A word, or many with NUL between them.
    """
    words = _cleaned(text).split("\0")  # one nukta would put a whole text on NFC's slow path
    return "\0".join(map(_composed, words))


def _variant_characters() -> dict[str, str]:
    return {
        "\u093c": "",  # nukta
        "ँ": "ं",
        **dict.fromkeys("123456789०१२३४५६७८९", "0"),
        **dict.fromkeys('"‘’“”`', "'"),
        **dict.fromkeys("–—", "-"),
        **dict.fromkeys("|॥", "।"),
        "॰": ".",
    }


@dataclass(frozen=True)
class Normaliser:
    """Folds together spellings that a model should not tell apart. It is stored in the model.

    Attributes:
        characters: Replacements that are made anywhere in a word, after repair and NFD.
        words: Replacements of whole words, which are made last.
    """

    characters: dict[str, str] = field(default_factory=_variant_characters)
    words: dict[str, str] = field(default_factory=lambda: {".": "।", "।।": "।", "…": "..."})

    def __call__(self, words: str) -> str:
        """Normalise words that each end in NUL."""
        text = replace_each("\0" + unicodedata.normalize("NFD", _cleaned(words)), self.characters)
        for old, new in self.words.items():
            if old in text:  # neighbours share a NUL, so one pass can miss every other one
                text = text.replace(f"\0{old}\0", f"\0{new}\0").replace(f"\0{old}\0", f"\0{new}\0")
        return text[1:]
