"""The object that users call on text."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import Any, TypeAlias

import numpy as np

from hdcore.corpus import Corpus
from hdcore.errors import UsageError
from hdcore.formats import loads
from hdcore.formats.source import PathLike
from hdcore.formats.streams import BATCH_TOKENS
from hdcore.models.base import BUNDLED_MODEL, Model
from hdcore.models.file import ModelFile, read_model_file
from hdcore.parallel import ordered_map, thread_count
from hdcore.parsing.tagging import parse_with_tags

Text: TypeAlias = str | Sequence[Sequence[str]] | Corpus

_CHARACTERS_PER_TOKEN = 5
_PLAIN_FORMATS = ("text", "lines", "tokens")


def _corpus_of(text: Text, format: str) -> Corpus:
    if isinstance(text, Corpus):
        return text
    if isinstance(text, str):
        return loads(text, format)
    if isinstance(text, bytes | bytearray) or not isinstance(text, Iterable):
        raise TypeError(f"expected a str, lists of words or a Corpus, not {type(text).__name__}.")
    return Corpus.from_tokens(text)


def _joined(texts: list[str], format: str) -> tuple[Corpus, list[int]]:
    """One corpus for many strings, and where each one's sentences start. Far faster than a corpus for each."""
    corpus = loads("\u2029".join(["", *texts]), format)  # the paragraph separator
    text_starts = np.cumsum([1, *(len(text) + 1 for text in texts)])
    tokens = np.searchsorted(corpus.numbers["start"], text_starts)
    starts = corpus.numbers["start"] - np.repeat(text_starts[:-1], np.diff(tokens))
    return replace(corpus, numbers={"start": starts}), np.searchsorted(corpus.offsets, tokens).tolist()


@dataclass(frozen=True, repr=False)
class Pipeline:
    """A loaded model. It can be shared among threads, copied and pickled."""

    _model: Model
    _threads: int | None = None

    def __call__(self, text: Text, format: str = "text", *, keep_tags: bool | None = None) -> Corpus:
        """Parses a string in the given format, sentences given as lists of words, or a Corpus.

        With `keep_tags`, the lemmas, tags, features and chunks that came with the input stay, and missing ones are
        predicted; with `keep_tags=False`, all are. By default they stay only if the model reads them.
        """
        return self._annotate(_corpus_of(text, format), keep_tags, thread_count(self._threads))

    def pipe(self, texts: Iterable[Text], format: str = "text", *, keep_tags: bool | None = None) -> Iterator[Corpus]:
        """One Corpus for each of `texts`, in order. Texts are read lazily, and parsed in batches."""
        if isinstance(texts, str | Corpus):
            raise UsageError("pipe takes many texts. For one, call nlp(text).")

        def parse(batch: list[Any]) -> list[Corpus]:
            if isinstance(batch[0], str) and format in _PLAIN_FORMATS:
                corpus, firsts = _joined(batch, format)
            else:
                parts = [_corpus_of(text, format) for text in batch]
                corpus, firsts = Corpus.concatenate(parts), np.cumsum([0, *map(len, parts)]).tolist()
            parsed = self._annotate(corpus, keep_tags, threads=1)
            return [parsed[first:end] for first, end in pairwise(firsts)]

        batches = _batches(text if isinstance(text, str) else _corpus_of(text, format) for text in texts)
        return (corpus for results in ordered_map(parse, batches, thread_count(self._threads)) for corpus in results)

    @property
    def info(self) -> dict[str, Any]:
        """The model's kind, labels, training command, data credit and licence."""
        return self._model.file.summary()

    def __repr__(self) -> str:
        return f"<Pipeline {self._model.file.source}>"

    def _annotate(self, corpus: Corpus, keep_tags: bool | None, threads: int) -> Corpus:
        if not len(corpus):
            return corpus
        if self._model.reads:
            return parse_with_tags(self._model, corpus, keep_tags, threads)
        return self._model.annotate(corpus, bool(keep_tags), threads)


def model_file_of(model: Pipeline | PathLike | None) -> ModelFile:
    """Return the file of a loaded model, or read the one at a path. None means the bundled model."""
    return model._model.file if isinstance(model, Pipeline) else read_model_file(model or BUNDLED_MODEL)


def _batches(texts: Iterable[str | Corpus]) -> Iterator[list[str | Corpus]]:
    """Runs of about BATCH_TOKENS tokens that can share one corpus."""
    for _, alike in groupby(texts, lambda text: isinstance(text, str) or (set(text.notes), set(text.columns))):
        batch, size = [], 0.0
        for text in alike:
            batch.append(text)
            size += 1 + (len(text) / _CHARACTERS_PER_TOKEN if isinstance(text, str) else text.token_count)
            if size >= BATCH_TOKENS:
                yield batch
                batch, size = [], 0.0
        if batch:
            yield batch
