"""This package takes the text out of documents: DOCX, HTML, Markdown and subtitles.

Each reader yields a document's paragraphs as it goes. None of them opens anything that a document links to.
"""

import importlib
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.errors import OnError
from hdcore.formats.documents.paragraphs import Paragraph
from hdcore.formats.signatures import refusal
from hdcore.formats.source import Source
from hdcore.text.encodings import disguised_hindi
from hdcore.text.splitter import Splitter

_MODULES = {"docx": "docx", "html": "html", "markdown": "markdown", "srt": "subtitles", "vtt": "subtitles"}
_BATCH_CHARACTERS = 100_000  # about as much as a block of plain text


def _batches(paragraphs: Iterable[Paragraph]) -> Iterator[list[Paragraph]]:
    batch: list[Paragraph] = []
    size = 0
    for paragraph in paragraphs:
        batch.append(paragraph)
        size += len(paragraph.text) + len(paragraph.comments)
        if size >= _BATCH_CHARACTERS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def read_document(source: Source, kind: str, on_error: OnError, splitter: Splitter) -> Iterator[Corpus]:
    """Yield a document's sentences. Their offsets index its text, taken as a paragraph a line."""
    reader = importlib.import_module(f"{__name__}.{_MODULES[kind]}")
    start = 0
    for batch in _batches(reader.read_paragraphs(source, on_error)):
        texts = [paragraph.text + "\n" for paragraph in batch]
        if not start and (found := disguised_hindi("".join(texts))):
            raise refusal(found, source.name)
        corpus, owners = splitter.split_each(texts, source.name, [paragraph.line for paragraph in batch])
        text_starts = start + np.cumsum([0, *map(len, texts)])
        start = int(text_starts[-1])
        numbers = {**corpus.numbers, "start": corpus.numbers["start"] + text_starts[owners][corpus.sentence_of]}
        notes = dict(corpus.notes)
        if any(paragraph.comments for paragraph in batch):
            notes["comments"] = Column(owners, [paragraph.comments for paragraph in batch])
        yield replace(corpus, numbers=numbers, notes=notes)
