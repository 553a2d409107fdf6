"""This module writes alignments, in every output format but the HTML editor (see `hdcore.render.alignment`)."""

import html
import json
import os
import re
import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import partial
from itertools import islice
from pathlib import Path

from hdcore import __version__
from hdcore.errors import UsageError, option
from hdcore.formats import sink
from hdcore.formats.beads import DOUBTFUL_BELOW, AlignedPair
from hdcore.formats.bitext import UNKNOWN_LANGUAGE
from hdcore.formats.compression import Writer
from hdcore.formats.source import COMPRESSORS, PathLike, plain_suffix
from hdcore.formats.spreadsheet import BREAKING_CHARACTERS, LINE_BREAKS_AND_TABS, write_table

OpenOutput = Callable[[str], AbstractContextManager[Writer]]

FORMATS = ("tsv", "beads", "ladder", "tmx", "xliff", "csv", "xlsx", "jsonl", "html", "moses")

_OTHER_SUFFIXES = {"htm": "html", "xlf": "xliff"}
_NOT_IN_XML = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]")
_XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
_PIECES_PER_WRITE = 4096
_ROWS_PER_SEARCH = 128


def _one_line_texts(pair: AlignedPair) -> Iterator[tuple[str, str, float]]:
    """Yield the texts with a space for each tab or line break. Those are rare, so many rows are searched at once."""
    texts = pair.texts()
    while rows := list(islice(texts, _ROWS_PER_SEARCH)):
        sides = "".join([row[0] for row in rows]), "".join([row[1] for row in rows])
        if any(character in side for side in sides for character in BREAKING_CHARACTERS):
            blank = partial(LINE_BREAKS_AND_TABS.sub, " ")
            rows = [(blank(source), blank(target), probability) for source, target, probability in rows]
        yield from rows


def _xml(text: str, quote: bool = False) -> str:
    """A control code, which XML cannot hold, becomes a space."""
    return html.escape(_NOT_IN_XML.sub(" ", text), quote)


def _tsv(pair: AlignedPair) -> Iterator[str]:
    for source, target, probability in _one_line_texts(pair):
        yield f"{source}\t{target}\t{probability:.4f}\n"


def _beads(pair: AlignedPair) -> Iterator[str]:
    for source, target, probability in pair.alignment.rows():
        yield f"{list(source)}:{list(target)}:{probability:.4f}\n"


def _ladder(pair: AlignedPair) -> Iterator[str]:
    for source, target, probability in pair.alignment.rows():
        yield f"{source.start}\t{target.start}\t{probability:.4f}\n"
    if len(pair.alignment):
        yield f"{len(pair.source.lines)}\t{len(pair.target.lines)}\t0.0000\n"


def _jsonl(pair: AlignedPair) -> Iterator[str]:
    encode = json.JSONEncoder(ensure_ascii=False).encode
    for (source, target, probability), texts in zip(pair.alignment.rows(), pair.texts(), strict=True):
        numbers = {"source": list(source), "target": list(target), "probability": probability}
        line = encode({**numbers, "source_text": texts[0], "target_text": texts[1]})
        yield LINE_BREAKS_AND_TABS.sub(lambda match: f"\\u{ord(match[0]):04x}", line) + "\n"


def _tmx(pair: AlignedPair) -> Iterator[str]:
    yield (
        f'{_XML_DECLARATION}<tmx version="1.4">\n'
        f'<header creationtool="hdcore" creationtoolversion="{__version__}" segtype="sentence" o-tmf="hdcore" '
        f'adminlang="en" srclang="{pair.languages[0]}" datatype="plaintext"/>\n<body>\n'
    )
    for source, target, probability in pair.units():
        variants = "".join(
            f'  <tuv xml:lang="{language}"><seg>{_xml(text)}</seg></tuv>\n'
            for language, text in zip(pair.languages, (source, target), strict=True)
        )
        yield f'<tu>\n  <prop type="x-probability">{probability:.4f}</prop>\n{variants}</tu>\n'
    yield "</body>\n</tmx>\n"


