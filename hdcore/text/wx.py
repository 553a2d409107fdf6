"""WX, the ASCII notation for Indian scripts."""

import re

_VOWELS = dict(
    zip(
        ["a", "A", "i", "I", "u", "U", "q", "Q", "e", "E", "o", "O", "EY", "OY", "eV", "oV"],
        "अआइईउऊऋॠएऐओऔऍऑऎऒ",
        strict=True,
    )
)
_VOWEL_SIGNS = dict(zip(_VOWELS, ["", *"ािीुूृॄेैोौॅॉॆॊ"], strict=True))
_CONSONANTS = dict(zip([*"kKgGfcCjJFtTdDNwWxXnpPbBmyrlvSRsh", "lY"], "कखगघङचछजझञटठडढणतथदधनपफबभमयरलवशषसहळ", strict=True))
_SIGNS = {"M": "ं", "H": "ः", "z": "ँ"}
_NUKTA, _VIRAMA = "\u093c", "\u094d"


def _any_of(table: dict[str, str]) -> str:
    return "|".join(sorted(table, key=len, reverse=True))


_SYLLABLE = re.compile(f"({_any_of(_CONSONANTS)})(Z?)({_any_of(_VOWELS)})?|{_any_of(_VOWELS | _SIGNS)}")


def _syllable(match: re.Match[str]) -> str:
    consonant, nukta, vowel = match.groups()
    if not consonant:
        return _VOWELS.get(match[0]) or _SIGNS[match[0]]
    return _CONSONANTS[consonant] + (nukta and _NUKTA) + (_VOWEL_SIGNS[vowel] if vowel else _VIRAMA)


def to_devanagari(text: str) -> str:
    return _SYLLABLE.sub(_syllable, text)
