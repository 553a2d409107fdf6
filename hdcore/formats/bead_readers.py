"""This module reads alignments back: from files of line numbers, and from tables of text that a person has edited."""

import json
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, NoReturn

from hdcore.errors import DataError, option, warn
from hdcore.formats.beads import AlignedPair, Alignment, Bead
from hdcore.formats.bitext import UNKNOWN_LANGUAGE, Document, read_lines
from hdcore.formats.source import Source, plain_suffix
from hdcore.formats.spreadsheet import split_csv, unguard

TWO_COLUMN_FORMATS = ("ladder", "pairs")

_LIST = r"\[((?:\s*\d{1,9}\s*,?)*+)\s*\]"
_BEAD = re.compile(rf"{_LIST}\s*:\s*{_LIST}(?:\s*:\s*(\S+))?")
_ROW = re.compile(r'"?(\d{1,9})"?[\s,;]+"?(\d{1,9})"?(?:[\s,;]+"?(-?[\d.][^\s,;"]*)"?)?[\s,;]*')
_HEADER = re.compile(r"[^\d\[{]+")
_MAX_LADDER_STEP = 1 << 24  # sentences; a larger step is a mistake, and would fill the memory
_QUOTED = re.compile(r'"(?:[^"]|"")*+"')


class TextPair(NamedTuple):
    """A row of a table of text, with its line in the file."""

    line: int
    source: str
    target: str
    probability: float


def as_probability(text: object) -> float | None:
    """Return a number from 0 to 1, written with a point or a comma, or None if `text` is anything else."""
    try:
        number = float(str(text).replace(",", "."))
    except ValueError:
        return None
    return number if 0 <= number <= 1 else None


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


class BeadFile:
    """A file of beads (`[0, 1]:[0]`), JSON Lines, a ladder, or pairs of line numbers. Its first line tells which."""

    def __init__(self, name: str, lines: Sequence[str]) -> None:
        self.name = name
        stripped = enumerate(map(str.strip, lines), 1)
        self._lines = [(number, line) for number, line in stripped if line.strip(",;") and not line.startswith("# ")]
        start = [line for _, line in self._lines[:2]]
        self._has_header = len(start) > 1 and bool(_HEADER.fullmatch(start[0]) and _ROW.fullmatch(start[1]))
        del self._lines[: self._has_header]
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
        return bool(self._first_row and not self._first_row[3])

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


def _split_tsv(lines: Sequence[str]) -> list[tuple[int, list[str]]]:
    """Split TSV as hdcore writes it, in which a quote is text, or as a spreadsheet saves it again, with quoting."""
    rows = [line.split("\t") for line in lines]
    cells = [cell for row in rows for cell in row[:2]]
    quoted = [cell for cell in cells if '"' in cell]
    # A spreadsheet doubles the quotes in a cell. Excel also puts quotes round each cell that has a comma.
    has_doubled_quotes = any('""' in cell for cell in quoted)
    marks_commas = len(quoted) > 1 and quoted == [cell for cell in cells if "," in cell]
    if all(map(_QUOTED.fullmatch, quoted)) and (has_doubled_quotes or marks_commas):
        rows = [[cell[1:-1].replace('""', '"') if _QUOTED.fullmatch(cell) else cell for cell in row] for row in rows]
    return list(enumerate(rows, 1))


def text_pairs(name: str, lines: Sequence[str]) -> list[TextPair]:
    """Return the rows of a TSV or CSV file whose columns are source, target and, optionally, probability."""
    is_csv = plain_suffix(name) == ".csv" and not all("\t" in line for line in lines if line)
    rows = [(n, [unguard(cell) for cell in row]) for n, row in split_csv(name, lines)] if is_csv else _split_tsv(lines)
    rows = [(number, [cell.strip() for cell in row]) for number, row in rows if any(map(str.strip, row))]
    if rows and all(len(row) < 2 for _, row in rows):
        remedy = "Give a table of source and target text, with a tab between them."
        raise DataError("the file has only one column.", name, rows[0][0], remedy=remedy)
    pairs: list[TextPair] = []
    for number, row in rows:
        source, target, score, *rest = [*row, "", ""]
        if not pairs and ((source.lower(), target.lower()) == ("source", "target") or score.lower() == "probability"):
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
