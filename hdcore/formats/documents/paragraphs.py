"""This module has the paragraph, which every document reader yields, and the limits that those readers share."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hdcore.errors import DataError

LONGEST_PARAGRAPH = 1 << 20  # characters
DEEPEST_NESTING = 100  # levels of elements, lists or quotations; real documents have under 30

_SPACES = re.compile("[ \t\n\r\f\v\x85\u2028\u2029]+")
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class Paragraph(NamedTuple):
    """A block of text on one line, the line of the file where it starts, and any CoNLL-U comments for its sentences."""

    text: str
    line: int
    comments: str = ""


def collapsed(text: str) -> str:
    """Return `text` with one space for each run of white space, and none at its ends."""
    return _SPACES.sub(" ", text).strip()


def past_limit(cause: str, source: str, line: int | None = None) -> DataError:
    """Return the error for a document that is too large or too deeply nested."""
    return DataError(cause, source, line, remedy="Save the document as plain text.", kind="limit")


class ParagraphBuilder:
    """Gathers the runs of text that a markup parser reports into paragraphs."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._runs: list[str] = []
        self._size = 0
        self._line = 0
        self._finished: list[Paragraph] = []

    def add(self, text: str, line: int, is_superscript: bool = False) -> None:
        """Add text that starts on `line`. A raised number stays raised, so that it is still read as a reference."""
        if not self._runs:
            if not text.strip():
                return
            self._line = line + text.count("\n", 0, len(text) - len(text.lstrip()))
        self._runs.append(text.translate(_SUPERSCRIPTS) if is_superscript and text.isdigit() else text)
        self._size += len(text)
        if self._size > LONGEST_PARAGRAPH:
            cause = f"a paragraph is longer than the limit of {LONGEST_PARAGRAPH:,} characters."
            raise past_limit(cause, self._source, self._line)

    def end(self) -> None:
        """End the paragraph, if one is open."""
        if self._runs:
            self._finished.append(Paragraph(collapsed("".join(self._runs)), self._line))
            self._runs.clear()
            self._size = 0

    def take(self) -> Iterator[Paragraph]:
        """Yield the paragraphs that have ended since the last call."""
        finished, self._finished = self._finished, []
        yield from finished
