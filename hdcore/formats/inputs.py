"""This module lets public functions take a string or files, as well as the sentences of `hdcore.corpus.inputs`."""

import os
from collections.abc import Iterator, Sequence
from typing import Literal, TypeAlias, cast

from hdcore.corpus import Corpus
from hdcore.corpus.inputs import Sentences, as_batches
from hdcore.corpus.trees import sound_trees
from hdcore.errors import OnError, error_handler
from hdcore.formats import loads, read
from hdcore.formats.source import PathLike

Input: TypeAlias = Sentences | PathLike | Sequence[PathLike]
Strings: TypeAlias = Literal["text", "path"]


def batches_of(source: Input, strings: Strings = "text", on_error: str | OnError = "stop") -> Iterator[Corpus]:
    """Return a public function's input as batches, lazily.

    Args:
        source: A Corpus, a Sentence, an iterable of either, a string, the `Path` of a file or folder, or a list of
            paths.
        strings: What a string is: running text, or a path if the function has no use for raw text.
        on_error: What to do with a file's broken sentences, as for `hdcore.read`.
    """
    if isinstance(source, str) and strings == "text":
        return iter([loads(source)])
    path_types = (str, os.PathLike) if strings == "path" else (os.PathLike,)
    items = source if isinstance(source, list | tuple) else [source]
    if items and all(isinstance(item, path_types) for item in items):
        return read(cast(Sequence[PathLike], items), on_error=on_error)
    return as_batches(cast(Sentences, source))


def corpus_of(source: Input, strings: Strings = "text", on_error: str | OnError = "stop") -> Corpus:
    """Return a public function's input as one Corpus. The arguments are those of `batches_of`."""
    return Corpus.concatenate(batches_of(source, strings, on_error))


def trees_of(source: Input, on_error: str | OnError = "stop") -> Corpus:
    """Return a treebank as one Corpus, in which every sentence is a whole tree. A string is a path."""
    return sound_trees(corpus_of(source, "path", on_error), error_handler(on_error))
