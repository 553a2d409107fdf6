"""This module lists the corpus formats, and tells which one a file is in."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from hdcore.corpus import Corpus
from hdcore.errors import DataError, OnError, UsageError, option
from hdcore.formats import conll, jsonl, plain
from hdcore.formats.conll_plus import HEADER
from hdcore.formats.signatures import DOCUMENTS
from hdcore.formats.source import PathLike, Source, plain_suffix
from hdcore.formats.ssf.reader import read_ssf
from hdcore.formats.ssf.tag_columns import is_tag_columns
from hdcore.formats.ssf.writer import encode_bracketed, encode_expanded
from hdcore.formats.treebank_tags import has_treebank_features


@dataclass(frozen=True)
class Format:
    """A format that can be both read and written.

    Attributes:
        read: Yields a file's sentences in batches. It is None for plain text, which a `Splitter` reads.
        encode: Returns a batch's bytes. It also takes the number of the batch's first sentence, from 1.
        suffixes: The endings of file names that stand for this format.
        ending: What follows the last sentence.
    """

    read: Callable[[Source, OnError], Iterator[Corpus]] | None
    encode: Callable[[Corpus, int], bytes]
    suffixes: tuple[str, ...] = ()
    ending: bytes = b""


FORMATS = {
    "text": Format(None, plain.encode_text, ending=b"\n"),
    "lines": Format(None, plain.encode_lines),
    "tokens": Format(None, plain.encode_tokens),
    "conllu": Format(conll.read_conllu, conll.encode_conllu, (".conllu",)),
    "conllup": Format(conll.read_conllu, conll.encode_conllu, (".conllup", ".cupt")),  # always with its header
    "conllx": Format(conll.read_conllx, conll.encode_conllx, (".conllx", ".conll")),
    "ssf": Format(read_ssf, encode_expanded, (".ssf",)),
    "ssf-chunks": Format(read_ssf, encode_bracketed),
    "jsonl": Format(jsonl.read_jsonl, jsonl.encode_jsonl, (".jsonl", ".ndjson")),
}
PARQUET = "parquet"  # binary, and for output only
INPUT_FORMATS = tuple(dict.fromkeys(["text", "paragraphs", *FORMATS, *DOCUMENTS]))
OUTPUT_FORMATS = (*FORMATS, PARQUET)

_SNIFFED_BYTES = 1 << 16
_SNIFFED_LINES = 20
_CONLL_ROW = re.compile(rb" *\d[-.\d]*(?:(?:\t[^\t]*){7,}|(?: +\S+){5} +(?:\d+|_) +\S+(?: +\S+ +\S+)?\s*)")
_SSF_START = re.compile(
    rb"\A\s*<(?:document|sentence)[\s>]|^[ \t]*<sentence\b[^<>\n]*>\s*^[ \t]*\d"
    rb"|^\d+[ \t]+\(\([ \t]+\w|\A\s*\(\([ \t]+[A-Z]+[ \t]+<|^[\d.]+\t.*\t<(?:fs |\w+=)",
    re.IGNORECASE | re.MULTILINE,
)
_CONLLU_START = re.compile(rb"\s*# (?:newdoc|newpar|sent_id)(?:\n| id =| =)")
_JSON_OBJECT = re.compile(rb'\s*\{\s*"')


def check_format(name: str, choices: tuple[str, ...]) -> None:
    """Raise UsageError unless `name` is one of `choices`."""
    if name in choices:
        return
    if name == PARQUET:
        raise UsageError("Parquet is only for writing tokens to a file.", remedy="Choose a text format, such as jsonl.")
    cause = f"'{name}' can be read, but not written." if name in INPUT_FORMATS else f"'{name}' is not a format."
    raise UsageError(cause, remedy=f"Choose from: {', '.join(choices)}.")


def _format_by_suffix(path: PathLike) -> str | None:
    return next((name for name, format in FORMATS.items() if plain_suffix(path) in format.suffixes), None)


def output_format(path: PathLike | None) -> str:
    """Return the format that a name's ending stands for, or else CoNLL-U."""
    return PARQUET if plain_suffix(path or "") == ".parquet" else _format_by_suffix(path or "") or "conllu"


def detect_format(source: Source) -> str:
    """Return a file's format, by its ending and its first lines. A document, like any other prose, is `text`."""
    if plain_suffix(source.name) == ".parquet":
        cause = "hdcore writes Parquet, but does not read it."
        raise DataError(cause, source.name, remedy="Save the text as JSON Lines.", kind="file-type")
    if source.document:
        return "text"
    by_suffix = _format_by_suffix(source.name)
    start = source.peek()[:_SNIFFED_BYTES]
    if HEADER.search(start):
        return "conllu" if by_suffix != "jsonl" else by_suffix
    if is_tag_columns(start):
        return "ssf"
    if by_suffix not in (None, "conllx"):
        return by_suffix
    if _JSON_OBJECT.match(start):
        return "jsonl"
    lines = [line for line in start.split(b"\n") if line.strip() and not line.lstrip().startswith(b"#")]
    lines = lines[:_SNIFFED_LINES]
    rows = [line for line in lines if _CONLL_ROW.fullmatch(line)]
    if len(lines) <= 1 and len(start) == _SNIFFED_BYTES and _CONLLU_START.match(start):  # long comments hide the rows
        return "conllu"
    if by_suffix is None and len(rows) * 2 <= len(lines):
        return "ssf" if _SSF_START.search(start) else _prose(source, start)
    features = b"\t".join(b"".join(row.split()[5:6]) for row in rows)
    if has_treebank_features(features):
        return "conllx"
    is_commented = start.lstrip().startswith(b"#") or b"=" in start
    return "conllx" if by_suffix and not is_commented else "conllu"


def _prose(source: Source, start: bytes) -> str:
    if start.lstrip().startswith(b"<?xml"):
        remedy = f"To read the text between its tags, pass {option('format', 'html', flag='--from')}."
        raise DataError(
            "this is XML, of a kind that hdcore does not know.", source.name, remedy=remedy, kind="file-type"
        )
    return "text"
