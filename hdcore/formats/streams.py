"""Reading and writing corpora, a bounded batch at a time."""

import os
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise

import numpy as np

from hdcore.corpus import Corpus
from hdcore.errors import DataError, OnError, UsageError, stop, warn
from hdcore.formats import plain
from hdcore.formats.registry import PARQUET, detect_format, named_format, output_format
from hdcore.formats.sink import open_output
from hdcore.formats.source import PathLike, Source, expand_folders
from hdcore.parallel import ONE_THREAD, Workers
from hdcore.text.sentences import split_lines

BATCH_TOKENS = 32_000
_TAGGED_BATCH_TOKENS = 12_000  # such tokens take far more memory
_BATCHES_BETWEEN_TRIMS = 8


def _batches(source: Source, format: str | None, on_error: OnError, text_field: str | None) -> Iterator[Corpus]:
    if text_field is None:
        return named_format(format or detect_format(source)).read(source, on_error)
    from hdcore.formats.text_field import read_text_field

    return read_text_field(source, text_field, format, on_error)


def read_sources(
    sources: Iterable[Source], format: str | None, on_error: OnError, text_field: str | None = None
) -> Iterator[Corpus]:
    for source in sources:
        waiting: list[Corpus] = []
        for batch in _batches(source, format, on_error, text_field):
            if waiting and batch.notes.keys() != waiting[0].notes.keys():
                yield _taken(waiting)
            waiting += [batch] if len(batch) else []
            tokens = sum(part.token_count for part in waiting)
            if tokens >= _TAGGED_BATCH_TOKENS and "xpos" in batch.columns:
                yield _taken(waiting)
            elif tokens >= BATCH_TOKENS:
                *full, rest = _cut(_taken(waiting))
                waiting += [_compact(rest)] if len(rest) else []
                yield from filter(len, full)
        if waiting:
            yield _taken(waiting)


def _taken(waiting: list[Corpus]) -> Corpus:
    corpus = Corpus.concatenate(waiting)
    waiting.clear()
    return corpus


def _cut(corpus: Corpus) -> list[Corpus]:
    """Batches of BATCH_TOKENS, and then what is left over. Even batches keep the memory in use even."""
    cuts = corpus.offsets.searchsorted(np.arange(0, corpus.token_count + 1, BATCH_TOKENS))
    if "record" in corpus.notes:  # a record's sentences stay together
        firsts = np.flatnonzero(np.append(corpus.notes["opens_record"].present(), True))
        cuts = firsts[firsts.searchsorted(cuts)]
    return [corpus[first:end] for first, end in pairwise([*cuts.tolist(), len(corpus)])]


def _compact(corpus: Corpus) -> Corpus:
    """Without the strings of the batch that it was cut from, which would otherwise pile up."""
    columns, notes = ({key: each.compact() for key, each in part.items()} for part in (corpus.columns, corpus.notes))
    return Corpus(corpus.offsets, columns, corpus.numbers, notes)


def _error_handler(on_error: str | OnError) -> OnError:
    if callable(on_error):
        return on_error
    if on_error not in ("stop", "skip"):
        raise UsageError(f"on_error must be 'stop', 'skip' or a function, not {on_error!r}.")
    return stop if on_error == "stop" else lambda error: warn(f"skipped a sentence: {error}")


def read(
    paths: PathLike | Iterable[PathLike],
    format: str | None = None,
    *,
    encoding: str | None = None,
    on_error: str | OnError = "stop",
    text_field: str | None = None,
) -> Iterator[Corpus]:
    """The sentences of files or folders, in batches. The format and a Unicode encoding are detected.

    A broken sentence raises DataError. With `on_error="skip"` it is left out with a warning; a function is called with
    the error instead. With `text_field`, the files are JSON Lines, and that field of each record is its text.
    """
    files = expand_folders([paths] if isinstance(paths, str | os.PathLike) else paths)
    return read_sources([Source(file, encoding) for file in files], format, _error_handler(on_error), text_field)


def loads(text: str, format: str = "text") -> Corpus:
    """The sentences of a string. For plain text, the tokens' offsets index that string."""
    if format == "text":
        return plain.split_text(text)
    if format in ("lines", "tokens"):
        return split_lines(text, at_spaces=format == "tokens")
    try:
        source = Source("<string>", "utf-8", data=text.encode())
    except UnicodeEncodeError as error:
        raise DataError(f"character {error.start} is a lone surrogate, not text.") from None
    return Corpus.concatenate(read_sources([source], format, stop))


def encoded(
    stage: Callable[[Corpus], Corpus], batches: Iterable[Corpus], format: str, workers: Workers
) -> Iterator[bytes]:
    """The bytes of a file that holds `stage(batch)` for each batch. The stage must keep the number of sentences."""
    count = 0

    def numbered() -> Iterator[tuple[Corpus, int]]:
        nonlocal count
        for batch in filter(len, batches):
            yield batch, count + 1
            count += len(batch)

    if format == PARQUET:
        from hdcore.formats.parquet import parquet_pieces, to_arrow

        yield from parquet_pieces(workers.map(lambda job: to_arrow(stage(job[0]), job[1]), numbered()))
    else:
        ending = named_format(format).ending
        yield from workers.map(lambda job: _encode(stage(job[0]), job[1], format), numbered())
        yield ending if count else b""


def _encode(corpus: Corpus, first: int, format: str) -> bytes:
    data = named_format(format).encode(corpus, first)
    if "record" not in corpus.notes:
        return data
    from hdcore.formats.records import add_records

    return add_records(corpus, data, format)


def write_through(
    stage: Callable[[Corpus], Corpus],
    batches: Iterable[Corpus],
    path: PathLike | None,
    format: str | None,
    threads: int,
) -> None:
    """Writes `stage(batch)` for each batch, in order. The stage must keep the number of sentences."""
    with Workers(threads) as workers, open_output(path, workers) as file:
        for count, piece in enumerate(encoded(stage, batches, format or output_format(path), workers), 1):
            file.write(piece)
            if count % _BATCHES_BETWEEN_TRIMS == 0:
                workers.return_freed_memory()


def write(corpus: Corpus | Iterable[Corpus], path: PathLike, format: str | None = None) -> None:
    """Writes a corpus, or batches as they come. The format follows the name's ending, and defaults to CoNLL-U."""
    write_through(lambda batch: batch, [corpus] if isinstance(corpus, Corpus) else corpus, path, format, threads=1)


def dumps(corpus: Corpus, format: str = "conllu") -> str:
    """A corpus as a string."""
    named_format(format)  # refuses Parquet, which is not text
    return b"".join(encoded(lambda batch: batch, [corpus], format, ONE_THREAD)).decode()
