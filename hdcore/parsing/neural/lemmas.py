"""A lemma is predicted as an edit rule: strip an ending, add another, and perhaps lower the case.

The core applies the rules: see csrc/neural/lemmas.hpp.
"""

from os.path import commonprefix
from typing import NamedTuple


class LemmaRule(NamedTuple):
    """The edit that turns a word into its lemma."""

    strip: str = ""  # in lower case
    add: str = ""
    lower: bool = False

    @classmethod
    def between(cls, word: str, lemma: str) -> "LemmaRule":
        """Return the rule that keeps the longest prefix of `word`."""
        kept, kept_if_lowered = len(commonprefix([word, lemma])), len(commonprefix([word.lower(), lemma]))
        if kept_if_lowered > kept:
            return cls(word.lower()[kept_if_lowered:], lemma[kept_if_lowered:], True)
        return cls(word[kept:].lower(), lemma[kept:])
