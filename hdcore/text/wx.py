"""This module converts WX, the ASCII notation for Indian scripts, to and from Devanagari and Telugu."""

import re
import unicodedata
from functools import cache

# Unicode lays the two scripts out alike, so one table serves both.
_SHIFTS = {"devanagari": 0, "telugu": 0x300}

_VOWELS = dict(
    zip(
        ["a", "A", "i", "I", "u", "U", "q", "Q", "L", "e", "E", "o", "O", "EY", "OY", "eV", "oV"],
        "अआइईउऊऋॠऌएऐओऔऍऑऎऒ",
        strict=True,
    )
)
_VOWEL_SIGNS = dict(zip(list(_VOWELS)[1:], "ािीुूृॄॢेैोौॅॉॆॊ", strict=True))
_CONSONANTS = dict(
    zip(
        [*"kKgGfcCjJFtTdDNwWxXnpPbBmyrlvSRsh", "lY", "lYY", "rY", "nY"],
        "कखगघङचछजझञटठडढणतथदधनपफबभमयरलवशषसहळ\u0934\u0931\u0929",
        strict=True,
    )
)
_SIGNS = {"M": "ं", "H": "ः", "z": "ँ"}
_NUKTA = "\u093c"
VIRAMA = "\u094d"
_TELUGU_STAND_INS = str.maketrans("ऍऑॅॉ\u0929", "ऎआॆान")  # for the letters that it lacks

_INDIAN_LETTER = "[\u0900-\u0963\u0970-\u097f\u0c00-\u0c63]"
_NO_VOWEL = "\ufdd0"  # a noncharacter, which cancels the `a` before it
_JOINERS = re.compile(f"(?<={_INDIAN_LETTER})[\u200c\u200d]+")
_LATIN = re.compile("[A-Za-z]+")


def _any_of(table: dict[str, str]) -> str:
    return "|".join(sorted(table, key=len, reverse=True))


# Between letters, as in `ke_bAre_meM`, underscores join words of WX.
_MARKED_LATIN = "(?<![A-Za-z])_[A-Za-z]+_|_[A-Za-z]+_(?![A-Za-z])"
_SYLLABLE = re.compile(
    f"{_MARKED_LATIN}|({_any_of(_CONSONANTS)})(Z?)({_any_of(_VOWELS)})?|{_any_of(_VOWELS | _SIGNS)}",
)


def _in_script(devanagari: str, script: str) -> str:
    letters = devanagari.translate(_TELUGU_STAND_INS) if script == "telugu" else devanagari
    return "".join(chr(ord(letter) + _SHIFTS[script]) for letter in letters)


@cache
def _syllable(whole: str, consonant: str | None, nukta: str | None, vowel: str | None, script: str) -> str:
    if not consonant:
        return _in_script(_VOWELS.get(whole) or _SIGNS[whole], script)
    sign = _VOWEL_SIGNS.get(vowel, "") if vowel else VIRAMA
    return _in_script(_CONSONANTS[consonant] + (_NUKTA if nukta else "") + sign, script)


def from_wx(text: str, script: str) -> str:
    """Convert WX to `script`, which is `devanagari` or `telugu`. `_Word_` is a word that stays in Latin letters."""

    def convert(match: re.Match[str]) -> str:
        if match[0].startswith("_"):
            return match[0].strip("_")
        return _syllable(match[0], match[1], match[2], match[3], script)

    return _SYLLABLE.sub(convert, text)


def to_devanagari(text: str) -> str:
    """Convert WX to Devanagari."""
    return from_wx(text, "devanagari")


@cache
def _wx_table() -> dict[int, str]:
    letters = {letter: wx for wx, letter in (_VOWELS | _SIGNS).items()}
    letters |= {letter: wx + "a" for wx, letter in _CONSONANTS.items()}
    letters |= {sign: _NO_VOWEL + wx for wx, sign in _VOWEL_SIGNS.items()}
    letters |= {VIRAMA: _NO_VOWEL, _NUKTA: _NO_VOWEL + "Za"} | dict(zip("०१२३४५६७८९", "0123456789", strict=True))
    table = {ord(letter) + shift: wx for letter, wx in letters.items() for shift in _SHIFTS.values()}
    with_nukta = {code: unicodedata.normalize("NFD", chr(code)).translate(table) for code in range(0x958, 0x960)}
    return table | with_nukta | {ord("।"): ".", ord("॥"): "."}


def to_wx(text: str, mark_latin: bool = True) -> str:
    """Convert to WX. With `mark_latin`, Latin letters go between underscores, so that they are not read back as WX."""
    text = _JOINERS.sub("", text).replace("\u0c46\u0c56", "\u0c48")
    if mark_latin:
        text = _LATIN.sub(r"_\g<0>_", text)
    return text.translate(_wx_table()).replace("a" + _NO_VOWEL, "").replace(_NO_VOWEL, "")
