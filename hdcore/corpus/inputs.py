"""This module turns the kinds of input that public functions accept into a Corpus, or into batches.

`hdcore.formats.inputs` adds strings and files to them.
"""

from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from typing import TypeAlias

import numpy as np

from hdcore.corpus.corpus import Corpus
from hdcore.corpus.views import Sentence

Sentences: TypeAlias = Corpus | Sentence | Iterable[Corpus | Sentence]

_SENTENCES_PER_BATCH = 1000  # loose sentences are gathered, because every stage has a fixed cost for each batch


def as_batches(sentences: Sentences) -> Iterator[Corpus]:
    """Return `sentences` as batches. A stream is read lazily, and a Corpus is one batch."""
    if isinstance(sentences, Corpus | Sentence):
        return _batches([sentences])
    if isinstance(sentences, str | bytes | bytearray) or not isinstance(sentences, Iterable):
        raise _wrong_type(type(sentences).__name__)
    return _batches(sentences)


def as_corpus(sentences: Sentences) -> Corpus:
    """Return `sentences` as one Corpus."""
    return Corpus.concatenate(as_batches(sentences))


def _batches(items: Iterable[Corpus | Sentence]) -> Iterator[Corpus]:
    for are_sentences, run in groupby(items, lambda item: isinstance(item, Sentence)):
        if are_sentences:
            while sentences := list(islice(run, _SENTENCES_PER_BATCH)):
                yield _gather(sentences)  # type: ignore[arg-type]
            continue
        for item in run:
            if not isinstance(item, Corpus):
                raise _wrong_type(f"an iterable of {type(item).__name__}")
            yield item


def _gather(sentences: list[Sentence]) -> Corpus:
    runs = groupby(sentences, lambda sentence: sentence._corpus)
    return Corpus.concatenate(corpus.select(np.array([each._index for each in run])) for corpus, run in runs)


def _wrong_type(found: str) -> TypeError:
    return TypeError(
        f"expected a Corpus, a Sentence or an iterable of them, not {found}. "
        "For a file, use hdcore.read(path); for a string, hdcore.loads(text)."
    )
