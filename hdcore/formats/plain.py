"""This module reads and writes plain text: running text, or a paragraph or a sentence a line."""

import os
import re
from collections.abc import Iterator

from hdcore.corpus import Column, Corpus
from hdcore.corpus._strings import render
from hdcore.errors import OnError
from hdcore.formats.signatures import refusal
from hdcore.formats.source import PathLike, Source
from hdcore.text.encodings import disguised_hindi
from hdcore.text.splitter import Splitter

DEFAULT_SPLITTER = Splitter()

_SAMPLE_BYTES = 8000
_LOOKS_LIKE_PATH = re.compile(r"[/\\]|\.(?:txt|csv|tsv|lst|list)$", re.IGNORECASE)


def read_text(source: Source, on_error: OnError, splitter: Splitter = DEFAULT_SPLITTER) -> Iterator[Corpus]:
    """Yield the sentences of plain text, or of a document such as a web page."""
    if source.document:
        from hdcore.formats.documents import read_document

        yield from read_document(source, source.document, on_error, splitter)
        return
    if found := disguised_hindi(source.peek()[:_SAMPLE_BYTES].decode(errors="ignore")):
        raise refusal(found, source.name)
    blocks = source.blocks(cut_at_spaces=splitter.layout in ("text", "paragraphs"))
    yield from splitter.split_stream((block.data.decode() for block in blocks), source.name)


def read_abbreviations(given: PathLike) -> list[str]:
    """Return the abbreviations in a file, or in `given` itself if it names none. Commas or spaces part them."""
    text = os.fspath(given)
    if os.path.exists(text) or _LOOKS_LIKE_PATH.search(text):
        text = re.sub("(?m)^[ \t]*#.*", "", "".join(Source(given).texts()))
    return re.findall(r"[^\s,;\"'\ufeff]+", text)


def _paragraph_starts(corpus: Corpus) -> Column:
    marked = corpus.note("comments").evaluate(lambda lines: "# newpar" in lines or "# newdoc" in lines)
    return Column(marked | corpus.note("paragraph").present(), ["", "yes"])


def encode_text(corpus: Corpus, first: int) -> bytes:
    """Write running text, with an empty line between paragraphs."""
    gaps = _paragraph_starts(corpus).codes + 1
    if first == 1:
        gaps[:1] = 0
    return render([Column(gaps, ["", " ", "\n\n"]), corpus.texts], len(corpus))


def encode_lines(corpus: Corpus, first: int) -> bytes:
    """Write a sentence a line."""
    return render([corpus.texts, b"\n"], len(corpus))


def encode_tokens(corpus: Corpus, first: int) -> bytes:
    """Write a sentence a line, with spaces between tokens. A space inside a form becomes `_`."""
    forms = corpus.column("form").map(lambda form: "_".join(form.split()))
    is_last = corpus.ids == corpus.lengths[corpus.sentence_of]
    return render([forms, Column(is_last, [" ", "\n"])], corpus.token_count)
