"""This module cuts text into tokens as the treebank does.

Punctuation and hyphens stand alone, and an abbreviation keeps its full stop.
"""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hdcore.corpus import Column
from hdcore.corpus.column import Codes, Mask
from hdcore.errors import DataError
from hdcore.text._scan import scan
from hdcore.text.lexicon import common_words, cue_words
from hdcore.text.normalise import Normaliser

QUOTES = frozenset("\"'“”‘’")
_is_devanagari = re.compile("[\u0900-\u0963\u200c\u200d]+").fullmatch


@dataclass(slots=True)
class Tokens:
    """The tokens of a text, before they are grouped into sentences.

    Attributes:
        text: The text.
        forms: Each token's form.
        starts: Where each token starts in the text.
        ends: Where each token ends.
        breaks: The number of line breaks in the white space before each token.
        lines: The line on which each token starts, from 1.
        kinds: Each token's kind, such as `WORD_TOKEN`.
        glued: For each token, whether it touches the one before it. One more False stands for the end of the text.
        punctuation: The code of each punctuation mark in the text. There are few, so tests on them are cheap.
    """

    text: str
    forms: Column
    starts: Codes
    ends: Codes
    breaks: Codes
    lines: Codes
    kinds: Codes
    glued: Mask
    punctuation: dict[str, int]

    def __len__(self) -> int:
        return len(self.starts)

    def is_among(self, marks: Iterable[str]) -> Mask:
        """Return, for each token, whether it is one of these punctuation marks."""
        is_chosen = np.zeros(len(self), bool)  # there are no more codes than tokens
        for mark in marks:
            if mark in self.punctuation:
                is_chosen[self.punctuation[mark]] = True
        return is_chosen.take(self.forms.codes)


def _any_of(words: frozenset[str]) -> str:
    return "|".join(map(re.escape, sorted(words, key=lambda word: (-len(word), word))))


@lru_cache(maxsize=8)
def _compounds(abbreviations: frozenset[str]) -> re.Pattern[str]:
    """Return the pattern of tokens that hold punctuation. Its repeats are bounded, to rule out quadratic time."""
    added = frozenset(unicodedata.normalize(form, word) for word in abbreviations for form in ("NFC", "NFD"))
    added |= abbreviations
    short = _any_of(cue_words("abbreviations") | cue_words("initials") | added)
    doubtful = _any_of(cue_words("doubtful initials"))
    after_initial = "|".join(rf"(?<=\b{initial}\. )" for initial in sorted(cue_words("initials")))
    letter = r"[\w\u0900-\u0963]"
    in_url = r"[^\s<>\"“”‘’।॥|\x00-\x1f\x7f-\x9f\u200b\ufeff]"
    path = rf"(?:{in_url}{{0,2000}}(?:(?![.,;:!?'()\[\]{{}}]){in_url}|\(\w{{1,50}}\)))"
    patterns = [
        rf"(?:[A-Za-z]{{2,10}}://|www\.){path}",
        r"[A-Za-z0-9][A-Za-z0-9._%+-]{0,63}@(?:[A-Za-z0-9-]{1,63}\.){1,8}[A-Za-z]{2,24}",
        *([rf"(?:{_any_of(added)})\.(?!\S)"] if added else []),  # first, since `a.m.` also looks like a host name
        rf"[A-Za-z0-9][A-Za-z0-9-]{{1,62}}(?:\.[a-z]{{2,24}}){{1,8}}(?![A-Za-z])(?:/{path}?)?",  # a host or file name
        rf"\d{{1,40}}(?:[.,:/]\d{{1,40}}){{1,20}}{letter}*",
        r"(?:[A-Za-z]\.){2,10}|[A-Z]\.(?!\.)|Ph\.D\.",
        rf"(?:(?:{short}|{doubtful}|कि)\.){{2,10}}(?!\.)",
        rf"(?:{short})\.(?!\.)",
        rf"(?:{doubtful})\.(?= ?(?:{short})\.| जनरल| कर्नल)|(?=आई)(?:{after_initial})आई\.",
        rf"(?:{_any_of(cue_words('colon prefixes'))}):[\u0904-\u0939\u0958-\u095f][\u0900-\u0963\u200c\u200d]*",
        rf"(?:{_any_of(cue_words('colon words'))}):",
        r"[A-Za-z][A-Za-z0-9]{0,40}(?:[-'’_&][A-Za-z0-9]{1,40}){1,10}",
    ]
    return re.compile("|".join(patterns))


def _is_one_word(first: str, second: str) -> bool:
    """Return whether a hyphen at a line end, between these halves, is only a wrap.

    It is the writer's own if it joins two words (माता-पिता) or a word and its echo (चाय-वाय).
    """
    if first.isascii() and second.isascii():
        return True  # a hyphenated Latin word is one token in any case
    if not _is_devanagari(first) or not _is_devanagari(second):
        return False
    first, second, whole, _ = Normaliser()(f"{first}\0{second}\0{first}{second}\0").split("\0")
    known = common_words()
    if whole in known:
        return True
    is_echo = len(first) > 2 and first[1:] == second[1:]
    return first != second and not is_echo and not (first in known and second in known)


def tokenise(
    text: str, abbreviations: frozenset[str] = frozenset(), *, at_spaces: bool = False, wrapped: bool = False
) -> Tokens:
    """Cut a text into tokens.

    Args:
        text: Any text.
        abbreviations: Words, beside the bundled ones, that keep a full stop after them. They are given without it.
        at_spaces: Whether only white space ends a token.
        wrapped: Whether a word may be hyphenated over a line end.
    """
    compound = None if at_spaces else _compounds(abbreviations).match
    try:
        scanned = scan(text, compound, _is_one_word if wrapped else None)
    except UnicodeEncodeError as error:
        cause = f"character {error.start} is a lone surrogate, not text."
        raise DataError(cause, remedy="Decode the input with its right encoding.", kind="encoding") from None
    return Tokens(text, Column.from_native(*scanned[:2]), *scanned[2:])
