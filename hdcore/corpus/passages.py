"""This module places each sentence of a stream: in which file and document, and at which characters."""

import re
from dataclasses import dataclass

from hdcore.corpus import Corpus
from hdcore.corpus.trees import null_tokens
from hdcore.errors import OnError

_NEW_DOCUMENT = re.compile(r"^#\s*newdoc\b|^[ \t]*</?document\b", re.MULTILINE | re.IGNORECASE)


@dataclass(frozen=True)
class Passage:
    """A sentence as a stretch of its file's text."""

    source: str | None
    number: int  # from 1, in its file
    opens_document: bool
    text: str
    forms: list[str]
    columns: list[int]  # where each word starts in `text`
    starts: list[int]  # and where in the text of the file

    @property
    def text_start(self) -> int:
        """Where `text` starts in the text of the file."""
        return next(start - column for start, column in zip(self.starts, self.columns, strict=True) if start >= 0)

    def span(self, first: int, last: int) -> tuple[int, int, str]:
        """Return the start and end in the file, and the text, of the words `first` to `last`, counted from 0."""
        size = len(self.forms[last])
        return self.starts[first], self.starts[last] + size, self.text[self.columns[first] : self.columns[last] + size]


def _columns(text: str, forms: list[str], nulls: list[bool]) -> list[int]:
    """Stops at a word that the text lacks. It need not have the NULL nodes."""
    columns, done = [], 0
    for form, is_null in zip(forms, nulls, strict=True):
        column = text.find(form, done)
        if is_null and (column < 0 or text[done:column].strip()):
            columns.append(done)
        elif column < 0:
            break
        else:
            columns.append(column)
            done = column + len(form)
    return columns


class Placer:
    """Places the sentences of batches, which must come in order: it carries the count from one to the next.

    Words that were read from plain text know their offsets in it. Others are placed in the text that has the file's
    sentences, one to a line.
    """

    def __init__(self, on_error: OnError) -> None:
        self._on_error = on_error
        self._source = ""
        self._number = 0  # of sentences so far in this source
        self._characters = 0
        self._last_line = self._last_end = -1
        self._document_ended = False

    def passages(self, corpus: Corpus) -> list[Passage | None]:
        """None for a sentence whose words are not in its text."""
        forms, nulls = corpus.column("form").tolist(), null_tokens(corpus).tolist()
        starts, lines = corpus.number("start").tolist(), corpus.number("line").tolist()
        comments, headers, endings = (
            corpus.note(name).evaluate(lambda text: bool(_NEW_DOCUMENT.search(text))).tolist()
            for name in ("comments", "ssf_header", "ssf_ending")
        )
        sources, offsets = corpus.note("source").tolist(), corpus.offsets.tolist()
        passages: list[Passage | None] = []
        for index, text in enumerate(corpus.texts.tolist()):
            first, end = offsets[index : index + 2]
            # A step back is a new text, or the same file named twice.
            steps_back = 0 <= starts[first] < self._last_end or 0 < lines[first] < self._last_line
            if sources[index] != self._source or steps_back:
                self._source = sources[index]
                self._number = self._characters = 0
            opens = not self._number or self._document_ended or comments[index] or headers[index]
            self._number += 1
            words, placed = forms[first:end], starts[first:end]
            columns = _columns(text, words, nulls[first:end])
            unplaced = (start < 0 and not is_null for start, is_null in zip(placed, nulls[first:end], strict=True))
            if any(unplaced) or max(placed) < 0:
                placed = [self._characters + column for column in columns]
            if len(columns) == len(words):
                passages.append(Passage(self._source or None, self._number, opens, text, words, columns, placed))
            else:
                cause = f"the word '{words[len(columns)][:40]}' is not in its sentence's '# text' comment."
                self._on_error(corpus.error_at(first + len(columns), cause, skippable=True))
                passages.append(None)
            self._characters += len(text) + 1
            self._last_line = lines[end - 1]
            self._document_ended = endings[index]
            self._last_end = starts[end - 1] + 1 if starts[end - 1] >= 0 else -1
        return passages
