"""This module holds alignments in memory: as a list of beads for users, and as columns for the aligner."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hdcore.corpus.column import Codes, Integers, Mask
from hdcore.errors import UsageError
from hdcore.formats.bitext import PARAGRAPH_MARKS, Document

DOUBTFUL_BELOW = 0.9  # a less probable bead is marked for a person to check
_ROWS_AT_ONCE = 4096


class Bead(NamedTuple):
    """A group of sentences that translate each other. An unmatched sentence is a bead with one side empty.

    Attributes:
        source: The indices of its source sentences, from 0.
        target: The indices of its target sentences.
        probability: How likely it is that the bead is exactly right.

    Example:
        >>> hdcore.Bead((1,), (1, 2), 0.98).target
        (1, 2)
    """

    source: tuple[int, ...]
    target: tuple[int, ...]
    probability: float


@dataclass(frozen=True)
class Alignment:
    """Beads as columns. A start or an end is a point: the numbers of source and target sentences before it."""

    starts: Codes
    ends: Codes
    probabilities: NDArray[np.float32]

    @classmethod
    def of_ladder(cls, rungs: Codes, probabilities: NDArray[np.float32]) -> "Alignment":
        """Return the beads between each two neighbouring points of `rungs`."""
        return cls(rungs[:-1], rungs[1:], probabilities)

    @classmethod
    def of_beads(cls, beads: Iterable[Bead], sizes: Sequence[int]) -> "Alignment":
        """Return `beads` as columns, after checking that they run in order through texts of these sizes."""
        starts, ends, probabilities = [], [(0, 0)], []
        for bead in beads:
            start = [lines[0] if lines else before for lines, before in zip(bead[:2], ends[-1], strict=True)]
            for lines, first, before, size in zip(bead[:2], start, ends[-1], sizes, strict=True):
                if first < before or first + len(lines) > size or list(lines) != [*range(first, first + len(lines))]:
                    raise UsageError(
                        f"the bead {list(bead[0])}:{list(bead[1])} is out of order, or outside the texts.",
                        remedy=f"Give runs of sentences, in order, from texts of {sizes[0]} and {sizes[1]} lines.",
                    )
            starts.append(start)
            ends.append((start[0] + len(bead[0]), start[1] + len(bead[1])))
            probabilities.append(bead[2])
        points = (np.array(rows, np.int32).reshape(-1, 2) for rows in (starts, ends[1:]))
        return cls(next(points), next(points), np.array(probabilities, np.float32))

    def __len__(self) -> int:
        return len(self.probabilities)

    def __getitem__(self, rows: slice | Mask | Integers) -> "Alignment":
        return Alignment(self.starts[rows], self.ends[rows], self.probabilities[rows])

    @property
    def shapes(self) -> Codes:
        """Each bead's numbers of source and target sentences."""
        return self.ends - self.starts

    @property
    def paired(self) -> Mask:
        """Whether each bead has both sides."""
        shapes = self.shapes
        return np.asarray((shapes[:, 0] > 0) & (shapes[:, 1] > 0))

    def likely_pairs(self, min_probability: float) -> "Alignment":
        """Return the beads that have both sides and are at least this probable."""
        return self[self.paired & (self.probabilities >= min_probability)]

    def sums(self, side: int, before: NDArray[np.int64]) -> NDArray[np.int64]:
        """Return each bead's total of some quantity on one side, given its running total `before` each sentence."""
        return before[self.ends[:, side]] - before[self.starts[:, side]]

    def rows(self) -> Iterator[tuple[range, range, float]]:
        """Yield each bead's source lines, target lines and probability, which is rounded as it is written."""
        for first in range(0, len(self), _ROWS_AT_ONCE):
            part = self[first : first + _ROWS_AT_ONCE]
            sources, targets = map(partial(map, range), part.starts.T.tolist(), part.ends.T.tolist())
            yield from zip(sources, targets, part.probabilities.astype(float).round(4).tolist(), strict=True)

    def beads(self) -> list[Bead]:
        """Return the beads as users get them."""
        return [Bead(tuple(source), tuple(target), probability) for source, target, probability in self.rows()]


class AlignedPair(NamedTuple):
    """Two documents with their alignment and their language codes: all that a writer needs."""

    source: Document
    target: Document
    alignment: Alignment
    languages: tuple[str, str]

    def texts(self) -> Iterator[tuple[str, str, float]]:
        """Yield the text of each bead's two sides, and its probability. A paragraph mark shows only if it is alone."""
        source_lines, target_lines = self.source.lines, self.target.lines
        for source, target, probability in self.alignment.rows():
            yield _joined(source_lines, source), _joined(target_lines, target), probability

    def units(self) -> Iterator[tuple[str, str, float]]:
        """Yield the same without paragraph marks, as the units of a translation memory."""
        for *sides, probability in self.texts():
            source, target = ("" if text in PARAGRAPH_MARKS else str(text) for text in sides)
            if source or target:
                yield source, target, probability


def _joined(lines: Sequence[str], numbers: range) -> str:
    if len(numbers) == 1:
        return lines[numbers.start].strip()
    return " ".join([line for number in numbers if (line := lines[number].strip()) not in PARAGRAPH_MARKS])
