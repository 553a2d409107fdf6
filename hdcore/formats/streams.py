"""This module reads and writes corpora, a bounded batch at a time."""

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice, pairwise

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.inputs import Sentences, as_batches
from hdcore.errors import DataError, OnError, error_handler, stop
from hdcore.formats import conll_plus
from hdcore.formats.comments import with_running_ids
from hdcore.formats.folders import expand_folders
from hdcore.formats.guards import check_losses, chosen_format, has_only_chunk_arcs, with_results_noted
from hdcore.formats.plain import DEFAULT_SPLITTER, read_text
from hdcore.formats.registry import (
    FORMATS,
    INPUT_FORMATS,
    OUTPUT_FORMATS,
    PARQUET,
    check_format,
    detect_format,
    output_format,
)
from hdcore.formats.signatures import DOCUMENTS
from hdcore.formats.sink import open_output
from hdcore.formats.source import PathLike, Source
from hdcore.parallel import ONE_THREAD, Workers
from hdcore.text.splitter import LAYOUTS, Splitter

BATCH_TOKENS = 64_000  # much work is done once for each distinct word of a batch, so larger ones are faster
_END_BATCH_TOKENS = BATCH_TOKENS // 4
_TAGGED_BATCH_TOKENS = 12_000  # such tokens take far more memory
_BATCHES_BETWEEN_TRIMS = 8  # returning freed memory to the system takes time, so it is not done for each


def _file_batches(
    source: Source, format: str | None, on_error: OnError, text_field: str | None, splitter: Splitter
) -> Iterator[Corpus]:
    if text_field is not None:
        from hdcore.formats.text_field import read_text_field, text_layout

        return read_text_field(source, text_field, on_error, replace(splitter, layout=text_layout(text_field, format)))
    format = format or detect_format(source)
    check_format(format, INPUT_FORMATS)
    if format in DOCUMENTS:
        source.document = format
    elif format in LAYOUTS:
        splitter = replace(splitter, layout=format)
    elif read_treebank := FORMATS[format].read:
        return map(with_results_noted, read_treebank(source, on_error))
    return read_text(source, on_error, splitter)


def read_sources(
    sources: Iterable[Source],
    format: str | None,
    on_error: OnError,
    text_field: str | None = None,
    splitter: Splitter = DEFAULT_SPLITTER,
) -> Iterator[Corpus]:
    """Yield the sentences of the sources in batches of even size. No batch holds sentences of two sources."""
    for source in sources:
        waiting: list[Corpus] = []
        for batch in filter(len, _file_batches(source, format, on_error, text_field, splitter)):
            if waiting and batch.notes.keys() != waiting[0].notes.keys():
                yield _drain(waiting)
            waiting.append(batch)
            tokens = sum(part.token_count for part in waiting)
            if tokens >= _TAGGED_BATCH_TOKENS and "xpos" in batch.columns:
                yield _drain(waiting)
            elif tokens >= (size := _batch_size(waiting, tokens)):
                *full, rest = _cut(_drain(waiting), size)
                if len(rest):
                    waiting.append(_compact(rest))
                yield from filter(len, full)
        if waiting:
            yield _drain(waiting)


def _drain(waiting: list[Corpus]) -> Corpus:
    corpus = Corpus.concatenate(waiting)
    waiting.clear()
    return corpus


def _batch_size(waiting: list[Corpus], tokens: int) -> int:
    """Memory grows with the distinct words, so text in which few words repeat gets batches of half the size."""
    distinct = sum(len(part.column("form").vocabulary) for part in waiting)
    return BATCH_TOKENS // 2 if distinct > tokens // 2 else BATCH_TOKENS


def _cut(corpus: Corpus, size: int) -> list[Corpus]:
    """Return batches of `size` tokens, and then what is left over. Even batches keep the memory in use even."""
    cuts = corpus.offsets.searchsorted(np.arange(0, corpus.token_count + 1, size))
    if "record" in corpus.notes:  # a record's sentences stay together
        firsts = np.flatnonzero(np.append(corpus.notes["opens_record"].present(), True))
        cuts = firsts[firsts.searchsorted(cuts)]
    return [corpus[first:end] for first, end in pairwise([*cuts.tolist(), len(corpus)])]


