"""Cuts text into tokens as the treebank does: punctuation and hyphens stand alone, abbreviations keep their stop."""

import re
from dataclasses import dataclass
from functools import cache

import numpy as np

from hdcore.corpus import Column, Corpus, Vocabulary
from hdcore.corpus.attributes import NO_SPACE
from hdcore.corpus.column import Offsets
from hdcore.errors import DataError
from hdcore.resources import word_lists
from hdcore.text._scan import scan


@cache
def _compounds() -> re.Pattern[str]:
    """The tokens that hold punctuation. Repeats are bounded, so that no input takes quadratic time."""
    lists = word_lists("tokeniser.txt")
    short, doubtful = "|".join(lists["abbreviations"] + lists["initials"]), "|".join(lists["doubtful initials"])
    after_initial = "|".join(rf"(?<=\b{initial}\. )" for initial in lists["initials"])
    letter = r"[\w\u0900-\u0963]"
    in_url = r"[^\s<>\"“”‘’।॥|\x00-\x1f\x7f-\x9f\u200b\ufeff]"
    path = rf"(?:{in_url}{{0,2000}}(?:(?![.,;:!?'()\[\]{{}}]){in_url}|\(\w{{1,50}}\)))"
    patterns = [
        rf"(?:[A-Za-z]{{2,10}}://|www\.){path}",
        r"[A-Za-z0-9][A-Za-z0-9._%+-]{0,63}@(?:[A-Za-z0-9-]{1,63}\.){1,8}[A-Za-z]{2,24}",
        rf"[A-Za-z0-9][A-Za-z0-9-]{{1,62}}(?:\.[a-z]{{2,24}}){{1,8}}(?![A-Za-z])(?:/{path}?)?",  # a host or file name
        rf"\d{{1,40}}(?:[.,:/]\d{{1,40}}){{1,20}}{letter}*",
        r"(?:[A-Za-z]\.){2,10}|[A-Z]\.(?!\.)|Ph\.D\.",
        rf"(?:(?:{short}|{doubtful}|कि)\.){{2,10}}(?!\.)",
        rf"(?:{short})\.(?!\.)",
        rf"(?:{doubtful})\.(?= ?(?:{short})\.| जनरल| कर्नल)|(?=आई)(?:{after_initial})आई\.",
        rf"(?:{'|'.join(lists['colon words'])}):",
        r"[A-Za-z][A-Za-z0-9]{0,40}(?:[-'’_&][A-Za-z0-9]{1,40}){1,10}",
    ]
    return re.compile("|".join(patterns))


@dataclass(frozen=True)
class Tokens:
    """The tokens of a text, before they are grouped into sentences."""

    forms: Column
    starts: Offsets
    ends: Offsets
    breaks: Offsets  # line breaks in the white space before each

    def __len__(self) -> int:
        return len(self.forms)

    def to_corpus(self, firsts: Offsets) -> Corpus:
        """Sentences that start at the tokens `firsts`."""
        glued = np.append(self.ends[:-1] == self.starts[1:], False)[: len(self)]
        return Corpus(
            np.append(firsts, len(self)),
            {"form": self.forms, "misc": Column(glued, ["", NO_SPACE])},
            {"start": self.starts, "line": np.cumsum(self.breaks) + 1},
            {"paragraph": Column(self.breaks[firsts] > 1, ["", "yes"])},
        )


def tokenise(text: str, at_spaces: bool = False) -> Tokens:
    """With `at_spaces`, only white space ends a token."""
    try:
        codes, forms, spans = scan(text, None if at_spaces else _compounds().match)
    except UnicodeEncodeError as error:
        raise DataError(
            f"character {error.start} is a lone surrogate, not text. Decode the input with its right encoding."
        ) from None
    return Tokens(Column(codes, Vocabulary(forms)), *np.ascontiguousarray(spans.T))
