"""JSON Lines in which one field of each record is plain text."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.errors import OnError, UsageError, warn
from hdcore.formats.records import SENTENCES, Record, json_lines, with_records
from hdcore.formats.source import Source
from hdcore.text.sentences import LONGEST_SENTENCE, sentence_starts, split_lines
from hdcore.text.tokeniser import tokenise

_PARAGRAPH = "\u2029"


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


def _split(texts: list[str], lines: list[int], layout: str, source: str) -> tuple[Corpus, list[int]]:
    """One corpus for all the texts, and the number of sentences in each. Offsets count from each text's start."""
    joined, cuts = _PARAGRAPH.join(["", *texts]), list[int]()
    if layout == "text":
        tokens = tokenise(joined)
        firsts, cuts = sentence_starts(tokens)
        corpus = tokens.to_corpus(firsts)
    else:
        corpus = split_lines(joined, at_spaces=layout == "tokens")
    text_starts = np.cumsum([1, *(len(text) + 1 for text in texts)])
    owners = np.searchsorted(text_starts, corpus.numbers["start"], side="right") - 1
    corpus = replace(
        corpus,
        numbers={"start": corpus.numbers["start"] - text_starts[owners], "line": np.array(lines, np.int64)[owners]},
        notes={**corpus.notes, "source": Column.constant(source, len(corpus))},
    )
    if cuts:
        warn(str(corpus.error_at(cuts[0], f"no sentence ends within {LONGEST_SENTENCE} tokens, so the text is cut.")))
    return corpus, np.bincount(owners[corpus.offsets[:-1]], minlength=len(texts)).tolist()


def text_layout(field: str, format: str | None) -> str:
    """How the field's text is laid out."""
    if format not in (None, "jsonl", "text", "lines", "tokens"):
        raise UsageError(f"a text field holds plain text, not {format}. Read it as text, lines or tokens.")
    if field == SENTENCES:
        raise UsageError(f"{SENTENCES} holds parsed sentences. To read those, name no text field.")
    return format if format in ("lines", "tokens") else "text"


def read_text_field(source: Source, field: str, format: str | None, on_error: OnError) -> Iterator[Corpus]:
    layout = text_layout(field, format)

    def batches() -> Iterator[tuple[Corpus, list[Record]]]:
        for rows in json_lines(source, lambda value, line: (_text(value, field), Record.of(line, field)), on_error):
            corpus, counts = _split([text for _, (text, _) in rows], [line for line, _ in rows], layout, source.name)
            yield corpus, [row[1]._replace(sentences=count) for (_, row), count in zip(rows, counts, strict=True)]

    return with_records(batches(), source.name)