def with_small_end_batches(batches: Iterable[Corpus]) -> Iterator[Corpus]:
    """Cut up the first batch and the last, so that threads start and finish together, and share a short file."""
    rest = iter(batches)
    for first in islice(rest, 1):  # not held back until the next is read
        yield from filter(len, _cut(first, max(first.token_count // 2 + 1, _END_BATCH_TOKENS)))
    for batch, following in pairwise(chain(rest, [None])):
        if batch and (following is None or following.token_count < 0.9 * batch.token_count):  # a short one ends a file
            yield from filter(len, _cut(batch, _END_BATCH_TOKENS))
        elif batch:
            yield batch


def _compact(corpus: Corpus) -> Corpus:
    """Drop the strings of the batch that this one was cut from, which would otherwise pile up."""
    columns = {name: column.compact() for name, column in corpus.columns.items()}
    notes = {name: column.compact() for name, column in corpus.notes.items()}
    return Corpus(corpus.offsets, columns, corpus.numbers, notes)


def read(
    paths: PathLike | Iterable[PathLike],
    format: str | None = None,
    *,
    encoding: str | None = None,
    on_error: str | OnError = "stop",
    text_field: str | None = None,
    abbreviations: Iterable[str] = (),
    spaces_after: bool = False,
) -> Iterator[Corpus]:
    """Read files lazily, in batches, so that memory does not depend on their size.

    Args:
        paths: A file or a folder, or several. Compressed files are unpacked, and `-` is standard input.
        format: One of "text", "paragraphs", "lines", "tokens", "conllu", "conllup", "conllx", "ssf", "jsonl", "docx",
            "html", "markdown", "srt" and "vtt". By default it is detected, and plain text is taken as running text.
        encoding: By default, UTF-8, UTF-16 and UTF-32 are detected.
        on_error: What to do at a broken sentence: "stop" raises DataError, and "skip" leaves it out with a warning.
            A function is called with the error, and the sentence is left out.
        text_field: Read JSON Lines in which this field of each record is its text.
        abbreviations: Words, beside the bundled ones, after which a full stop ends no sentence.
        spaces_after: Record any white space in plain text, other than one space, as `SpacesAfter` in MISC.

    Returns:
        An iterator of batches. `Corpus.concatenate` joins them.

    Example:
        >>> [len(batch) for batch in hdcore.read("tiny.conllu")]
        [2]
    """
    splitter = Splitter("text", abbreviations, spaces_after)
    files = expand_folders([paths] if isinstance(paths, str | os.PathLike) else paths)
    sources = [Source(file, encoding) for file in files]
    return read_sources(sources, format, error_handler(on_error), text_field, splitter)


def loads(text: str, format: str = "text", *, abbreviations: Iterable[str] = (), spaces_after: bool = False) -> Corpus:
    """Read a string.

    Args:
        text: The text, or the content of a file.
        format: As for `read`, but not detected.
        abbreviations: As for `read`.
        spaces_after: As for `read`.

    Returns:
        The sentences. For plain text, the tokens' offsets index the string.

    Example:
        >>> corpus = hdcore.loads("वह जि. पटना का है। घर दूर है।", abbreviations=["जि."])
        >>> [sentence.text for sentence in corpus]
        ['वह जि. पटना का है।', 'घर दूर है।']
    """
    splitter = Splitter(format if format in LAYOUTS else "text", abbreviations, spaces_after)
    if format in LAYOUTS:
        return splitter.split(text)
    try:
        source = Source("<string>", "utf-8", data=text.encode())
    except UnicodeEncodeError as error:
        raise DataError(f"character {error.start} is a lone surrogate, not text.", kind="encoding") from None
    return Corpus.concatenate(read_sources([source], format, stop, splitter=splitter))


def encoded(
    stage: Callable[[Corpus], Corpus], batches: Iterable[Corpus], format: str, workers: Workers
) -> Iterator[bytes]:
    """Yield the bytes of a file that holds `stage(batch)` for each batch. A stage keeps the number of sentences."""
    check_format(format, OUTPUT_FORMATS)
    batches = with_running_ids(filter(len, batches))
    if format in ("conllu", "conllup"):
        batches = conll_plus.with_same_columns(batches)
    count = 0

    def numbered() -> Iterator[tuple[Corpus, int]]:
        nonlocal count
        for batch in batches:
            yield batch, count + 1
            count += len(batch)

    def result(batch: Corpus) -> Corpus:
        batch = stage(batch)
        check_losses(batch, format)
        return batch

    if format == PARQUET:
        from hdcore.formats.parquet import parquet_pieces, to_arrow

        yield from parquet_pieces(workers.map(lambda job: to_arrow(result(job[0]), job[1]), numbered()))
    else:
        yield from workers.map(lambda job: _encode(result(job[0]), job[1], format), numbered())
        yield FORMATS[format].ending if count else b""


def _encode(corpus: Corpus, first: int, format: str) -> bytes:
    data = FORMATS[format].encode(corpus, first)
    if "record" in corpus.notes:
        from hdcore.formats.records import add_records

        data = add_records(corpus, data, format)
    if first == 1 and (format == "conllup" or (format == "conllu" and conll_plus.extra_names(corpus))):
        data = conll_plus.header(corpus) + data
    return data


def write_through(
    stage: Callable[[Corpus], Corpus],
    batches: Iterable[Corpus],
    path: PathLike | None,
    format: str | None,
    threads: int,
) -> None:
    """Write `stage(batch)` for each batch, in order. A stage keeps the number of sentences."""
    format = chosen_format(format, path)
    with Workers(threads) as workers, open_output(path, workers) as file:
        for count, piece in enumerate(encoded(stage, batches, format, workers), 1):
            file.write(piece)
            if count % _BATCHES_BETWEEN_TRIMS == 0:
                workers.return_freed_memory()


def write(corpus: Sentences, path: PathLike, format: str | None = None) -> None:
    """Write sentences to a file, which appears whole or not at all.

    Args:
        corpus: A Corpus, a Sentence, or an iterable of either, which is written as it comes.
        path: The file, or `-` for standard output. An ending of .gz, .xz, .bz2 or .zst compresses it.
        format: One of "conllu", "conllup", "conllx", "ssf", "ssf-chunks", "jsonl", "parquet", "text", "lines" and
            "tokens". By default it follows the name's ending, or else is CoNLL-U. A `.ssf` file has brackets if the
            sentences were read from brackets and have not been given arcs inside their chunks.

    Raises:
        UsageError: If the format has no place for the results, as SSF has none for confidences.

    Example:
        >>> hdcore.write(hdcore.read("tiny.conllu"), "tiny.jsonl.gz")
        >>> [len(batch) for batch in hdcore.read("tiny.jsonl.gz")]
        [2]
    """
    batches = filter(len, as_batches(corpus))
    first = list(islice(batches, 1)) if format is None and output_format(path) == "ssf" else []
    if first and has_only_chunk_arcs(first[0]):
        format = "ssf-chunks"
    write_through(lambda batch: batch, chain(first, batches), path, format, threads=1)


def dumps(corpus: Sentences, format: str = "conllu") -> str:
    """Write sentences to a string.

    Args:
        corpus: A Corpus, a Sentence, or an iterable of either.
        format: As for `write`, but not "parquet".

    Returns:
        What `write` would put in a file.

    Example:
        >>> hdcore.dumps(hdcore.loads("मीरा आई।"), "tokens")
        'मीरा आई ।\\n'
    """
    check_format(format, tuple(FORMATS))
    return b"".join(encoded(lambda batch: batch, as_batches(corpus), format, ONE_THREAD)).decode()
