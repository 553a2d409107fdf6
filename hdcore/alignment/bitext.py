"""This module joins pairs of documents end to end and sets their paragraph marks aside, as the methods need."""

import string
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, compress, islice, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hdcore.corpus.column import Codes, Mask, Offsets
from hdcore.formats.beads import Alignment, Bead
from hdcore.formats.bitext import Document

_MAX_WORD_LENGTH = 15  # a text with more characters than this for each space does not put spaces between its words
_USUAL_WORDS = 20  # in a sentence


class DocumentPair(NamedTuple):
    """A text and its translation, with the beads that a person has fixed and a vector for each line, if any."""

    source: Document
    target: Document
    anchors: Sequence[Bead] = ()
    embeddings: tuple[ArrayLike, ArrayLike] | None = None


def running_total(values: Offsets | Mask) -> Offsets:
    """Return the sum of the values before each, and then of all."""
    return np.concatenate([[0], np.cumsum(values)])


class Side:
    """The sentences of all the sources, or of all the targets.

    Attributes:
        lines: For each document, the line of each sentence, and then the number of lines.
        opens_paragraph: Whether each sentence opens a paragraph, other than its document's first.
    """

    def __init__(self, documents: Sequence[Document]) -> None:
        self.documents = documents
        self.lines: list[Offsets] = []
        opens = []
        for document in documents:
            self.lines.append(np.flatnonzero(np.append(document.is_sentence, True)))
            follows_mark = np.append(False, ~document.is_sentence)
            follows_mark[list(document.paragraphs)] = True
            opens.append(follows_mark[self.lines[-1][:-1]])
            opens[-1][:1] = False
        self.opens_paragraph = np.concatenate(opens)

    def __len__(self) -> int:
        return len(self.opens_paragraph)

    def __iter__(self) -> Iterator[str]:
        """Yield each sentence's text. It is not kept here, because a large document's lines are packed."""
        sentences = (compress(document.lines, document.is_sentence.tobytes()) for document in self.documents)
        return map(str.strip, chain.from_iterable(sentences))

    @cached_property
    def characters(self) -> Offsets:
        """Each sentence's length in characters."""
        return np.fromiter(map(len, self), np.int64, len(self))

    @cached_property
    def has_spaces(self) -> bool:
        """Whether the script puts spaces between words, to judge by an even sample of about 200 sentences."""
        sample = " ".join(islice(self, 0, None, len(self) // 200 + 1))
        letters = len(sample) - sum(map(sample.count, string.punctuation))
        return letters <= _MAX_WORD_LENGTH * len(sample.split())

    @cached_property
    def word_counts(self) -> Offsets:
        """Each sentence's length in words. Without spaces, it is estimated from the characters."""
        if not self.has_spaces:
            return np.asarray(np.ceil(self.characters * (_USUAL_WORDS / self.characters.mean())), np.int64)
        return np.fromiter(map(len, map(str.split, self)), np.int64, len(self))


class Bitext:
    """Both sides of one or more pairs of documents. Its points count sentences from the start of the first pair.

    Attributes:
        corners: The point at which each pair starts, and the one at which the last ends.
        anchors: The fixed beads that have both sides.
        unmatched: For each side, whether each sentence is fixed as unmatched.
        fences: The points that every path must pass through: the corners, and both ends of each anchor.
    """

    def __init__(self, pairs: Sequence[DocumentPair]) -> None:
        self.pairs = pairs
        self.source = Side([pair.source for pair in pairs])
        self.target = Side([pair.target for pair in pairs])
        self.sides = self.source, self.target
        sizes = [[len(lines) - 1 for lines in side.lines] for side in self.sides]
        self.corners: Codes = np.cumsum([[0, 0], *zip(*sizes, strict=True)], axis=0, dtype=np.int32)

        spans = np.concatenate([self._anchor_spans(number) for number in range(len(pairs))])
        fixed = Alignment(spans[:, :, 0], spans[:, :, 1], np.ones(len(spans), np.float32))
        self.anchors = fixed[fixed.paired]
        self.unmatched = np.zeros(len(self.source), bool), np.zeros(len(self.target), bool)
        for source, target, _ in fixed[~fixed.paired].rows():
            self.unmatched[0][source] = self.unmatched[1][target] = True
        self.fences = in_path_order(self.corners, self.anchors.starts, self.anchors.ends)

    def _anchor_spans(self, pair: int) -> Codes:
        """Return one pair's anchors by sentence numbers, as `[anchor, side, start or end]`."""
        lines = [
            [(min(side), max(side) + 1) if side else (0, 0) for side in bead[:2]] for bead in self.pairs[pair].anchors
        ]
        spans = np.array(lines, np.int32).reshape(-1, 2, 2)
        for number, side in enumerate(self.sides):
            spans[:, number] = np.searchsorted(side.lines[pair], spans[:, number]) + self.corners[pair, number]
        return spans

    def with_anchors(self, alignment: Alignment) -> tuple[Alignment, Offsets | slice]:
        """Return a path through the fences with each anchor as one sure bead, and each bead's first row in the path."""
        if not len(self.anchors):
            return alignment, slice(None)
        starts, anchor_starts, anchor_ends = (
            points.sum(axis=1) for points in (alignment.starts, self.anchors.starts, self.anchors.ends)
        )
        opens_anchor = np.isin(starts, anchor_starts)
        is_inside = np.searchsorted(anchor_starts, starts) > np.searchsorted(anchor_ends, starts, "right")
        rows = np.flatnonzero(~is_inside)
        rungs = np.concatenate([alignment.starts[rows], alignment.ends[-1:]])
        result = Alignment.of_ladder(rungs, np.where(opens_anchor, np.float32(1), alignment.probabilities)[rows])
        return result, rows

    def parts(self, alignment: Alignment) -> list[slice]:
        """Return which beads belong to each pair of documents."""
        cuts = np.searchsorted(alignment.starts.sum(axis=1), self.corners.sum(axis=1))
        return [slice(first, end) for first, end in pairwise(cuts)]

    def by_lines(self, part: Alignment, pair: int) -> Alignment:
        """Return one pair's beads by its own line numbers. Marks are paired where they meet, or else unmatched."""
        alignment = Alignment(part.starts - self.corners[pair], part.ends - self.corners[pair], part.probabilities)
        if all(document.is_sentence.all() for document in self.pairs[pair][:2]):
            return alignment
        source_lines, target_lines = (side.lines[pair].tolist() for side in self.sides)
        rungs = [(0, 0)]
        probabilities = []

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
            pass_marks(source.start, target.start, bool(source), bool(target))
            source_end = source_lines[source[-1]] + 1 if source else rungs[-1][0]
            target_end = target_lines[target[-1]] + 1 if target else rungs[-1][1]
            add(source_end, target_end, probability)
        pass_marks(-1, -1, True, True)
        return Alignment.of_ladder(np.array(rungs, np.int32), np.array(probabilities, np.float32))


def in_path_order(*points: Codes) -> Codes:
    """Return points that lie on one path, each once, in the path's order."""
    together = np.concatenate(points)
    return np.asarray(together[np.unique(together.sum(axis=1), return_index=True)[1]])
