"""Alignments, and the files of numbers that hold them."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hdcore.corpus.column import Codes, Integers, Mask
from hdcore.errors import DataError
from hdcore.formats.bitext import PARAGRAPH_MARKS, Document, read_lines
from hdcore.formats.source import Source

_NUMBERS = r"\[((?:\s*\d{1,9}\s*,?)*+)\s*\]"
_BEAD = re.compile(rf"{_NUMBERS}\s*:\s*{_NUMBERS}(?:\s*:\s*\S+)?")
_ROW = re.compile(r'"?(\d{1,9})"?[\s,;]+"?(\d{1,9})"?(?:[\s,;]+"?(-?[\d.][^\s,;]*))?[\s,;]*')
_LONGEST_STEP = 1 << 24


class Bead(NamedTuple):
    """Sentences that translate each other, by their numbers from 0. An unmatched sentence has nothing opposite."""

    source: tuple[int, ...]
    target: tuple[int, ...]
    probability: float


@dataclass(frozen=True)
class Alignment:
    """Beads as columns. A point is a row of two counts: the source and the target sentences that come before it."""

    starts: Codes
    ends: Codes
    probabilities: NDArray[np.float32]

    @classmethod
    def of_ladder(cls, rungs: Codes, probabilities: NDArray[np.float32]) -> "Alignment":
        return cls(rungs[:-1], rungs[1:], probabilities)

    def __len__(self) -> int:
        return len(self.probabilities)

    def __getitem__(self, rows: slice | Mask | Integers) -> "Alignment":
        return Alignment(self.starts[rows], self.ends[rows], self.probabilities[rows])

    @property
    def shapes(self) -> Codes:
        return self.ends - self.starts

    @property
    def paired(self) -> Mask:
        return np.asarray((self.shapes > 0).all(axis=1))

    def rows(self) -> Iterator[tuple[int, int, int, int, float]]:
        """The source's start and end, the target's start and end, and the probability."""
        (i, j), (end_i, end_j) = self.starts.T.tolist(), self.ends.T.tolist()
        return zip(i, end_i, j, end_j, self.probabilities.astype(float).round(4).tolist(), strict=True)

    def beads(self) -> list[Bead]:
        return [Bead(tuple(range(i, end_i)), tuple(range(j, end_j)), p) for i, end_i, j, end_j, p in self.rows()]


class AlignedPair(NamedTuple):
    source: Document
    target: Document
    alignment: Alignment
    languages: tuple[str, str]

    def texts(self, with_marks: bool = True) -> Iterator[tuple[str, str, float]]:
        """Each bead's two sides, with a space between sentences, and its probability."""
        dropped = {""} if with_marks else PARAGRAPH_MARKS

        def joined(lines: Sequence[str]) -> str:
            return " ".join([line for line in map(str.strip, lines) if line not in dropped])

        for i, end_i, j, end_j, probability in self.alignment.rows():
            yield joined(self.source.lines[i:end_i]), joined(self.target.lines[j:end_j]), probability


def _bead_of(line: str) -> Bead | None:
    if match := _BEAD.fullmatch(line):
        source, target = (tuple(map(int, re.findall(r"\d+", side))) for side in match.groups())
        return Bead(source, target, 1.0)
    try:
        record = json.loads(line)
        source, target = tuple(record["source"]), tuple(record["target"])
    except (ValueError, TypeError, KeyError, RecursionError):
        return None
    return Bead(source, target, 1.0) if all(type(number) is int for number in source + target) else None


def read_beads(source: Source) -> list[Bead]:
    """Beads, JSON Lines, a ladder, or pairs of line numbers. The first line tells which. Scores are not read."""
    lines = [(number, line.strip()) for number, line in enumerate(read_lines(source), 1)]
    lines = [(number, line) for number, line in lines if line and not line.startswith("# ")]
    if lines and re.fullmatch(r"[^\d\[{]+", lines[0][1]) and len(lines) > 1 and _ROW.fullmatch(lines[1][1]):
        del lines[0]  # the columns' names
    first_row = _ROW.fullmatch(lines[0][1]) if lines else None
    is_ladder = bool(first_row and first_row[3] and first_row[1] == first_row[2] == "0")
    beads, rung = [], (0, 0)
    for number, line in lines[is_ladder:]:
        if first_row is None and (bead := _bead_of(line)):
            beads.append(bead)
        elif first_row is None or not (row := _ROW.fullmatch(line)):
            cause = (
                f"'{line[:40]}' is not a bead. Write each line alike: `[0, 1]:[0]`, a ladder's rung, or two numbers."
            )
            raise DataError(cause, source.name, number)
        elif is_ladder:
            (i, j), rung = rung, (int(row[1]), int(row[2]))
            if not (0 <= rung[0] - i < _LONGEST_STEP and 0 <= rung[1] - j < _LONGEST_STEP):
                raise DataError(
                    f"a ladder cannot go from {i} {j} to {rung[0]} {rung[1]}. Mend it.", source.name, number
                )
            beads.append(Bead(tuple(range(i, rung[0])), tuple(range(j, rung[1])), 1.0))
        else:
            beads.append(Bead((int(row[1]),), (int(row[2]),), 1.0))
    return [bead for bead in beads if bead.source or bead.target]