def _xliff(pair: AlignedPair) -> Iterator[str]:
    yield (
        f'{_XML_DECLARATION}<xliff version="1.2" xmlns="urn:oasis:names:tc:xliff:document:1.2">\n'
        f'<file original="{_xml(os.path.basename(pair.source.name), quote=True)}" datatype="plaintext" '
        f'source-language="{pair.languages[0]}" target-language="{pair.languages[1]}">\n<body>\n'
    )
    for number, (source, target, probability) in enumerate(pair.units(), 1):
        is_sure = source and probability >= DOUBTFUL_BELOW
        state = "needs-translation" if not target else "translated" if is_sure else "needs-review-translation"
        yield (
            f'<trans-unit id="{number}" xml:space="preserve">\n  <source>{_xml(source)}</source>\n'
            f'  <target state="{state}">{_xml(target)}</target>\n'
            f'  <note from="hdcore">probability {probability:.4f}</note>\n</trans-unit>\n'
        )
    yield "</body>\n</file>\n</xliff>\n"


_TEXT_WRITERS = {"tsv": _tsv, "beads": _beads, "ladder": _ladder, "tmx": _tmx, "xliff": _xliff, "jsonl": _jsonl}


def output_format(path: PathLike | None, format: str | None) -> str:
    """Return `format`, or else the format that the path's ending names, or else `tsv`."""
    suffix = plain_suffix(path or "").removeprefix(".")
    format = format or (suffix if suffix in FORMATS else _OTHER_SUFFIXES.get(suffix, "tsv"))
    if format not in FORMATS:
        raise UsageError(f"'{format}' is not a format for alignments.", remedy=f"Choose from: {', '.join(FORMATS)}.")
    if format == "moses" and os.fspath(path or "-") == "-":
        remedy = f"Name their stem with {option('output', flag='-o')}."
        raise UsageError("moses is two files, so it cannot go to standard output.", remedy=remedy)
    return format


def output_paths(path: PathLike, format: str, languages: tuple[str, str]) -> list[str]:
    """Return the files that are written. For moses, `corpus.gz` gives `corpus.en.gz` and `corpus.hi.gz`."""
    path = os.fspath(path)
    if format != "moses":
        return [path]
    compression = next((path[-len(suffix) :] for suffix in COMPRESSORS if path.lower().endswith(suffix)), "")
    endings = languages if languages[0] != languages[1] and UNKNOWN_LANGUAGE not in languages else ("src", "tgt")
    return [f"{path.removesuffix(compression).rstrip('/')}.{ending}{compression}" for ending in endings]


def write_pieces(file: Writer, pieces: Iterable[str]) -> None:
    """Write a stream of short strings as UTF-8."""
    pieces = iter(pieces)
    while batch := list(islice(pieces, _PIECES_PER_WRITE)):
        file.write("".join(batch).encode())


@contextmanager
def _undone_on_failure(paths: Sequence[str]) -> Iterator[None]:
    """Put these local files back as they were if the block fails, because no system call renames two files at once."""
    files = [Path(os.path.realpath(path)) for path in paths]
    absent = [file for file in files if not file.exists()]
    backups = {file: file.with_name(f".hdcore-{os.urandom(6).hex()}.partial") for file in files if file.is_file()}
    try:
        for file, backup in backups.items():
            try:
                os.link(file, backup)
            except OSError:  # the file system has no hard links
                shutil.copy2(file, backup)
        try:
            yield
        except BaseException:
            for file in absent:
                file.unlink(missing_ok=True)
            for file, backup in backups.items():
                os.rename(backup, file)
            raise
    finally:
        for backup in backups.values():
            backup.unlink(missing_ok=True)


def _write_moses(pair: AlignedPair, path: str, open_output: OpenOutput) -> None:
    names = output_paths(path, "moses", pair.languages)
    with ExitStack() as outputs:
        for side, name in enumerate(names):
            file = outputs.enter_context(open_output(name))
            write_pieces(file, (row[:2][side] + "\n" for row in _one_line_texts(pair)))
            file.flush()  # so that a full disk shows before either file has its name
        with _undone_on_failure(names if open_output is sink.open_output else []):
            outputs.close()


def write_pair(pair: AlignedPair, path: str, format: str, open_output: OpenOutput = sink.open_output) -> None:
    """Write `pair` in any of `FORMATS` but html. `open_output` lets a cluster's workers write to other stores."""
    if format == "moses":
        return _write_moses(pair, path, open_output)
    with open_output(path) as file:
        if format in _TEXT_WRITERS:
            write_pieces(file, _TEXT_WRITERS[format](pair))
        else:
            write_table(file, format, ("source", "target", "probability"), pair.units())
