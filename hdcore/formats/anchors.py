"""This module reads anchors: the beads that a person has fixed, given by line numbers or by their text."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

from hdcore.errors import DataError, warn
from hdcore.formats.bead_readers import BeadFile, TextPair, text_pairs
from hdcore.formats.beads import Bead
from hdcore.formats.bitext import PARAGRAPH_MARKS, Document, read_lines
from hdcore.formats.source import Source

_KEY_LENGTH = 24  # lines are indexed by this many of their first characters


def _shown(bead: Bead) -> str:
    return f"{list(bead.source)}:{list(bead.target)}"


def checked_anchors(beads: Iterable[Bead], source: Document, target: Document, name: str | None = None) -> list[Bead]:
    """Return the anchors in order, after checking that one alignment can hold them all. `name` is their file's."""
    anchors = sorted({Bead(tuple(sorted(bead[0])), tuple(sorted(bead[1])), 1.0) for bead in beads})
    for side, document in enumerate((source, target)):
        for bead in anchors:
            lines = bead[:2][side]
            if lines and not 0 <= lines[0] <= lines[-1] < len(document.lines):
                cause = (
                    f"the anchor {_shown(bead)} is outside {document.name}, which has {len(document.lines):,} lines."
                )
                raise DataError(cause, name, remedy="Number lines from 0, and read the texts as when it was made.")
        on_side = sorted((bead for bead in anchors if bead[side]), key=lambda bead: bead[:2][side])
        for first, second in [*pairwise(on_side), *pairwise(bead for bead in anchors if all(bead[:2]))]:
            if first[:2][side][-1] >= second[:2][side][0]:
                cause = f"the anchors {_shown(first)} and {_shown(second)} overlap or cross."
                raise DataError(cause, name, remedy="Remove one: beads keep the order of both texts.")
    return anchors


class _TextIndex:
    """Finds the runs of a document's sentences that spell a given text, white space aside."""

    def __init__(self, document: Document) -> None:
        self._lines = document.is_sentence.nonzero()[0].tolist()
        sentences = ["".join(document.lines[line].split()) for line in self._lines]
        self._text = "".join(sentences)
        self._starts = [0, *accumulate(map(len, sentences))]
        self._by_key = defaultdict(list)
        for number, sentence in enumerate(sentences):
            self._by_key[sentence[:_KEY_LENGTH]].append(number)
        self._found: dict[str, list[tuple[int, ...]]] = {}

    def find(self, text: str) -> list[tuple[int, ...]]:
        """Return the lines of each such run, in order."""
        text = "".join(text.split())
        if text not in self._found:
            keys = {text[:length] for length in range(1, _KEY_LENGTH + 1)}
            self._found[text] = []
            for first in sorted(number for key in keys for number in self._by_key.get(key, ())):
                end = self._starts[first] + len(text)
                last = bisect_right(self._starts, end) - 1
                if self._starts[last] == end and self._text.startswith(text, self._starts[first]):
                    self._found[text].append(tuple(self._lines[first:last]))
        return self._found[text]


def _locate(cells: Sequence[str], document: Document) -> list[tuple[int, ...] | None]:
    """Return the lines of each cell of a column, or None where that is not certain.

    The cells are in the text's order. A cell's place is certain if it is the same when every cell is put as early as
    that order allows, and as late. So a repeated sentence is placed by the rows round it.
    """
    index = _TextIndex(document)
    runs = [index.find(cell) if cell not in PARAGRAPH_MARKS else [] for cell in cells]
    earliest: list[tuple[int, ...] | None] = []
    latest: list[tuple[int, ...] | None] = []
    low, high = -1, len(document.lines)
    for ahead, behind in zip(runs, reversed(runs), strict=True):
        at = bisect_right(ahead, low, key=lambda run: run[0])
        earliest.append(ahead[at] if at < len(ahead) else None)
        low = ahead[at][-1] if at < len(ahead) else low
        at = bisect_right(behind, high - 1, key=lambda run: run[-1]) - 1
        latest.append(behind[at] if at >= 0 else None)
        high = behind[at][0] if at >= 0 else high
    return [
        () if cell in PARAGRAPH_MARKS else found[0] if len(found) == 1 else early if early == late else None
        for cell, found, early, late in zip(cells, runs, earliest, reversed(latest), strict=True)
    ]


def _beads_by_text(name: str, rows: Sequence[TextPair], source: Document, target: Document) -> list[Bead]:
    sources = _locate([row.source for row in rows], source)
    targets = _locate([row.target for row in rows], target)
    beads, lost = [], []
    for row, source_lines, target_lines in zip(rows, sources, targets, strict=True):
        if source_lines is None or target_lines is None:
            lost.append(row.line)
        else:
            beads.append(Bead(source_lines, target_lines, 1.0))
    if lost:
        cause = f"{len(lost):,} of the {len(rows):,} anchors, from this line on, are not whole sentences at one place."
        error = DataError(cause, name, lost[0], remedy="Copy the texts exactly, or give line numbers: `[0, 1]:[0]`.")
        if not beads:
            raise error
        warn(error.replace(cause=f"{cause} They are not used."))
    return beads


def read_anchors(file: Source, source: Document, target: Document) -> list[Bead]:
    """Read a file of beads, or a table of text whose cells are then found in the documents."""
    lines = read_lines(file)
    numbers = BeadFile(file.name, lines)
    if numbers.has_numbers:
        beads = numbers.beads(sizes=(len(source.lines), len(target.lines)))
    else:
        beads = _beads_by_text(file.name, text_pairs(file.name, lines), source, target)
    return checked_anchors(beads, source, target, file.name)
