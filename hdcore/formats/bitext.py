"""This module reads the aligner's input: documents, and batch files that list them."""

import re
import string
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.column import Mask
from hdcore.errors import DataError, UsageError, stop
from hdcore.formats.edited_tables import by_header, split_table
from hdcore.formats.lines import PackedLines
from hdcore.formats.plain import read_text
from hdcore.formats.source import Source
from hdcore.resources import word_lists
from hdcore.text.splitter import Splitter

PARAGRAPH_MARKS = frozenset({"", "<p>", "<P>"})
LAYOUTS = ("lines", "text", "paragraphs")
UNKNOWN_LANGUAGE = "und"  # the code that BCP 47 has for it

_BLOCKS_FOR_PACKING = 64  # 16 MiB. Packed lines take under half the memory, but longer to read.
_LANGUAGE_CODE = re.compile(r"[A-Za-z]{2,8}(-[A-Za-z0-9]{1,8})*")
_SAMPLE_LINES, _SAMPLE_CHARACTERS = 300, 1000  # how much is read to guess a language: lines, and characters of each
_MIN_STOP_WORD_SHARE = 0.17  # English or Hindi prose has about 0.4, and the plainest picture books 0.2
_PUNCTUATION = string.punctuation + "।॥‘’“”"


@dataclass(frozen=True)
class Document:
    """One side of a bitext.

    Attributes:
        name: What messages call it.
        lines: Its sentences and paragraph marks.
        paragraphs: The lines that open a paragraph without a mark before them.
    """

    name: str
    lines: Sequence[str]
    paragraphs: Sequence[int] = ()

    @classmethod
    def of_batches(cls, name: str, batches: Iterable[Corpus]) -> "Document":
        """Return the document that has a line for each sentence of `batches`."""
        sentences: list[str] = []
        paragraphs: list[int] = []
        for batch in batches:
            paragraphs += (np.flatnonzero(batch.note("paragraph").present()) + len(sentences)).tolist()
            sentences += batch.texts.tolist()
        return cls(name, sentences, paragraphs)

    @cached_property
    def is_sentence(self) -> Mask:
        """Whether each line is a sentence, and not a paragraph mark."""
        return ~np.fromiter(map(PARAGRAPH_MARKS.__contains__, map(str.strip, self.lines)), bool, len(self.lines))


class BatchRow(NamedTuple):
    """The names of a text, of its translation, and of the file for their alignment."""

    source: str
    target: str
    output: str


def _blocks(source: Source) -> Iterator[str]:
    return (block.data.decode().replace("\ufeff", "").removesuffix("\n") for block in source.blocks())


def _lines(blocks: Iterable[str]) -> list[str]:
    return list(chain.from_iterable(block.split("\n") for block in blocks))


def read_lines(source: Source) -> list[str]:
    """Return a file's lines, without their ends."""
    return _lines(_blocks(source))


def read_document(source: Source, layout: str | None = None, abbreviations: Iterable[str] = ()) -> Document:
    """Read a file that has one of `LAYOUTS`. By default a document, such as a web page, is text, and others lines."""
    if source.document != "docx" and (layout == "lines" or not (layout or source.document)):
        blocks = _blocks(source)
        start = list(islice(blocks, _BLOCKS_FOR_PACKING))
        is_large = len(start) == _BLOCKS_FOR_PACKING
        return Document(source.name, PackedLines(chain(start, blocks)) if is_large else _lines(start))
    splitter = Splitter("paragraphs" if layout == "paragraphs" else "text", abbreviations)
    return Document.of_batches(source.name, read_text(source, stop, splitter))


def check_language(code: str | None) -> None:
    """Raise a UsageError if `code` is given and is not shaped like a BCP 47 tag."""
    if code is not None and not _LANGUAGE_CODE.fullmatch(code):
        raise UsageError(f"'{code}' is not a language code.", remedy="Write one like hi or en-GB.")


def guess_language(documents: Iterable[Document]) -> str:
    """Return `en` or `hi` if the documents have enough of that language's stop words, and otherwise `und`."""
    lines = islice(chain.from_iterable(document.lines for document in documents), _SAMPLE_LINES)
    text = " ".join(line[:_SAMPLE_CHARACTERS] for line in lines).lower()
    words = [word for word in (token.strip(_PUNCTUATION) for token in text.split()) if word]
    for language, stop_words in word_lists("stop-words.txt").items():
        if sum(map(set(stop_words).__contains__, words)) > _MIN_STOP_WORD_SHARE * len(words):
            return language
    return UNKNOWN_LANGUAGE


def tsv_cells(line: str) -> list[str]:
    """Return the cells of a TSV line, without the padding and the quotes that spreadsheets add."""
    stripped = [cell.strip() for cell in line.rstrip().split("\t")]
    return [c[1:-1].replace('""', '"') if len(c) > 1 and c[0] == c[-1] == '"' else c for c in stripped]


def read_batch(source: Source) -> list[BatchRow]:
    """Read hunalign's batch file, which has `source<TAB>target<TAB>output` for each pair, or the same as CSV."""
    lines = ["" if line.startswith("#") else line for line in read_lines(source)]
    if any("\t" in line for line in lines):
        table = [(number, tsv_cells(line)) for number, line in enumerate(lines, 1)]
    else:
        table = split_table(source.name, lines, is_csv=True)
    named = by_header(source.name, table, BatchRow._fields)
    rows: dict[str, BatchRow] = {}
    for number, row in table if named is None else named:
        if not any(row):
            continue
        if len(row) != 3 or not all(row):
            found = f"{len(row)} columns, not 3" if len(row) > 3 else f"{sum(map(bool, row))} of 3 columns"
            remedy = "Write only the source, target and output files, with tabs between them."
            raise DataError(f"found {found}.", source.name, number, remedy=remedy)
        if row[2] in rows:
            cause = f"{row[2]} is the output of an earlier row too."
            raise DataError(cause, source.name, number, remedy="Give each its own.")
        rows[row[2]] = BatchRow(*row)
    if not rows:
        remedy = "Write a row of source, target and output for each pair."
        raise DataError("the batch lists no files.", source.name, remedy=remedy)
    return list(rows.values())
