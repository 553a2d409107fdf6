"""This module reads a chunker's `word POS B-NP` rows, by turning them into bracketed SSF."""

import re

import numpy as np

from hdcore.corpus.column import Offsets
from hdcore.errors import DataError, OnError
from hdcore.formats.source import Block

# A row may start with the word's number. Tags of the BIOES scheme are read too.
_CHUNK_TAG = rb"(?:(?P<place>[BIES])-(?P<chunk>\w+)|O)"
_TABBED_ROW = re.compile(rb" *(?:\d+\t)??(?P<form>[^\t ][^\t]*)\t *(?P<pos>[^\s<]+) *\t *" + _CHUNK_TAG + rb"\s*")
_SPACED_ROW = re.compile(rb"\s*(?:\d+\s+)??(?P<form>\S+)\s+(?P<pos>[!-;=-~]+)\s+" + _CHUNK_TAG + rb"\s*")
_COLUMN_NAMES = re.compile(rb"(?i)\s*(?:id\s+)?(?:word|token|form)s?\s+\w*(?:pos|tag)\w*\s+\w*(?:chunk|tag)\w*\s*")
_QUOTED_CELL = re.compile(rb'(?<![^\t])"((?:[^"\t]|"")+)"(?![^\t])')  # as a spreadsheet saves it
_TAG_CELL = re.compile(rb'(?<![^\t])"?(?:B-[A-Z]\w*|(I-[A-Z]\w*|O))"?(?![^\t])')
_MOST_TABS = 5  # a row with more is CoNLL
_SNIFFED_BYTES = 4000
_BOM = b"\xef\xbb\xbf"


def _row(line: bytes) -> re.Match[bytes] | None:
    if b'"' in line and b"\t" in line:
        line = _QUOTED_CELL.sub(lambda cell: cell[1].replace(b'""', b'"'), line)
    return _TABBED_ROW.fullmatch(line) or _SPACED_ROW.fullmatch(line)


def _is_no_word(line: bytes) -> bool:
    """Return whether a line is empty, a comment, or a heading of the file."""
    if not line.strip() or line.startswith(b"-DOCSTART-"):
        return True
    return (line.startswith(b"#") or bool(_COLUMN_NAMES.fullmatch(line))) and not _row(line)


def is_tag_columns(start: bytes) -> bool:
    """Return whether most of a file's first lines are a chunker's rows, even if their columns cannot be read."""
    if not re.search(rb"\b(?:[BS]-\w|O\s*$)", start[:_SNIFFED_BYTES], re.MULTILINE):
        return False
    lines = [line for line in start[:_SNIFFED_BYTES].split(b"\n") if not _is_no_word(line)]
    words = [row for row in map(_row, lines) if row and row["pos"] != b"(("]
    if 2 * len(words) >= len(lines) and any(row["chunk"] or b"\t" in row[0].strip() for row in words):
        return True
    tags = [tag for line in lines if 2 <= line.count(b"\t") <= _MOST_TABS and (tag := _TAG_CELL.search(line))]
    return 2 * len(tags) > len(lines) and not all(tag[1] for tag in tags)


def _bracketed(rows: list[re.Match[bytes]]) -> bytes:
    lines = []
    open_chunk = None
    chunk_number = word_number = 0
    for row in rows:
        chunk = row["chunk"]
        if row["place"] not in (b"I", b"E") or chunk != open_chunk:
            chunk_number += 1
            word_number = 0
            if open_chunk:
                lines.append(b"\t))")
            if chunk:
                lines.append(b"%d\t((\t%s" % (chunk_number, chunk))
        open_chunk = chunk
        word_number += 1
        address = b"%d.%d" % (chunk_number, word_number) if chunk else b"%d" % chunk_number
        form = b"&lpar;&lpar;" if row["form"].strip() == b"((" else row["form"]
        lines.append(b"\t".join([address, form, row["pos"]]))
    if open_chunk:
        lines.append(b"\t))")
    return b"\n".join([*lines, b"\n"])


def as_ssf(block: Block, source: str, on_error: OnError) -> tuple[bytes, Offsets]:
    """Return the same sentences in SSF, and the line on which each word stood."""
    sentences: list[bytes] = []
    word_lines: list[int] = []
    rows: dict[int, re.Match[bytes] | None] = {}
    for number, line in enumerate([*block.data.replace(_BOM, b"").split(b"\n"), b""], block.line):
        if not _is_no_word(line):
            rows[number] = _row(line)
            continue
        if broken := [place for place, row in rows.items() if row is None]:
            cause = (
                "expected a word, a POS tag and a chunk tag such as B-NP, in that order and with nothing after them."
            )
            on_error(DataError(cause, source, broken[0], remedy="Fix the line", kind="unreadable", skippable=True))
        elif rows:
            sentences.append(_bracketed(list(filter(None, rows.values()))))
            word_lines += rows
        rows = {}
    return b"".join(sentences), np.array(word_lines, np.int64)
