"""Finds where sentences start.

A decision rests only on the sentence so far and on the next LOOKAHEAD tokens, so a text may be split in pieces.
"""

import re
from functools import cache

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.column import Offsets
from hdcore.resources import word_lists
from hdcore.text.tokeniser import Tokens, tokenise

LONGEST_SENTENCE = 500  # tokens
_MOST_TRAILERS = 12  # closing quotes and the like after a final mark
_LONGEST_ATTRIBUTION = 6  # tokens, as in: उसने धीरे से कहा।
LOOKAHEAD = _MOST_TRAILERS + _LONGEST_ATTRIBUTION + 8

_is_final_mark = re.compile(r"(?:[।॥|!?۔؟]+|\.)[\xad\u200c-\u200f]*").fullmatch
_is_emoji = re.compile("[\u2600-\u27bf\u2b00-\u2bff\U0001f000-\U0001faff]").match
_OPENERS = {")": "(", "]": "[", "}": "{", "”": "“", "’": "‘", "»": "«"}
_STRAIGHT_QUOTES = ('"', "'")
_BRACKETS = (")", "]", "}")


@cache
def _words(section: str) -> frozenset[str]:
    return frozenset(word_lists("tokeniser.txt")[section])


class _Splitter:
    def __init__(self, tokens: Tokens) -> None:
        self.forms = tokens.forms.tolist()
        self.glued = [False, *(tokens.ends[:-1] == tokens.starts[1:]).tolist(), False]  # to the token before
        self.breaks = tokens.breaks

    def end_after(self, mark: int, first: int, limit: int) -> int | None:
        """Where the sentence from `first` ends if `mark` ends it. Its paragraph ends at `limit`."""
        forms, end = self.forms, mark + 1
        if end == limit:
            return end
        if forms[mark] == "." and mark == first + 1 and forms[first].isdigit():  # an item of a numbered list
            return None
        if mark == first and self.glued[end]:  # as in: .303
            return None
        while end < min(limit, mark + _MOST_TRAILERS) and self._trails(end, first):
            end += 1
        if end == limit:
            return end
        following, trailers = forms[end], forms[mark + 1 : end]
        if following in (",", ";", ":"):
            return None
        closers = [form for form in trailers if form in _OPENERS or form in _STRAIGHT_QUOTES]
        if not closers or _is_final_mark(trailers[-1]):
            return end
        if following in _words("continuations") or (following.isascii() and following.islower()):
            return None
        exclaims = forms[mark][0] in "!?"
        if closers[-1] in _BRACKETS:
            return None if exclaims and forms[first] != _OPENERS[closers[-1]] else end
        if following in _STRAIGHT_QUOTES or following in _OPENERS.values() or self.breaks[end]:
            return end
        return None if self._attribution_follows(end, limit, exclaims) else end

    def _trails(self, token: int, first: int) -> bool:
        form = self.forms[token]
        if form in _OPENERS or _is_final_mark(form) or _is_emoji(form):
            return True
        if form not in _STRAIGHT_QUOTES:
            return False
        if self.glued[token] != self.glued[token + 1]:
            return self.glued[token]
        return self.forms[first:token].count(form) % 2 == 1

    def _attribution_follows(self, start: int, limit: int, exclaims: bool) -> bool:
        """Whether a short clause follows that says who spoke, and opens no quotation of its own."""
        clause = self.forms[start : min(limit, start + _LONGEST_ATTRIBUTION + 1)]
        stop = next((i for i, form in enumerate(clause) if _is_final_mark(form)), None)
        if stop is None and start + len(clause) == limit:
            stop = len(clause)
        if stop is not None and (exclaims or clause[stop - 1] in _words("verbs of saying")):
            return True
        return exclaims and not _words("verbs of saying").isdisjoint(clause)


def sentence_starts(tokens: Tokens) -> tuple[Offsets, list[int]]:
    """The first token of each sentence; and those among them at which an overlong sentence was cut."""
    splitter = _Splitter(tokens)
    marks = np.flatnonzero(tokens.forms.evaluate(_is_final_mark))
    paragraph_ends = np.append(np.flatnonzero(tokens.breaks > 1), len(tokens))
    events = np.union1d(marks, paragraph_ends[paragraph_ends > 0] - 1)
    limits = paragraph_ends[np.searchsorted(paragraph_ends, events, side="right")]
    starts, cuts = [0], []
    for token, limit in zip(events.tolist(), limits.tolist(), strict=True):
        while token >= starts[-1] + LONGEST_SENTENCE:
            starts.append(starts[-1] + LONGEST_SENTENCE)
            cuts.append(starts[-1])
        if token >= starts[-1] and (end := splitter.end_after(token, starts[-1], limit)):
            starts.append(min(end, starts[-1] + LONGEST_SENTENCE))
    return np.array(starts[:-1], np.int64), cuts


def split_lines(text: str, at_spaces: bool) -> Corpus:
    """One sentence for each line that has a token."""
    tokens = tokenise(text, at_spaces)
    return tokens.to_corpus(np.flatnonzero((tokens.breaks > 0) | (np.arange(len(tokens)) == 0)))
