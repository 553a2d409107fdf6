"""The corpus formats, and how to tell which one a file is in."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from hdcore.corpus import Corpus
from hdcore.errors import DataError, OnError, UsageError
from hdcore.formats import conll, jsonl, plain
from hdcore.formats.source import PathLike, Source, plain_suffix
from hdcore.formats.ssf.reader import read_ssf
from hdcore.formats.ssf.writer import encode_bracketed, encode_expanded
from hdcore.formats.treebank_tags import has_treebank_features


@dataclass(frozen=True)
class Format:
    read: Callable[[Source, OnError], Iterator[Corpus]]
    encode: Callable[[Corpus, int], bytes]  # also takes the number of the batch's first sentence, from 1
    suffixes: tuple[str, ...] = ()
    ending: bytes = b""  # follows the last sentence


FORMATS = {
    "text": Format(plain.read_text, plain.encode_text, ending=b"\n"),
    "lines": Format(plain.read_lines, plain.encode_lines),
    "tokens": Format(plain.read_tokens, plain.encode_tokens),
    "conllu": Format(conll.read_conllu, conll.encode_conllu, (".conllu",)),
    "conllx": Format(conll.read_conllx, conll.encode_conllx, (".conllx", ".conll")),
    "ssf": Format(read_ssf, encode_expanded, (".ssf",)),
    "ssf-chunks": Format(read_ssf, encode_bracketed),
    "jsonl": Format(jsonl.read_jsonl, jsonl.encode_jsonl, (".jsonl", ".ndjson")),
}
PARQUET = "parquet"  # binary, and for output only

_SNIFFED_BYTES = 1 << 16
_CONLL_ROW = re.compile(rb" *\d[-.\d]*(?:(?:\t[^\t]*){7,}|(?: +\S+){5} +(?:\d+|_) +\S+(?: +\S+ +\S+)?\s*)")
_SSF_START = re.compile(
    rb"\A\s*<(?:document|sentence)[\s>]|^[ \t]*<sentence\b[^<>\n]*>\s*^[ \t]*\d"
    rb"|^\d+[ \t]+\(\([ \t]+\w|^[\d.]+\t.*\t<fs ",
    re.IGNORECASE | re.MULTILINE,
)
_CONLLU_START = re.compile(rb"\s*# (?:newdoc|newpar|sent_id)(?:\n| id =| =)")
_JSON_OBJECT = re.compile(rb'\s*\{\s*"')


def named_format(name: str) -> Format:
    if name == PARQUET:
        raise UsageError("Parquet is only for writing tokens to a file. Choose a text format, such as jsonl.")
    if name not in FORMATS:
        raise UsageError(f"'{name}' is not a format. Choose from: {', '.join(FORMATS)}.")
    return FORMATS[name]


def _format_by_suffix(path: PathLike) -> str | None:
    return next((name for name, format in FORMATS.items() if plain_suffix(path) in format.suffixes), None)


def output_format(path: PathLike | None) -> str:
    return PARQUET if plain_suffix(path or "") == ".parquet" else _format_by_suffix(path or "") or "conllu"


def detect_format(source: Source) -> str:
    """By the file's ending and its first lines. Plain text is taken as running text."""
    if plain_suffix(source.name) == ".parquet":
        raise DataError("hdcore writes Parquet, but does not read it. Save the text as JSON Lines.", source.name)
    by_suffix, start = _format_by_suffix(source.name), source.peek()[:_SNIFFED_BYTES]
    if by_suffix not in (None, "conllx"):
        return by_suffix
    if _JSON_OBJECT.match(start):
        return "jsonl"
    lines = [line for line in start.split(b"\n") if line.strip() and not line.lstrip().startswith(b"#")][:20]
    rows = [line for line in lines if _CONLL_ROW.fullmatch(line)]
    if len(lines) <= 1 and len(start) == _SNIFFED_BYTES and _CONLLU_START.match(start):  # long comments hide the rows
        return "conllu"
    if by_suffix is None and len(rows) * 2 <= len(lines):
        return "ssf" if _SSF_START.search(start) else "text"
    if has_treebank_features(b"\t".join(b"\t".join(row.split()[5:6]) for row in rows)):
        return "conllx"
    commented = start.lstrip().startswith(b"#") or b"=" in start
    return "conllx" if by_suffix and not commented else "conllu"
