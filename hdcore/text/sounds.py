"""This module gives words rough phonetic keys, by which cognates are matched across languages and scripts."""

import re
import unicodedata
from functools import cache

from hdcore.corpus import Vocabulary
from hdcore.resources import word_lists

# Unicode gives each Indian script a block of the same size and layout, from Devanagari to Malayalam.
_DEVANAGARI = 0x900
_AFTER_MALAYALAM = 0xD80
_BLOCK = 0x80
_DOUBLED = re.compile(r"([a-z])\1+")
_ACCENTS = range(0x300, 0x370)


@cache
def _rules() -> tuple[dict[int, str], dict[str, str], re.Pattern[str]]:
    """Return the sounds of letters outside ASCII, those of Latin spellings, and a pattern that finds such spellings."""
    lists = word_lists("sounds.txt")
    sounds = {spelling: sound for sound, spellings in lists.items() for spelling in spellings}
    sounds |= dict.fromkeys(lists["silent"], "")
    letters = {ord(spelling): sound.upper() for spelling, sound in sounds.items() if not spelling.isascii()}
    for code in range(_DEVANAGARI + _BLOCK, _AFTER_MALAYALAM):
        letters[code] = letters.get(_DEVANAGARI + code % _BLOCK, "")
    latin = {spelling: sound for spelling, sound in sounds.items() if spelling.isascii()}
    return letters | dict.fromkeys(_ACCENTS, ""), latin, re.compile("|".join(sorted(latin, key=len, reverse=True)))


def sounds(words: Vocabulary) -> Vocabulary:
    """Respell lower-case words in a small ASCII alphabet: `vasington` for Washington, `vasingtn` for वॉशिंगटन."""
    letters, latin, spellings = _rules()

    def convert(text: str) -> str:
        text = unicodedata.normalize("NFD", text).translate(letters)  # in capitals, which the Latin rules pass over
        text = _DOUBLED.sub(lambda match: match[1], spellings.sub(lambda match: latin[match[0]], text).lower())
        return re.sub("[^a-z\0]+", "", text)

    return words.transform(convert)
