"""This module reads and writes JSON Lines, with one object for each sentence."""

import json
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus._strings import render
from hdcore.corpus.attributes import format_attributes, parse_attributes
from hdcore.corpus.column import Part
from hdcore.corpus.corpus import UNWRITABLE
from hdcore.errors import OnError, option
from hdcore.formats.conll_plus import STANDARD_COLUMNS
from hdcore.formats.source import Source

_TEXTS = ("form", "lemma", "upos", "xpos", "deprel", "deps")
_ATTRIBUTES = ("feats", "misc")
_NUMBERS = ("head", "start")
_CONLLU_ORDER = ("form", "lemma", "upos", "xpos", "feats", "head", "deprel", "deps", "misc")
_WHOLE_NUMBER = re.compile(r"[0-9]{1,15}(\.0)?")
_RANGE_OR_EMPTY_NODE = re.compile(r"([0-9]{1,9})([-.])([1-9][0-9]{0,8})")
_BAR = "&vert;"  # stands for | inside an attribute, as it does in what is read from SSF

_to_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


class _Sentence(NamedTuple):
    rows: list[dict[str, Any]]  # each word's value in each column
    notes: dict[str, str]


def _string(text: str) -> str:
    return _to_json(text) if text else "null"


def _attribute_object(attributes: str) -> dict[str, str]:
    return {key.replace(_BAR, "|"): value.replace(_BAR, "|") for key, value in parse_attributes(attributes).items()}


@lru_cache(maxsize=1 << 14)
def _object(attributes: str) -> str:
    return _to_json(_attribute_object(attributes))


def _extra_object(values: list[str], names: str) -> dict[str, str]:
    return dict(zip(names.split(), values, strict=False))


def _other_rows(lines: str, extra_names: str) -> str:
    """Return the members that hold a sentence's CoNLL-U ranges and empty nodes, without their missing values."""
    members: dict[str, list[dict[str, Any]]] = {}
    for cells in (line.split("\t") for line in lines.split("\n") if line[:1].isdigit()):
        row: dict[str, Any] = {"id": cells[0], "form": cells[1]}
        row |= {name: cell for name, cell in zip(_CONLLU_ORDER, cells[1:], strict=False) if cell != "_"}
        row |= {name: _attribute_object(row[name]) for name in _ATTRIBUTES if name in row}
        if extra_names:
            row["extra"] = _extra_object(cells[10:], extra_names)
        members.setdefault("ranges" if "-" in cells[0] else "empty_nodes", []).append(row)
    return "".join(f',"{name}":{_to_json(rows)}' for name, rows in members.items())


def _opening(corpus: Corpus, first: int) -> Column:
    """Return, for each sentence, its object as far as its first token."""
    count = len(corpus)
    comments = corpus.note("comments").map(lambda lines: lines and ',"comments":' + _to_json(lines.split("\n")[:-1]))
    before = corpus.column("before")
    lines = [""] * count
    for row in np.flatnonzero(before.present()).tolist():
        lines[corpus.sentence_of[row]] += before[row]
    others = Column.join([Column.of(lines), corpus.note("after")], count)
    others = others.map_with(corpus.note("extra_columns"), _other_rows)
    numbers = np.arange(first, first + count)
    texts = corpus.texts.map(_string)
    return Column.join([b'{"id":', numbers, b',"text":', texts, comments, others, b',"tokens":['], count)


