"""This module reads alignments back: from files of line numbers, and from tables of text that a person has edited."""

import json
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, NoReturn

from hdcore.errors import DataError, option, warn
from hdcore.formats.beads import AlignedPair, Alignment, Bead
from hdcore.formats.bitext import UNKNOWN_LANGUAGE, Document, read_lines
from hdcore.formats.edited_tables import HEADER_WITHIN, as_probability, by_header, split_table
from hdcore.formats.source import Source, plain_suffix

TWO_COLUMN_FORMATS = ("ladder", "pairs")

_LIST = r"\[((?:\s*\d{1,9}\s*,?)*+)\s*\]"
_BEAD = re.compile(rf"{_LIST}\s*:\s*{_LIST}(?:\s*:\s*(\S+))?")
_LINE = r'"?(\d{1,9})(?:\.0+)?"?'  # pandas writes 3.0 if the column has a gap
_SCORE = r'"?(-?[\d.][^\s,;"]*|(?<!,)-?\d+,\d+)"?'  # a comma may be decimal, unless it parts the cells
_ROW = re.compile(rf"{_LINE}[\s,;]+{_LINE}(?:[\s,;]+{_SCORE})?[\s,;]*")
_COLUMNS = "source", "target"
_HEADER = re.compile(r"[^\d\[{]+")
_MAX_LADDER_STEP = 1 << 24  # sentences; a larger step is a mistake, and would fill the memory


class TextPair(NamedTuple):
    """A row of a table of text, with its line in the file."""

    line: int
    source: str
    target: str
    probability: float


def _probability_or_one(score: object) -> float:
    """Other aligners write scores that are not probabilities."""
    probability = as_probability(score)
    return 1.0 if probability is None else probability


def _parse_bead(line: str) -> Bead | None:
    if match := _BEAD.fullmatch(line):
        source, target = (tuple(map(int, re.findall(r"\d+", side))) for side in match.groups()[:2])
        return Bead(source, target, _probability_or_one(match[3]))
    try:
        record = json.loads(line)
        bead = Bead(tuple(record["source"]), tuple(record["target"]), _probability_or_one(record.get("probability")))
    except (ValueError, TypeError, KeyError, RecursionError):
        return None
    return bead if all(type(number) is int for number in bead.source + bead.target) else None


def _named_rows(name: str, lines: Sequence[str]) -> list[tuple[int, str]] | None:
    """Return the numbered rows of a table whose header names its columns, in the usual order, or else None."""
    start = (line.lower() for line in lines[:HEADER_WITHIN] if not line.lstrip().startswith(("{", "#")))
    header = next((line for line in start if all(column in line for column in _COLUMNS)), "")
    if not any(delimiter in header for delimiter in "\t,;"):
        return None
    table = split_table(name, ["" if line.startswith("# ") else line for line in lines], "\t" not in header)
    rows = by_header(name, table, _COLUMNS, "probability")
    return None if rows is None else [(number, "\t".join(row).strip()) for number, row in rows]


