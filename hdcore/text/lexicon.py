"""This module holds the word lists that the tokeniser, the sentence splitter and the spelling repair consult."""

from functools import cache

from hdcore.resources import word_lists


@cache
def _cue_lists() -> dict[str, list[str]]:
    return word_lists("tokeniser.txt")


@cache
def cue_words(section: str) -> frozenset[str]:
    """Return one section of `resources/tokeniser.txt`."""
    return frozenset(_cue_lists()[section])


@cache
def common_words() -> frozenset[str]:
    """Return the common Hindi word forms, as the default `Normaliser` spells them. Clean text never needs them."""
    return frozenset(word_lists("common-words.txt")["words"])