def encode_jsonl(corpus: Corpus, first: int) -> bytes:
    """Write a line for each sentence, numbered from `first`."""
    rows = corpus.token_count
    parts: list[Part] = [_opening(corpus, first).spread(corpus.offsets[:-1], rows), b'{"id":', corpus.ids]
    for name in ("form", "lemma", "upos", "xpos", "feats", "head", "deprel", "misc"):
        encode = _object if name in _ATTRIBUTES else _string
        parts += [f',"{name}":'.encode(), corpus.heads if name == "head" else corpus.column(name).map(encode)]
    if "deps" in corpus.columns:
        parts.append(corpus.column("deps").map(lambda deps: deps and f',"deps":{_to_json(deps)}'))
    if "extra" in corpus.columns:
        names = corpus.note("extra_columns").take(corpus.sentence_of)
        parts.append(
            corpus.column("extra").map_with(
                names, lambda row, names: row and ',"extra":' + _to_json(_extra_object(row.split("\t"), names))
            )
        )
    closing = Column(corpus.ids == corpus.lengths[corpus.sentence_of], ["},", "}]}\n"])
    return render([*parts, b',"start":', corpus.number("start"), b',"end":', corpus.ends, closing], rows, b"null")


def _text(value: object, name: str) -> str:
    if not isinstance(value, str | None) or UNWRITABLE.search(value or ""):
        raise ValueError(f'"{name}" must be a string without tabs or line breaks, not {value!r:.40}')
    return (value or "").strip(" ")


def _attribute_text(value: object) -> str:
    text = value if isinstance(value, str) else _to_json(value)
    return text.replace("|", _BAR)


def _attributes(value: object, name: str) -> str:
    if not isinstance(value, dict):
        return _text(value, name)
    if any("=" in key for key in value):
        raise ValueError(f'a key in "{name}" may not hold =')
    keys = sorted(value, key=str.lower) if name == "feats" else value  # JSON's keys have no order, and FEATS has
    items = {_attribute_text(key): _attribute_text(value[key]) for key in keys if value[key] is not None}
    return _text(format_attributes(items), name)


def _number(value: object, name: str, most: int) -> int:
    if isinstance(value, float | str) and _WHOLE_NUMBER.fullmatch(str(value)):  # as data frames write them
        value = int(float(value))
    if value is None:
        return -1
    if type(value) is not int or not 0 <= value <= most:
        raise ValueError(f'"{name}" must be a whole number from 0 to {most}, not {value!r:.40}')
    return value


def _row(token: dict[str, Any], words: int, extra_names: list[str]) -> dict[str, Any]:
    row: dict[str, Any] = {name: _text(token.get(name), name) for name in _TEXTS}
    if not row["form"].strip():
        raise ValueError('each token must be an object with a "form"')
    row |= {name: _attributes(token.get(name), name) for name in _ATTRIBUTES}
    row["head"] = _number(token.get("head"), "head", words)
    row["start"] = _number(token.get("start"), "start", 2**62)
    row["extra"] = "\t".join(_text(_extra_of(token).get(name), name) or "_" for name in extra_names)
    row["before"] = ""
    return row


def _extra_of(token: dict[str, Any]) -> dict[str, Any]:
    extra = token.get("extra")
    return extra if isinstance(extra, dict) else {}


def _other_id(token: dict[str, Any]) -> re.Match[str] | None:
    """Match the id of a range or an empty node: "1-2" or [1, 2], or "5.1"."""
    given = token.get("id")
    if isinstance(given, int | None):
        return None
    if isinstance(given, list):  # Stanza writes [1, 2], and the conllu package [1, "-", 2]
        given = ("-" if len(given) == 2 else "").join(map(str, given))
    return _RANGE_OR_EMPTY_NODE.fullmatch(str(given))


def _add_other_row(sentence: _Sentence, token: dict[str, Any], extra_names: list[str]) -> None:
    """Put a range before its first word, or an empty node after the word that it follows."""
    words = len(sentence.rows)
    match = _other_id(token)
    is_range = bool(match and match[2] == "-")
    if not match or int(match[1]) > words or (is_range and not 0 < int(match[1]) < int(match[3]) <= words):
        raise ValueError(f"{token.get('id')!r:.40} is not a range or an empty node of this sentence")
    row = _row({"form": "_", **token, "head": None}, words, extra_names) | {"head": ""}
    line = "\t".join([match[0], *(row[name] or "_" for name in _CONLLU_ORDER), *filter(None, [row["extra"]])]) + "\n"
    following = int(match[1]) - is_range  # the index of the word that the line comes before
    if following == words:
        sentence.notes["after"] += line
    else:
        sentence.rows[following]["before"] += line