class BeadFile:
    """A file of beads (`[0, 1]:[0]`), JSON Lines, a ladder, or pairs of line numbers. Its first line tells which."""

    def __init__(self, name: str, lines: Sequence[str]) -> None:
        self.name = name
        stripped = enumerate(map(str.strip, lines), 1)
        self._lines = [(number, line) for number, line in stripped if line.strip(",;") and not line.startswith("# ")]
        start = [line for _, line in self._lines[:2]]
        self._has_header = len(start) > 1 and bool(_HEADER.fullmatch(start[0]) and _ROW.fullmatch(start[1]))
        if (rows := _named_rows(name, lines)) is not None:
            self._lines = rows
            self._has_header = True
        elif self._has_header:
            del self._lines[0]
        self._first_row = _ROW.fullmatch(self._lines[0][1]) if self._lines else None

    @property
    def has_numbers(self) -> bool:
        """Whether the file has one of those formats, and is not a table of text."""
        if self._first_row:  # a table of text may start with a chapter's number
            return 2 * sum(bool(_ROW.fullmatch(line)) for _, line in self._lines) > len(self._lines)
        return not self._lines or bool(_parse_bead(self._lines[0][1]))

    @property
    def has_two_columns(self) -> bool:
        """Whether the file may be either a ladder without scores or pairs of line numbers."""
        start = (_ROW.fullmatch(line) for _, line in self._lines[:2])  # the first rung may lack its score
        return bool(self._first_row) and not any(row and row[3] for row in start)

    def beads(self, format: str | None = None, sizes: tuple[int, int] | None = None) -> list[Bead]:
        """Return the file's beads.

        Args:
            format: Which of `TWO_COLUMN_FORMATS` the file is, if it has two columns.
            sizes: The numbers of source and target lines, if they are known. A ladder ends there, and pairs before.
        """
        if self._first_row is None:
            beads = [_parse_bead(line) or self._refuse(number, line) for number, line in self._lines]
            return [bead for bead in beads if bead.source or bead.target]
        matches = [_ROW.fullmatch(line) or self._refuse(number, line) for number, line in self._lines]
        points = [(int(match[1]), int(match[2])) for match in matches]
        probabilities = [_probability_or_one(match[3]) for match in matches]
        if not self._is_ladder(points, format, sizes):
            return [Bead((i,), (j,), p) for (i, j), p in zip(points, probabilities, strict=True)]
        beads = []
        steps = zip(self._lines[1:], pairwise(points), probabilities[:-1], strict=True)
        for (number, _), ((i, j), (end_i, end_j)), p in steps:
            if not (0 <= end_i - i < _MAX_LADDER_STEP and 0 <= end_j - j < _MAX_LADDER_STEP):
                cause = f"a ladder cannot go from {i} {j} to {end_i} {end_j}."
                raise DataError(cause, self.name, number, remedy="Mend it.")
            beads.append(Bead(tuple(range(i, end_i)), tuple(range(j, end_j)), p))
        return [bead for bead in beads if bead.source or bead.target]

    def _is_ladder(self, points: list[tuple[int, int]], format: str | None, sizes: tuple[int, int] | None) -> bool:
        if not self.has_two_columns:
            return points[0] == (0, 0)
        if format:
            return format == "ladder"
        goes_back = any(i > next_i or j > next_j for (i, j), (next_i, next_j) in pairwise(points))
        if points[0] != (0, 0) or goes_back or self._has_header:
            return False
        if points[-1] == sizes or plain_suffix(self.name) in (".ladder", ".lad"):
            return True
        if not sizes or points[-1][0] >= sizes[0] or points[-1][1] >= sizes[1]:
            ladder, pairs = (option("format", name, flag="--from") for name in TWO_COLUMN_FORMATS)
            warn(
                f"{self.name} is read as pairs of line numbers, but it could be a ladder without scores.",
                remedy=f"Pass {ladder} or {pairs}.",
            )
        return False

    def _refuse(self, number: int, line: str) -> NoReturn:
        remedy = "Write each line alike: `[0, 1]:[0]`, a ladder's rung, or two numbers."
        raise DataError(f"'{line[:40]}' is not a bead.", self.name, number, remedy=remedy)


def read_bead_file(source: Source) -> BeadFile:
    """Read a file of line numbers."""
    return BeadFile(source.name, read_lines(source))


def text_pairs(name: str, lines: Sequence[str]) -> list[TextPair]:
    """Return the rows of a TSV or CSV file whose columns are source, target and, optionally, probability."""
    is_csv = plain_suffix(name) == ".csv" and not all("\t" in line for line in lines if line)
    rows = split_table(name, lines, is_csv)
    if rows and all(len(row) < 2 for _, row in rows):
        remedy = "Give a table of source and target text, with a tab between them."
        raise DataError("the file has only one column.", name, rows[0][0], remedy=remedy)
    pairs: list[TextPair] = []
    named = by_header(name, rows, _COLUMNS, "probability")
    for number, row in rows if named is None else named:
        source, target, score, *rest = [*row, "", ""]
        if not pairs and score.lower() == "probability":  # a header that names the languages
            continue
        probability = as_probability(score or 1)
        if probability is None or any(rest):
            extra = score if probability is None else next(filter(None, rest))
            remedy = "Write only the source, the target and, if you like, a probability from 0 to 1."
            raise DataError(f"'{extra[:40]}' follows the source and the target.", name, number, remedy=remedy)
        pairs.append(TextPair(number, source, target, probability))
    return pairs


def read_aligned_table(source: Source) -> AlignedPair:
    """Read a table of text as two documents, which have a line for each cell that is not empty."""
    sources: list[str] = []
    targets: list[str] = []
    beads = []
    for row in text_pairs(source.name, read_lines(source)):
        beads.append(Bead((len(sources),) * bool(row.source), (len(targets),) * bool(row.target), row.probability))
        sources += filter(None, [row.source])
        targets += filter(None, [row.target])
    alignment = Alignment.of_beads((bead for bead in beads if any(bead[:2])), (len(sources), len(targets)))
    documents = Document(source.name, sources), Document(source.name, targets)
    return AlignedPair(*documents, alignment, (UNKNOWN_LANGUAGE, UNKNOWN_LANGUAGE))
