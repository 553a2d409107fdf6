"""The aligner's input: documents, and lists of them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from hdcore.errors import DataError, stop
from hdcore.formats.plain import read_text
from hdcore.formats.source import Source
from hdcore.resources import word_lists

PARAGRAPH_MARKS = frozenset({"", "<p>", "<P>"})

_LEAST_STOP_WORDS = 0.2  # a share of the words


@dataclass(frozen=True)
class Document:
    name: str
    lines: Sequence[str]  # sentences and paragraph marks
    paragraphs: Sequence[int] = ()  # the sentences that open a paragraph without a mark


class BatchRow(NamedTuple):
    source: str
    target: str
    output: str


def read_lines(source: Source) -> list[str]:
    lines: list[str] = []
    for block in source.blocks():
        lines += block.data.decode().replace("\ufeff", "").removesuffix("\n").split("\n")
    return lines


def read_document(source: Source, running_text: bool = False) -> Document:
    if not running_text:
        return Document(source.name, read_lines(source))
    sentences: list[str] = []
    paragraphs: list[int] = []
    for batch in read_text(source, stop):
        paragraphs += (np.flatnonzero(batch.note("paragraph").present()) + len(sentences)).tolist()
        sentences += batch.texts.tolist()
    return Document(source.name, sentences, paragraphs)


def guess_language(documents: Iterable[Document]) -> str:
    """`en` or `hi` by the share of their stop words, or else `und`."""
    lines = islice(chain.from_iterable(document.lines for document in documents), 300)
    words = " ".join(line[:1000] for line in lines).lower().split()
    for language, stop_words in word_lists("stop-words.txt").items():
        if sum(map(set(stop_words).__contains__, words)) > _LEAST_STOP_WORDS * len(words):
            return language
    return "und"


def cells(line: str) -> list[str]:
    """A row of a TSV file, less the padding and the quotes that spreadsheets add."""
    stripped = [cell.strip() for cell in line.rstrip().split("\t")]
    return [c[1:-1].replace('""', '"') if len(c) > 1 and c[0] == c[-1] == '"' else c for c in stripped]


def read_batch(source: Source) -> list[BatchRow]:
    """hunalign's batch file."""
    rows: dict[str, BatchRow] = {}
    for number, line in enumerate(read_lines(source), 1):
        row = cells(line)
        if not any(row) or line.startswith("#") or [cell.lower() for cell in row] == list(BatchRow._fields):
            continue
        if len(row) != 3 or not all(row):
            found = f"{len(row)} columns, not 3" if len(row) > 3 else f"{sum(map(bool, row))} of 3 columns"
            cause = f"found {found}. Write only the source, target and output files, with tabs between them."
            raise DataError(cause, source.name, number)
        if row[2] in rows:
            raise DataError(f"{row[2]} is the output of an earlier row too. Give each its own.", source.name, number)
        rows[row[2]] = BatchRow(*row)
    if not rows:
        raise DataError(
            "the batch lists no files. Write a row of source, target and output for each pair.", source.name
        )
    return list(rows.values())
