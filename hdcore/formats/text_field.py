"""This module reads JSON Lines in which one field of each record is plain text."""

from collections.abc import Iterator

import numpy as np

from hdcore.corpus import Corpus
from hdcore.errors import OnError, UsageError
from hdcore.formats.records import SENTENCES, Record, json_lines, with_records
from hdcore.formats.source import Source
from hdcore.text.splitter import LAYOUTS, Splitter


def _text(value: object, field: str) -> str:
    if not isinstance(value, dict):
        raise ValueError(f'expected an object with the field "{field}"')
    if field not in value:
        raise ValueError(f'the record has no field "{field}", only {list(value)!r:.200}')
    text = "" if value[field] is None else value[field]
    if not isinstance(text, str):
        raise ValueError(f'"{field}" must be a string or null, not {text!r:.40}')
    try:
        text.encode()
    except UnicodeEncodeError as error:
        raise ValueError(f'character {error.start} of "{field}" is half of a surrogate pair') from None
    return text


def text_layout(field: str, format: str | None) -> str:
    """Return the layout of the field's text, which `format` names."""
    if format not in (None, "jsonl", *LAYOUTS):
        remedy = "Read it as text, paragraphs, lines or tokens."
        raise UsageError(f"a text field holds plain text, not {format}.", remedy=remedy)
    if field == SENTENCES:
        raise UsageError(f"{SENTENCES} holds parsed sentences.", remedy="To read those, name no text field.")
    return format if format in LAYOUTS else "text"


def read_text_field(source: Source, field: str, on_error: OnError, splitter: Splitter) -> Iterator[Corpus]:
    """Yield the sentences of each record's text, with the record in their notes."""

    def read_line(value: object, line: str) -> tuple[str, Record]:
        return _text(value, field), Record.of(line, field)

    def batches() -> Iterator[tuple[Corpus, list[Record]]]:
        for rows in json_lines(source, read_line, on_error):
            texts = [text for _, (text, _) in rows]
            corpus, owners = splitter.split_each(texts, source.name, [line for line, _ in rows])
            counts = np.bincount(owners, minlength=len(rows)).tolist()
            records = [record._replace(sentences=count) for (_, (_, record)), count in zip(rows, counts, strict=True)]
            yield corpus, records

    return with_records(batches(), source.name)
