"""JSON Lines: one object for each sentence."""

import json
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus._strings import render
from hdcore.corpus.attributes import format_attributes, parse_attributes
from hdcore.corpus.column import Part
from hdcore.corpus.corpus import UNWRITABLE
from hdcore.errors import OnError
from hdcore.formats.source import Source

_TEXTS = ("form", "lemma", "upos", "xpos", "deprel")
_ATTRIBUTES = ("feats", "misc")
_NUMBERS = ("head", "start")
_WHOLE_NUMBER = re.compile(r"[0-9]{1,15}(\.0)?")

_Sentence = tuple[list[list[Any]], str]  # its tokens' rows, and its comments

_to_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


def _string(text: str) -> str:
    return _to_json(text) if text else "null"


@lru_cache(maxsize=1 << 14)
def _object(attributes: str) -> str:
    return _to_json(parse_attributes(attributes))


def encode_jsonl(corpus: Corpus, first: int) -> bytes:
    rows, sentences, starts = corpus.token_count, len(corpus), corpus.number("start")
    comments = corpus.note("comments").map(lambda lines: lines and ',"comments":' + _to_json(lines.split("\n")[:-1]))
    numbers, texts = np.arange(first, first + sentences), corpus.texts.map(_string)
    opening = Column.join([b'{"id":', numbers, b',"text":', texts, comments, b',"tokens":['], sentences)
    parts: list[Part] = [opening.spread(corpus.offsets[:-1], rows), b'{"id":', corpus.ids]
    for name in ("form", "lemma", "upos", "xpos", "feats", "head", "deprel", "misc"):
        encode = _object if name in _ATTRIBUTES else _string
        parts += [f',"{name}":'.encode(), corpus.heads if name == "head" else corpus.column(name).map(encode)]
    closing = Column(corpus.ids == corpus.lengths[corpus.sentence_of], ["},", "}]}\n"])
    return render([*parts, b',"start":', starts, b',"end":', corpus.ends, closing], rows, b"null")


def _text(value: object, name: str) -> str:
    if not isinstance(value, str | None) or UNWRITABLE.search(value or ""):
        raise ValueError(f'"{name}" must be a string without tabs or line breaks, not {value!r:.40}')
    return value or ""


def _token_row(token: object, words: int) -> list[Any]:
    if not isinstance(token, dict) or not _text(token.get("form"), "form").strip():
        raise ValueError('each token must be an object with a "form"')
    row: list[Any] = [_text(token.get(name), name) for name in _TEXTS]
    for name in _ATTRIBUTES:
        value = token.get(name)
        if name == "feats" and isinstance(value, dict):  # JSON's keys have no order, and CoNLL-U's have
            value = dict(sorted(value.items(), key=lambda item: item[0].lower()))
        row.append(_text(format_attributes(value) if isinstance(value, dict) else value, name))
    for name, most in zip(_NUMBERS, (words, 2**62), strict=True):
        value = token.get(name)
        if isinstance(value, float | str) and _WHOLE_NUMBER.fullmatch(str(value)):  # as data frames write them
            value = int(float(value))
        if value is not None and (type(value) is not int or not 0 <= value <= most):
            raise ValueError(f'"{name}" must be a whole number from 0 to {most}, not {value!r:.40}')
        row.append(-1 if value is None else value)
    return row


def _sentence(sentence: object) -> _Sentence:
    if not isinstance(sentence, dict) or not isinstance(tokens := sentence.get("tokens"), list) or not tokens:
        raise ValueError('expected an object with a list of "tokens" (or name a field of plain text with --text-field)')
    comments = sentence.get("comments") or []
    if not isinstance(comments, list) or not all(
        _text(str(c).replace("\t", ""), "comments")[:1] == "#" for c in comments
    ):
        raise ValueError('"comments" must be a list of lines that start with #')
    return [_token_row(token, len(tokens)) for token in tokens], "".join(f"{line}\n" for line in comments)


def _corpus(sentences: list[tuple[int, _Sentence]], source: str) -> Corpus:
    """Each sentence comes with its line's number."""
    if not sentences:
        return Corpus.from_tokens([])
    rows = [[*token, line] for line, (tokens, _) in sentences for token in tokens]
    comments = [comment for _, (_, comment) in sentences]
    fields = dict(zip((*_TEXTS, *_ATTRIBUTES, *_NUMBERS, "line"), zip(*rows, strict=True), strict=True))
    notes = {"source": Column.constant(source, len(comments))}
    return Corpus(
        np.cumsum([0, *(len(tokens) for _, (tokens, _) in sentences)]),
        {name: Column.of(fields[name]) for name in (*_TEXTS, *_ATTRIBUTES)},
        {name: np.array(fields[name], np.int64) for name in (*_NUMBERS, "line")},
        notes | {"comments": Column.of(comments)} if any(comments) else notes,
    )


def read_jsonl(source: Source, on_error: OnError) -> Iterator[Corpus]:
    """A line is a sentence, or a record that holds its sentences."""
    from hdcore.formats.records import SENTENCES, Record, json_lines, with_records

    def read_line(value: object, line: str) -> tuple[list[_Sentence], Record]:
        if isinstance(value, dict) and isinstance(sentences := value.get(SENTENCES), list):
            return list(map(_sentence, sentences)), Record.of(line, None, len(sentences))
        return [_sentence(value)], Record("", "", 1)

    def batches() -> Iterator[tuple[Corpus, list[Record]]]:
        for rows in json_lines(source, read_line, on_error):
            sentences = [(line, sentence) for line, (sentences, _) in rows for sentence in sentences]
            yield _corpus(sentences, source.name), [record for _, (_, record) in rows]

    return with_records(batches(), source.name)
