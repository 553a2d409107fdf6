"""Chunkers write `word  POS  B-NP` rows into files that they call SSF. Those are read as brackets."""

import re

import numpy as np

from hdcore.corpus.column import Offsets
from hdcore.errors import DataError, OnError
from hdcore.formats.source import Block

_ROW = re.compile(rb" *([^\t ][^\t]*)\t([^\s<]+)\t(?:([BI])-(\w+)|O)\s*")


def is_tag_columns(start: bytes) -> bool:
    row = _ROW.fullmatch(start[:1000].lstrip().partition(b"\n")[0])
    return bool(row and row[2] != b"((")


def _bracketed(rows: list[re.Match[bytes]]) -> bytes:
    lines, open_tag, chunk, word = [], None, 0, 0
    for form, pos, place, tag in (row.groups() for row in rows):
        if place != b"I" or tag != open_tag:
            chunk, word = chunk + 1, 0
            lines += [b"\t))"] * bool(open_tag) + ([b"%d\t((\t%s" % (chunk, tag)] if tag else [])
        open_tag, word = tag, word + 1
        address = b"%d.%d" % (chunk, word) if tag else b"%d" % chunk
        lines.append(b"\t".join([address, b"&lpar;&lpar;" if form.strip() == b"((" else form, pos]))
    return b"\n".join([*lines, *[b"\t))"] * bool(open_tag), b"\n"])


def as_ssf(block: Block, source: str, on_error: OnError) -> tuple[bytes, Offsets]:
    """The same sentences in SSF, and the line on which each word stood."""
    sentences: list[bytes] = []
    word_lines: list[int] = []
    rows: dict[int, re.Match[bytes] | None] = {}
    for number, line in enumerate([*block.data.split(b"\n"), b""], block.line):
        if line.strip():
            rows[number] = _ROW.fullmatch(line)
            continue
        if broken := [place for place, row in rows.items() if row is None]:
            cause = "expected a word, a POS tag and a chunk tag such as B-NP. Fix the line, or pass --on-error skip."
            on_error(DataError(cause, source, broken[0]))
        elif rows:
            sentences.append(_bracketed(list(filter(None, rows.values()))))
            word_lines += rows
        rows = {}
    return b"".join(sentences), np.array(word_lines, np.int64)
