"""This module scores an alignment against a gold one."""

import os
from collections.abc import Iterable
from dataclasses import astuple, dataclass
from operator import add
from typing import TypeAlias

from hdcore.errors import DataError, require_choice
from hdcore.formats.bead_readers import TWO_COLUMN_FORMATS, BeadFile, read_bead_file
from hdcore.formats.beads import Bead
from hdcore.formats.source import PathLike, Source

Beads: TypeAlias = Iterable[Bead] | PathLike


@dataclass(frozen=True)
class Score:
    """The counts behind precision, recall and F. Scores add up over documents.

    Attributes:
        right: How many of the system's beads are in the gold.
        proposed: How many beads the system has.
        found: How many of the gold's pairs the system has.
        wanted: How many pairs the gold has.

    Example:
        >>> (hdcore.alignment.Score(1, 2, 1, 1) + hdcore.alignment.Score(2, 2, 2, 3)).f
        0.75
    """

    right: int = 0
    proposed: int = 0
    found: int = 0
    wanted: int = 0

    def __add__(self, other: "Score") -> "Score":
        return Score(*map(add, astuple(self), astuple(other)))

    @property
    def precision(self) -> float:
        """The share of the system's beads that are right."""
        return self.right / max(self.proposed, 1)

    @property
    def recall(self) -> float:
        """The share of the gold's pairs that were found."""
        return self.found / max(self.wanted, 1)

    @property
    def f(self) -> float:
        """The harmonic mean of precision and recall."""
        return 2 * self.precision * self.recall / (self.precision + self.recall or 1)


@dataclass(frozen=True)
class AlignmentScores:
    """The result of `score_alignment`. Add the results of several documents to pool them.

    Attributes:
        strict: Precision over all the system's beads, and recall over the gold beads that have both sides.
        one_to_one: The same over 1-1 beads only.

    Example:
        >>> beads = [hdcore.Bead((0,), (0,), 1)]
        >>> sum([hdcore.score_alignment(beads, beads)] * 2, hdcore.alignment.AlignmentScores()).strict
        Score(right=2, proposed=2, found=2, wanted=2)
    """

    strict: Score = Score()
    one_to_one: Score = Score()

    def __add__(self, other: "AlignmentScores") -> "AlignmentScores":
        return AlignmentScores(self.strict + other.strict, self.one_to_one + other.one_to_one)


def strict_score(gold: Iterable[Bead], system: Iterable[Bead]) -> Score:
    """Return the score by which a bead is right only if both its sides are exactly the gold's."""
    wanted, proposed = ({(frozenset(bead[0]), frozenset(bead[1])) for bead in beads} for beads in (gold, system))
    pairs = {bead for bead in wanted if all(bead)}
    return Score(len(proposed & wanted), len(proposed), len(proposed & pairs), len(pairs))


def one_to_one_score(gold: Iterable[Bead], system: Iterable[Bead]) -> Score:
    """Return the strict score of the 1-1 beads alone."""
    gold, system = ([bead for bead in beads if len(bead[0]) == len(bead[1]) == 1] for beads in (gold, system))
    return strict_score(gold, system)


def _open(path: PathLike, format: str | None, encoding: str | None) -> BeadFile:
    if format is not None:
        require_choice("format", format, TWO_COLUMN_FORMATS)
    return read_bead_file(Source(path, encoding))


def read_alignment(path: PathLike, format: str | None = None, *, encoding: str | None = None) -> list[Bead]:
    r"""Read a file of beads (`[0, 1]:[0]`), a ladder, hdcore's JSON Lines, or pairs of line numbers.

    Args:
        path: The file. Its first line tells the format.
        format: `ladder` or `pairs`, for a file of two columns, which may be either.
        encoding: The file's encoding, unless it is UTF-8, UTF-16 or UTF-32.

    Returns:
        The beads. A score that is missing, or is not a probability, is read as 1.

    Example:
        >>> import pathlib
        >>> _ = pathlib.Path("hand.txt").write_text("0 0\n1 2\n")
        >>> hdcore.read_alignment("hand.txt", "ladder")
        [Bead(source=(0,), target=(0, 1), probability=1.0)]
    """
    return _open(path, format, encoding).beads(format)


def _text_sizes(beads: list[Bead]) -> tuple[int, int]:
    source, target = (max((line + 1 for bead in beads for line in bead[:2][side]), default=0) for side in (0, 1))
    return source, target


def score_alignment(
    gold: Beads, system: Beads, *, format: str | None = None, encoding: str | None = None
) -> AlignmentScores:
    """Score any aligner's beads against the right ones.

    Args:
        gold: The right beads, or a file that `read_alignment` reads.
        system: The beads to score, likewise.
        format: `ladder` or `pairs`, for files of two columns. The other alignment usually tells which they are.
        encoding: The files' encoding, unless it is UTF-8, UTF-16 or UTF-32.

    Returns:
        Precision, recall and F, over all beads and over 1-1 beads.

    Example:
        >>> gold = [hdcore.Bead((0,), (0,), 1), hdcore.Bead((1,), (1, 2), 1)]
        >>> system = [hdcore.Bead((0,), (0,), 0.9), hdcore.Bead((1,), (1,), 0.6), hdcore.Bead((), (2,), 0.6)]
        >>> scores = hdcore.score_alignment(gold, system)
        >>> scores.strict.recall, scores.one_to_one.recall
        (0.5, 1.0)
    """
    inputs = [_open(x, format, encoding) if isinstance(x, str | os.PathLike) else list(x) for x in (gold, system)]
    sizes = None
    beads: dict[int, list[Bead]] = {}
    # A file of two columns is read last, because the other alignment's extent tells whether it is a ladder.
    for role, item in sorted(enumerate(inputs), key=lambda x: isinstance(x[1], BeadFile) and x[1].has_two_columns):
        beads[role] = item.beads(format, sizes) if isinstance(item, BeadFile) else item
        if not (isinstance(item, BeadFile) and item.has_two_columns):
            sizes = _text_sizes(beads[role])
    if isinstance(inputs[0], BeadFile) and not beads[0]:
        raise DataError("the gold file has no beads.", inputs[0].name, remedy="Check its name.")
    return AlignmentScores(strict_score(beads[0], beads[1]), one_to_one_score(beads[0], beads[1]))