def _objects(sentence: dict[str, Any], name: str) -> list[dict[str, Any]]:
    tokens = sentence.get(name) or []
    if not isinstance(tokens, list) or not all(isinstance(token, dict) for token in tokens):
        raise ValueError(f'each of the "{name}" must be an object with a "form"')
    return tokens


def _comments(lines: object) -> str:
    if not isinstance(lines, list) or not all(_text(str(c).replace("\t", ""), "comments")[:1] == "#" for c in lines):
        raise ValueError('"comments" must be a list of lines that start with #')
    return "".join(f"{line}\n" for line in lines)


def _sentence(given: object) -> _Sentence:
    tokens = _objects(given, "tokens") if isinstance(given, dict) and isinstance(given.get("tokens"), list) else []
    words = [token for token in tokens if not _other_id(token)]
    if not isinstance(given, dict) or not words:
        way_out = f"or name a field of plain text with {option('text_field')}"
        raise ValueError(f'expected an object with a list of "tokens" ({way_out})')
    extra_names = list(dict.fromkeys(name for word in words for name in _extra_of(word)))
    if any(name.split() != [_text(name, "extra")] or name.upper() in STANDARD_COLUMNS for name in extra_names):
        raise ValueError('each key in "extra" must be the name of an extra column, without spaces')
    notes = {"comments": _comments(given.get("comments") or []), "after": "", "extra_columns": " ".join(extra_names)}
    sentence = _Sentence([_row(word, len(words), extra_names) for word in words], notes)
    inline = [token for token in tokens if _other_id(token)] if len(words) < len(tokens) else []
    for token in [*_objects(given, "empty_nodes"), *_objects(given, "ranges"), *inline]:
        _add_other_row(sentence, token, extra_names)
    return sentence


def _corpus(sentences: list[_Sentence], lines: list[int], source: str) -> Corpus:
    if not sentences:
        return Corpus.from_tokens([])
    rows = [row for sentence in sentences for row in sentence.rows]
    lengths = [len(sentence.rows) for sentence in sentences]
    columns = {name: Column.of([row[name] for row in rows]) for name in (*_TEXTS, *_ATTRIBUTES, "before", "extra")}
    numbers = {name: np.array([row[name] for row in rows], np.int64) for name in _NUMBERS}
    notes = {name: Column.of([sentence.notes[name] for sentence in sentences]) for name in sentences[0].notes}
    notes = {name: note for name, note in notes.items() if note.present().any()}
    if "extra_columns" not in notes:
        del columns["extra"]
    # As for plain text, `paragraph` makes the CoNLL-U writer supply the comments that are missing.
    notes |= {"source": Column.constant(source, len(lines)), "paragraph": Column.constant("", len(lines))}
    return Corpus(np.cumsum([0, *lengths]), columns, numbers | {"line": np.repeat(lines, lengths)}, notes)


def read_jsonl(source: Source, on_error: OnError) -> Iterator[Corpus]:
    """Yield the sentences of JSON Lines. A line is a sentence, or a record that holds its sentences."""
    from hdcore.formats.records import SENTENCES, Record, json_lines, with_records

    def read_line(value: object, line: str) -> tuple[list[_Sentence], Record]:
        if isinstance(value, dict) and isinstance(sentences := value.get(SENTENCES), list):
            return list(map(_sentence, sentences)), Record.of(line, None, len(sentences))
        return [_sentence(value)], Record("", "", 1)

    def batches() -> Iterator[tuple[Corpus, list[Record]]]:
        for rows in json_lines(source, read_line, on_error):
            sentences = [sentence for _, (own, _) in rows for sentence in own]
            lines = [line for line, (own, _) in rows for _ in own]
            yield _corpus(sentences, lines, source.name), [record for _, (_, record) in rows]

    return with_records(batches(), source.name)
