"""Sentence alignment."""

import os
from collections.abc import Collection, Iterable, Mapping
from typing import TypedDict, Unpack

from hdcore.alignment.aligner import Filter, align_documents, check
from hdcore.alignment.task import Settings
from hdcore.errors import UsageError
from hdcore.formats.beads import Bead
from hdcore.formats.bitext import Document
from hdcore.formats.dictionary import Entry, read_dictionary, write_dictionary
from hdcore.formats.source import PathLike, Source

__all__ = ["Bead", "align", "align_batch"]

Dictionary = PathLike | Mapping[str, str] | Iterable[tuple[str, str]]


class _Options(TypedDict, total=False):
    dictionary: Dictionary | None
    save_dictionary: PathLike | None
    max_bead: int | None
    threshold: float
    one_to_one: bool
    paired: bool
    length_model: str | None
    length_ratio: float | None
    stop_words: Collection[str] | None
    threads: int | None


def _strings(name: str, strings: Iterable[str]) -> list[str]:
    if isinstance(strings, str | bytes | os.PathLike):
        raise UsageError(f"{name} must be a list of strings, not one {type(strings).__name__}. Split it first.")
    result = list(strings)
    for number, item in enumerate(result):
        if not isinstance(item, str):
            raise UsageError(f"item {number} of {name} is {type(item).__name__}, not str. Pass the sentences' text.")
    return result


def _entries(dictionary: Dictionary) -> list[Entry]:
    if isinstance(dictionary, str | os.PathLike):
        return read_dictionary(Source(dictionary))
    pairs = dictionary.items() if isinstance(dictionary, Mapping) else dictionary
    rows = [_strings("a dictionary's entry", pair) for pair in pairs]
    if any(len(row) != 2 for row in rows):
        raise UsageError("each entry of a dictionary must be two strings: a source phrase and a target phrase.")
    return [Entry(source, target) for source, target in rows]


def align_batch(
    pairs: Iterable[tuple[Iterable[str], Iterable[str]]],
    method: str = "auto",
    *,
    dictionary: Dictionary | None = None,
    save_dictionary: PathLike | None = None,
    max_bead: int | None = None,
    threshold: float = 0.0,
    one_to_one: bool = False,
    paired: bool = False,
    length_model: str | None = None,
    length_ratio: float | None = None,
    stop_words: Collection[str] | None = None,
    threads: int | None = None,
) -> list[list[Bead]]:
    """The beads of each (source, target) pair of documents. The pairs share one word model.

    The keywords are the options of `hdcore align`. A dictionary is a file, a mapping, or (source, target) pairs.
    """
    entries = None if dictionary is None else _entries(dictionary)
    stop_list = None if stop_words is None else _strings("stop_words", stop_words)
    settings = Settings(method, max_bead, length_model, length_ratio, entries, stop_list)
    check(settings, save_dictionary is not None)
    keep, texts = Filter(threshold, one_to_one, paired), list(pairs)

    def document(side: str, number: int, sentences: Iterable[str]) -> Document:
        name = f"the {side}" if len(texts) == 1 else f"the {side} of pair {number}"
        return Document(name, _strings(name, sentences))

    documents = [(document("source", n, pair[0]), document("target", n, pair[1])) for n, pair in enumerate(texts)]
    alignments, lexicon = align_documents(documents, settings, threads) if documents else ([], None)
    if save_dictionary is not None:
        write_dictionary(lexicon.entries() if lexicon else [], save_dictionary)
    return [keep(alignment).beads() for alignment in alignments]


def align(
    source_sentences: Iterable[str], target_sentences: Iterable[str], method: str = "auto", **options: Unpack[_Options]
) -> list[Bead]:
    """The beads of a text and its translation, in order. Unless they are filtered, each sentence is in exactly one.

    `method` is auto, gale-church, brown, moore or melamed. An empty string or `<p>` marks a paragraph.
    The options are those of `align_batch`.
    """
    return align_batch([(source_sentences, target_sentences)], method, **options)[0]
