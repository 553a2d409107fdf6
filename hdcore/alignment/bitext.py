"""This module joins pairs of documents end to end and sets their paragraph marks aside, as the methods need."""

from collections.abc import Sequence
from functools import cached_property
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from hdcore.corpus.column import Codes, Mask, Offsets
from hdcore.formats.beads import Alignment
from hdcore.formats.bitext import PARAGRAPH_MARKS, Document


class DocumentPair(NamedTuple):
    """A text and its translation."""

    source: Document
    target: Document


def running_total(values: Offsets | Mask) -> Offsets:
    """Return the sum of the values before each, and then of all."""
    return np.concatenate([[0], np.cumsum(values)])


class Side:
    def __init__(self, documents: Sequence[Document]) -> None:
        self.sentences: list[str] = []
        self.lines: list[Offsets] = []  # for each document, the line of each sentence, and then the number of lines
        opens = []
        for document in documents:
            stripped = list(map(str.strip, document.lines))
            is_text = ~np.fromiter(map(PARAGRAPH_MARKS.__contains__, stripped), bool, len(stripped))
            self.sentences += compress(stripped, is_text.tolist())
            self.lines.append(np.flatnonzero(np.append(is_text, True)))
            follows_mark = np.append(False, ~is_text)
            follows_mark[list(document.paragraphs)] = True
            opens.append(follows_mark[self.lines[-1][:-1]])
            opens[-1][:1] = False
        self.opens_paragraph = np.concatenate(opens)

    def __len__(self) -> int:
        return len(self.sentences)

    @cached_property
    def characters(self) -> Offsets:
        return np.fromiter(map(len, self.sentences), np.int64, len(self))

    @cached_property
    def word_counts(self) -> Offsets:
        return np.fromiter(map(len, map(str.split, self.sentences)), np.int64, len(self))


class Bitext:
    def __init__(self, pairs: Sequence[DocumentPair]) -> None:
        self.source, self.target = self.sides = Side([pair[0] for pair in pairs]), Side([pair[1] for pair in pairs])
        sizes = [[len(lines) - 1 for lines in side.lines] for side in self.sides]
        self.fences: Codes = np.cumsum([[0, 0], *zip(*sizes, strict=True)], axis=0, dtype=np.int32)

    def parts(self, alignment: Alignment) -> list[slice]:
        """Which beads belong to each pair of documents."""
        cuts = np.searchsorted(alignment.starts.sum(axis=1), self.fences.sum(axis=1))
        return [slice(first, end) for first, end in pairwise(cuts)]

    def by_lines(self, part: Alignment, pair: int) -> Alignment:
        """One pair's beads, by its own line numbers. Marks are paired where they meet, and otherwise unmatched."""
        alignment = Alignment(part.starts - self.fences[pair], part.ends - self.fences[pair], part.probabilities)
        sources, targets = self.source.lines[pair], self.target.lines[pair]
        if sources[-1] == len(sources) - 1 and targets[-1] == len(targets) - 1:
            return alignment
        source_lines, target_lines = sources.tolist(), targets.tolist()
        rungs, probabilities = [(0, 0)], []

        def add(source_end: int, target_end: int, probability: float = 1.0) -> None:
            rungs.append((source_end, target_end))
            probabilities.append(probability)

        def pass_marks(i: int, j: int, source_moves: bool, target_moves: bool) -> None:
            while rungs[-1][0] < source_lines[i] and rungs[-1][1] < target_lines[j]:
                add(rungs[-1][0] + 1, rungs[-1][1] + 1)
            while source_moves and rungs[-1][0] < source_lines[i]:
                add(rungs[-1][0] + 1, rungs[-1][1])
            while target_moves and rungs[-1][1] < target_lines[j]:
                add(rungs[-1][0], rungs[-1][1] + 1)

        for source, target, probability in alignment.rows():
            i, end_i, j, end_j = source.start, source.stop, target.start, target.stop
            pass_marks(i, j, end_i > i, end_j > j)
            source_end = source_lines[end_i - 1] + 1 if end_i > i else rungs[-1][0]
            add(source_end, target_lines[end_j - 1] + 1 if end_j > j else rungs[-1][1], probability)
        pass_marks(-1, -1, True, True)
        return Alignment.of_ladder(np.array(rungs, np.int32), np.array(probabilities, np.float32))
