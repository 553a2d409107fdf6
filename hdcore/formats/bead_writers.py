"""The aligner's output formats."""

import json
import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack
from itertools import islice

from hdcore import __version__
from hdcore.errors import UsageError
from hdcore.formats.bead_page import as_markup, page
from hdcore.formats.beads import AlignedPair
from hdcore.formats.compression import Writer
from hdcore.formats.sink import open_output
from hdcore.formats.source import COMPRESSORS, PathLike, plain_suffix

OpenOutput = Callable[[str], AbstractContextManager[Writer]]

_BREAKS = re.compile("[\t\n\v\f\r\x1c-\x1e\x85\u2028\u2029]")


def _on_one_line(text: str) -> str:
    return _BREAKS.sub(" ", text)


def _tsv(pair: AlignedPair) -> Iterator[str]:
    for source, target, probability in pair.texts():
        yield f"{_on_one_line(source)}\t{_on_one_line(target)}\t{probability:.4f}\n"


def _beads(pair: AlignedPair) -> Iterator[str]:
    for i, end_i, j, end_j, probability in pair.alignment.rows():
        yield f"{list(range(i, end_i))}:{list(range(j, end_j))}:{probability:.4f}\n"


def _ladder(pair: AlignedPair) -> Iterator[str]:
    for i, _, j, _, probability in pair.alignment.rows():
        yield f"{i}\t{j}\t{probability:.4f}\n"
    if len(pair.alignment):
        yield f"{len(pair.source.lines)}\t{len(pair.target.lines)}\t0.0000\n"


def _jsonl(pair: AlignedPair) -> Iterator[str]:
    encode = json.JSONEncoder(ensure_ascii=False).encode
    for (i, end_i, j, end_j, _), (source, target, probability) in zip(pair.alignment.rows(), pair.texts(), strict=True):
        numbers = {"source": list(range(i, end_i)), "target": list(range(j, end_j)), "probability": probability}
        line = encode({**numbers, "source_text": source, "target_text": target})
        yield _BREAKS.sub(lambda match: f"\\u{ord(match[0]):04x}", line) + "\n"


def _tmx(pair: AlignedPair) -> Iterator[str]:
    yield (
        '<?xml version="1.0" encoding="UTF-8"?>\n<tmx version="1.4">\n'
        f'<header creationtool="hdcore" creationtoolversion="{__version__}" segtype="sentence" o-tmf="hdcore" '
        f'adminlang="en" srclang="{pair.languages[0]}" datatype="plaintext"/>\n<body>\n'
    )
    for source, target, probability in pair.texts(with_marks=False):
        if source or target:
            variants = "".join(
                f'  <tuv xml:lang="{language}"><seg>{as_markup(text)}</seg></tuv>\n'
                for language, text in zip(pair.languages, (source, target), strict=True)
            )
            yield f'<tu>\n  <prop type="x-probability">{probability:.4f}</prop>\n{variants}</tu>\n'
    yield "</body>\n</tmx>\n"


_WRITERS: dict[str, Callable[[AlignedPair], Iterable[str]]] = {
    "tsv": _tsv,
    "beads": _beads,
    "ladder": _ladder,
    "tmx": _tmx,
    "jsonl": _jsonl,
    "html": page,
}
FORMATS = (*_WRITERS, "moses")


def output_format(path: PathLike | None, format: str | None) -> str:
    """`format`, or else the one that the path's ending names."""
    by_suffix = plain_suffix(path or "").removeprefix(".")
    format = format or (by_suffix if by_suffix in FORMATS else "html" if by_suffix == "htm" else "tsv")
    if format == "moses" and os.fspath(path or "-") == "-":
        raise UsageError("moses is two files, so it cannot go to standard output. Name their stem with -o.")
    return format


def output_paths(path: PathLike, format: str, languages: tuple[str, str]) -> list[str]:
    """For moses, `corpus.gz` gives `corpus.en.gz` and `corpus.hi.gz`."""
    path = os.fspath(path)
    if format != "moses":
        return [path]
    packed = next((path[-len(suffix) :] for suffix in COMPRESSORS if path.lower().endswith(suffix)), "")
    endings = languages if languages[0] != languages[1] and "und" not in languages else ("src", "tgt")
    return [f"{path.removesuffix(packed).rstrip('/')}.{ending}{packed}" for ending in endings]


def _moses_side(pair: AlignedPair, side: int) -> Iterator[str]:
    return (_on_one_line(row[:2][side]) + "\n" for row in pair.texts())


def write_alignment(
    pair: AlignedPair, path: PathLike | None, format: str, open_output: OpenOutput = open_output
) -> None:
    parts = [_moses_side(pair, 0), _moses_side(pair, 1)] if format == "moses" else [iter(_WRITERS[format](pair))]
    with ExitStack() as stack:
        for name, pieces in zip(output_paths(path or "-", format, pair.languages), parts, strict=True):
            file = stack.enter_context(open_output(name))
            while batch := list(islice(pieces, 4096)):
                file.write("".join(batch).encode())
            file.flush()  # so that a full disk shows before either Moses file has its name
