"""This module lets public functions take a string or a file, as well as the sentences of `hdcore.corpus.inputs`."""

import os
from collections.abc import Iterator
from typing import Literal, TypeAlias

from hdcore.corpus import Corpus
from hdcore.corpus.inputs import Sentences, as_batches
from hdcore.formats import loads, read

Input: TypeAlias = Sentences | str | os.PathLike[str]


def batches_of(source: Input, strings: Literal["text", "path"] = "text") -> Iterator[Corpus]:
    """Return a public function's input as batches, lazily.

    Args:
        source: A Corpus, a Sentence, an iterable of either, a string, or the `Path` of a file or folder.
        strings: What a string is: running text, or a path if the function has no use for raw text.
    """
    if isinstance(source, str) and strings == "text":
        return iter([loads(source)])
    return read(source) if isinstance(source, str | os.PathLike) else as_batches(source)


def corpus_of(source: Input, strings: Literal["text", "path"] = "text") -> Corpus:
    """Return a public function's input as one Corpus. The arguments are those of `batches_of`."""
    return Corpus.concatenate(batches_of(source, strings))
