"""This module pairs the words of two tokenisations of one text by their characters, as CoNLL 2018 scoring does."""

import os
import re
from dataclasses import dataclass

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus._strings import render
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.trees import null_tokens
from hdcore.errors import DataError

_RANGE = re.compile(r"^(\d+)-(\d+)\t([^\t]*)", re.MULTILINE)
_MAX_REGION_WORDS = 1000  # under overlapping multiword tokens, where matching takes quadratic time


@dataclass(frozen=True)
class Spans:
    """Where each word's token lies in the text, in bytes and without white space."""

    corpus: Corpus
    text: bytes
    starts: Offsets
    ends: Offsets
    in_range: Mask  # the word is part of a CoNLL-U multiword token
    has_nulls: bool  # NULL nodes count as text; otherwise they have no width

    @classmethod
    def of(cls, corpus: Corpus, with_nulls: bool = True) -> "Spans":
        """Find the spans of a corpus's words. The words of a multiword token all have its span."""
        forms = corpus.column("form")
        before = corpus.column("before")
        owners = np.arange(corpus.token_count)  # the first word of each word's token
        in_range = np.zeros(corpus.token_count, bool)
        surfaces = {}
        for row in np.flatnonzero(before.present()).tolist():
            for first, last, surface in _RANGE.findall(before[row])[-1:]:
                end = min(row + int(last) - int(first) + 1, corpus.offsets[corpus.sentence_of[row] + 1])
                owners[row:end] = row
                in_range[row:end] = True
                surfaces[row] = surface
        written = Column.of(surfaces.values()).spread(np.array(list(surfaces), np.int64), len(forms))
        hidden = in_range if with_nulls else in_range | null_tokens(corpus)
        written = written.where(hidden, forms).map(lambda form: "".join(form.split()))
        sizes = np.diff(written.vocabulary.offsets)[written.codes] - 1  # each string ends in a NUL
        ends = np.cumsum(sizes)
        return cls(corpus, render([written], len(forms)), (ends - sizes)[owners], ends[owners], in_range, with_nulls)

    def tokens(self) -> Offsets:
        """Return a key for each token's span."""
        return np.unique(_keys(self.starts, self.ends)[self.ends > self.starts])

    def sentences(self) -> Offsets:
        """Return a key for each sentence's span."""
        return _keys(self.starts[self.corpus.offsets[:-1]], self.ends[self.corpus.offsets[1:] - 1])

    def row_at(self, offset: int) -> int:
        """Return the row of the word that holds this byte of the text."""
        return int(np.searchsorted(self.ends, offset, side="right"))


def _keys(starts: Offsets, ends: Offsets) -> Offsets:
    """Pack each span's start and length into one integer, so that spans can be compared as sets."""
    return (starts << 31) | (ends - starts)


def _mismatch(gold: Spans, system: Spans) -> DataError:
    remedy = "The two files must hold the same text, white space aside."
    offset = len(os.path.commonprefix([gold.text, system.text]))
    if offset == min(len(gold.text), len(system.text)):
        longer, name = (gold, "system's output") if len(gold.text) > offset else (system, "gold")
        return longer.corpus.error_at(longer.row_at(offset), f"the {name} ends before this word.", remedy=remedy)
    found, expected = (
        f"word {side.corpus.ids[row]} '{side.corpus.column('form')[row]}'"
        for side, row in ((system, system.row_at(offset)), (gold, gold.row_at(offset)))
    )
    sentence = gold.corpus.sentence_of[gold.row_at(offset)] + 1
    cause = f"found {found}, but the gold has {expected} of sentence {sentence}."
    return system.corpus.error_at(system.row_at(offset), cause, remedy=remedy)


def spans_of_one_text(gold: Corpus, system: Corpus) -> tuple[Spans, Spans]:
    """Return both sides' spans, or raise if their texts differ. NULL nodes count as text if both have the same."""
    for with_nulls in (True, False):
        sides = Spans.of(gold, with_nulls), Spans.of(system, with_nulls)
        if sides[0].text == sides[1].text:
            return sides
    raise _mismatch(*sides)


def _longest_common_subsequence(ones: list[str], others: list[str]) -> list[tuple[int, int]]:
    """Return the index pairs of a longest common subsequence."""
    longest = [[0] * (len(others) + 1) for _ in range(len(ones) + 1)]
    for i in reversed(range(len(ones))):
        for j in reversed(range(len(others))):
            alike = ones[i] == others[j]
            longest[i][j] = longest[i + 1][j + 1] + 1 if alike else max(longest[i + 1][j], longest[i][j + 1])
    pairs = []
    i = j = 0
    while longest[i][j]:
        if ones[i] == others[j]:
            pairs.append((i, j))
            i, j = i + 1, j + 1
        elif longest[i + 1][j] == longest[i][j]:
            i += 1
        else:
            j += 1
    return pairs


class _Cursor:
    """One side's place in a sweep through the text."""

    def __init__(self, side: Spans) -> None:
        past_the_end = [len(side.text) + 1]
        self.starts = side.starts.tolist() + past_the_end
        self.ends = side.ends.tolist() + past_the_end
        self.in_range = [*side.in_range.tolist(), False]
        self.forms = side.corpus.column("form")
        self.row = 0

    def span(self) -> tuple[int, int]:
        return self.starts[self.row], self.ends[self.row]

    def is_multiword(self) -> bool:
        return bool(self.in_range[self.row])

    def is_within(self, end: int) -> bool:
        return self.span()[0] < end if self.is_multiword() else self.span()[1] <= end


def _multiword_region(sides: list[_Cursor]) -> list[range]:
    """Move both sides past a multiword token and all that overlaps it, and return the rows passed."""
    leader, other = sides if sides[0].is_multiword() else sides[::-1]
    start, end = leader.span()
    if not other.is_multiword() and other.span()[0] < start:
        other.row += 1
    firsts = [side.row for side in sides]
    while any(side.is_within(end) for side in sides):
        side = min(sides, key=lambda side: side.span()[0])
        end = max(end, side.span()[1]) if side.is_multiword() else end
        side.row += 1
    if firsts == [side.row for side in sides]:  # a multiword token with no text
        leader.row += 1
    return [range(first, side.row) for first, side in zip(firsts, sides, strict=True)]


def match_words(gold: Spans, system: Spans) -> Offsets:
    """Return, for each gold word, the row of the system's word with the same span, or -1.

    Under multiword tokens, words are paired by their forms instead.
    """
    matches = np.full(len(gold.starts), -1)
    ours, theirs = sides = [_Cursor(gold), _Cursor(system)]
    while ours.row < len(gold.starts) and theirs.row < len(system.starts):
        if ours.is_multiword() or theirs.is_multiword():
            rows = _multiword_region(sides)
            if len(rows[0]) > _MAX_REGION_WORDS:
                cause = f"multiword tokens overlap for more than the limit of {_MAX_REGION_WORDS} words."
                raise gold.corpus.error_at(rows[0][0], cause, remedy="Check the ranges.")
            ones, others = ([side.forms[row].lower() for row in span] for side, span in zip(sides, rows, strict=True))
            for i, j in _longest_common_subsequence(ones, others):
                matches[rows[0][i]] = rows[1][j]
        elif ours.span() == theirs.span():
            matches[ours.row] = theirs.row
            ours.row, theirs.row = ours.row + 1, theirs.row + 1
        else:  # a NULL node has no width, and goes before the word that starts with it
            min(sides, key=lambda side: (side.span()[0], side.span()[1] > side.span()[0])).row += 1
    return matches
