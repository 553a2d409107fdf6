"""This module repairs Devanagari that keyboards, OCR and PDFs have damaged, where the intended spelling is certain.

A repair is used for features and lemmas only. A well-formed word is never changed, and neither is a word that the
rules cannot make well-formed.
"""

import re
from collections.abc import Iterator

from hdcore.text._replace import replace_each
from hdcore.text.lexicon import cue_words

_CONSONANTS = "\u0915-\u0939\u0958-\u095f\u0978-\u097f"
_NUKTA = "\u093c"
_VOWEL_SIGNS = "\u093e-\u094c\u0962\u0963"
_NASAL_SIGNS = "\u0901\u0902"
_CLUSTER = f"(?:[{_CONSONANTS}]{_NUKTA}?्)*[{_CONSONANTS}]{_NUKTA}?"

# A vowel sign, a virama or a nukta belongs straight after a consonant. Nearly all damage breaks that rule.
MISPLACED_SIGN = re.compile(f"[{_VOWEL_SIGNS}्{_NUKTA}](?<![{_CONSONANTS}{_NUKTA}].)")
# The sign ि is drawn before its consonants, and PDFs store it there.
MISPLACED_I = re.compile(f"ि(?<![{_CONSONANTS}{_NUKTA}].)[{_NASAL_SIGNS}]?[{_CONSONANTS}]")
_I_BEFORE_CLUSTER = re.compile(f"(ि[{_NASAL_SIGNS}]?)({_CLUSTER})")

# What the tokeniser leaves inside a word: spaces around a sign, and a hyphen with the line end after it.
_GAP = re.compile(f" (?:(?<= ् )|(?=[{_VOWEL_SIGNS}्{_NUKTA}{_NASAL_SIGNS}ः])(?!ि[{_CONSONANTS}]))")
_WRAP_HYPHEN = re.compile("[-\u2010] (?<=[\\w\u0900-\u0963]..)(?=\\w)")
_COLON = re.compile(":(?<=[\u0900-\u0963]:)(?:(?=[\u0904-\u0939\u0958-\u095f])|(?P<final>(?![^\0])))")

_LOOKALIKES = {"ंं": "ं", "ँँ": "ँ", "ॅं": "ँ", "र्इ": "ई"}  # damage that may leave every sign in a legal place

# Typists build a letter or a sign from the parts that it looks like. In order: a result may be part of a later entry.
_PARTS = {
    "्ाे": "े",  # a half consonant and ा look like the full consonant
    "्ाै": "ै",
    "्ा": "",
    "्ो": "े",
    "्ौ": "ै",
    "ाे": "ो",
    "ेा": "ो",
    "ाै": "ौ",
    "ैा": "ौ",
    "ाॅ": "ॉ",
    "ॅा": "ॉ",
    "अा": "आ",
    "अो": "ओ",
    "अौ": "औ",
    "अॉ": "ऑ",
    "आे": "ओ",
    "आै": "औ",
    "आॅ": "ऑ",
    "एे": "ऐ",
    "एॅ": "ऍ",
}
_EARLY_NASAL = re.compile(f"([{_NASAL_SIGNS}])([{_VOWEL_SIGNS}{_NUKTA}]+)")
_LATE_NUKTA = re.compile(f"([{_VOWEL_SIGNS}्]+){_NUKTA}")
_REPEATED_SIGN = re.compile(f"([{_VOWEL_SIGNS}्{_NUKTA}{_NASAL_SIGNS}])\\1+")
_LONGEST_WORD = 100  # characters; longer strings are no words, and are left alone


def ill_formed_words(words: str) -> Iterator[tuple[int, int]]:
    """Yield the start and the end of each word that has a misplaced sign, among words with NUL between them."""
    end = 0
    while match := MISPLACED_SIGN.search(words, end):
        start = words.rfind("\0", 0, match.start()) + 1
        end = words.find("\0", match.start())
        end = len(words) if end < 0 else end
        yield start, end


def in_logical_order(word: str) -> str:
    """Move each ि from before its consonants, where it is drawn, to after them, where Unicode stores it."""
    return _I_BEFORE_CLUSTER.sub(r"\2\1", word)


def _repaired_word(word: str) -> str:
    if len(word) > _LONGEST_WORD:
        return word
    result = _REPEATED_SIGN.sub(r"\1", word)
    if MISPLACED_I.search(result):  # if one is misplaced, so are the word's others
        result = in_logical_order(result)
    result = _LATE_NUKTA.sub(_NUKTA + r"\1", _EARLY_NASAL.sub(r"\2\1", result))
    result = _REPEATED_SIGN.sub(r"\1", replace_each(result, _PARTS))
    return word if MISPLACED_SIGN.search(result) else result


def _visarga_or_colon(match: re.Match[str]) -> str:
    before = match.string[max(match.start() - _LONGEST_WORD, 0) : match.start()]
    stems = cue_words("colon prefixes" if match["final"] is None else "colon words")
    return "ः" if before.rpartition("\0")[2] in stems else ":"


def repaired(words: str) -> str:
    """Return the spelling that was meant.

    Args:
        words: A word, or many with NUL between them.

    Example:
        >>> repaired("अौर"), repaired("िकताब"), repaired("दु:ख")
        ('और', 'किताब', 'दुःख')
    """
    if words.isascii() and " " not in words:
        return words
    if " " in words:
        words = _GAP.sub("", _WRAP_HYPHEN.sub("", words))
    words = replace_each(_COLON.sub(_visarga_or_colon, words), _LOOKALIKES)
    pieces = []
    done = 0
    for start, end in ill_formed_words(words):
        pieces += [words[done:start], _repaired_word(words[start:end])]
        done = end
    return "".join([*pieces, words[done:]])
