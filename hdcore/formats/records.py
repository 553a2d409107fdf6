"""This module carries records: a user's own JSON objects, which are written back unchanged beside their sentences.

Each sentence has the notes `record` (the object as it came), `fields` (the same without its text) and `opens_record`.
A record with no sentences is kept in a neighbour's note `records_before` or `records_after`.
"""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.errors import DataError, OnError, warn
from hdcore.formats.source import Source

Row = TypeVar("Row")

SENTENCES = "hdcore_sentences"  # the one field that is added
LONGEST_RECORD = 1 << 24  # bytes

_ONE_DOCUMENT = re.compile(rb"\s*(?:\[\s*\{|\{[ \t]*\n[ \t]+\")")  # an array of objects, or an indented object
_ITEM = re.compile(r"[^\s:,]")
_decode = json.JSONDecoder().raw_decode


class Record(NamedTuple):
    """A record as JSON, the same without its text, and how many sentences it has."""

    whole: str
    fields: str
    sentences: int

    @classmethod
    def of(cls, line: str, text_field: str | None, sentences: int = 0) -> "Record":
        members = [(key, text) for key, text in _members(line) if key != SENTENCES]
        whole = ",".join(text for _, text in members)
        fields = ",".join(text for key, text in members if key != text_field)
        return cls(f"{{{whole}}}", f"{{{fields}}}", sentences)


def _members(line: str) -> Iterator[tuple[str, str]]:
    """Yield each key of a valid object, with its `"key": value` as written. Decoding would round long numbers."""

    def next_item(at: int) -> int:
        return next(_ITEM.finditer(line, at)).start()

    at = next_item(line.index("{") + 1)
    while line[at] != "}":
        key, end = _decode(line, at)
        end = _decode(line, next_item(end))[1]
        yield key, line[at:end]
        at = next_item(end)


def json_lines(
    source: Source, read: Callable[[object, str], Row], on_error: OnError
) -> Iterator[list[tuple[int, Row]]]:
    """Yield, in blocks, each line's number and `read(value, line)`, which raises ValueError for a broken one."""
    source.longest_line = LONGEST_RECORD
    if _ONE_DOCUMENT.match(source.peek()):
        remedy = "Put each object on a line of its own, as `jq -c` does."
        raise DataError("this is one JSON document, not JSON Lines.", source.name, 1, remedy=remedy, kind="file-type")
    for block in source.blocks():
        rows = []
        for number, line in enumerate(block.data.decode().split("\n"), block.line):
            if not (line := line.lstrip("\ufeff")).strip():  # joined files may each bring a BOM
                continue
            try:
                rows.append((number, read(json.loads(line), line)))
            except (ValueError, RecursionError) as error:
                unparsed = f"the line is not JSON ({getattr(error, 'msg', 'nested too deeply')})"
                cause = unparsed if isinstance(error, json.JSONDecodeError | RecursionError) else str(error)
                on_error(DataError(f"{cause}.", source.name, number, kind="unreadable", skippable=True))
        yield rows


def _line(record: str, sentences: list[str]) -> str:
    comma = "" if record == "{}" else ","
    return f'{record[:-1]}{comma}"{SENTENCES}":[{",".join(sentences)}]}}\n'


def _noted(corpus: Corpus, records: list[Record]) -> Corpus:
    if not any(record.whole for record in records):
        return corpus
    owners = np.repeat(np.arange(len(records)), [record.sentences for record in records])
    empty: dict[int, list[str]] = {}  # by the number of sentences before them
    passed = 0
    for record in records:
        passed += record.sentences
        if not record.sentences:
            empty.setdefault(passed, []).append(_line(record.whole, []))
    notes = {
        "record": Column(owners, [record.whole for record in records]),
        "fields": Column(owners, [record.fields for record in records]),
        "opens_record": Column(np.diff(owners, prepend=-1) > 0, ["", "yes"]),
        "records_before": Column(np.arange(passed) == 0, ["", "".join(empty.get(0, []))]),
        "records_after": Column.of("".join(empty.get(count, [])) for count in range(1, passed + 1)),
    }
    return replace(corpus, notes={**corpus.notes, **notes})


def with_records(batches: Iterable[tuple[Corpus, list[Record]]], source: str) -> Iterator[Corpus]:
    """Put the records in the notes. A batch is held back in case those after it have no sentences."""
    held: Corpus | None = None
    waiting: list[Record] = []
    for corpus, records in batches:
        if len(corpus) and held is not None:
            yield _noted(held, waiting)
            waiting = []
        held = corpus if len(corpus) else held
        waiting += records
    if held is not None:
        yield _noted(held, waiting)
    elif waiting:
        warn(
            DataError("no record has any text, so none is written.", source), remedy="Check the name of the text field."
        )


def _runs(corpus: Corpus) -> Iterator[tuple[int, int]]:
    """Return the first and the end sentence of each record."""
    records = corpus.note("record").compact().codes
    firsts = np.flatnonzero(corpus.note("opens_record").present() | (np.diff(records, prepend=-1) != 0)).tolist()
    return zip(firsts, [*firsts[1:], len(corpus)], strict=True)


def add_records(corpus: Corpus, encoded: bytes, format: str) -> bytes:
    """Take the sentences as `format` writes them, and add the records if it has room for them."""
    if format == "jsonl":
        sentences, lines = encoded.decode().split("\n"), []
        for first, end in _runs(corpus):
            record, own = corpus.note("record")[first], sentences[first:end]
            line = _line(record, own) if record else "\n".join([*own, ""])
            lines += [corpus.note("records_before")[first], line, corpus.note("records_after")[end - 1]]
        return "".join(lines).encode()
    if format in ("conllu", "conllup"):
        blocks = encoded.split(b"\n\n")
        for first, _ in _runs(corpus):
            if fields := corpus.note("fields")[first]:
                blocks[first] = f"# newdoc\n# fields = {fields}\n".encode() + blocks[first]
        return b"\n\n".join(blocks)
    return encoded
