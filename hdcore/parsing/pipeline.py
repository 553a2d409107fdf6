"""This module has `Pipeline`, the loaded model that users call on text."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, groupby, islice, pairwise
from typing import Any, TypeAlias

import numpy as np

from hdcore.corpus import Corpus, Sentence
from hdcore.corpus.inputs import Sentences, as_corpus
from hdcore.corpus.trees import with_null_words_marked
from hdcore.errors import UsageError
from hdcore.formats import loads, read
from hdcore.formats.plain import DEFAULT_SPLITTER
from hdcore.formats.source import PathLike
from hdcore.formats.streams import BATCH_TOKENS
from hdcore.models.base import Model, find_model_file
from hdcore.models.file import ModelFile
from hdcore.parallel import ordered_map, thread_count
from hdcore.parsing.tagging import parse_with_tags
from hdcore.text.splitter import LAYOUTS, Splitter

Text: TypeAlias = str | os.PathLike[str] | Sequence[Sequence[str]] | Sentences

_CHARACTERS_PER_TOKEN = 5  # a rough mean for Hindi, space included; it only sizes batches


@dataclass(frozen=True, repr=False)
class Pipeline:
    """A loaded model, which tags, chunks and parses text. Get one from `load` or `train`.

    It is immutable: share it among threads, copy it or pickle it.

    Example:
        >>> nlp = hdcore.load()
        >>> sentence = nlp("मीरा ने आम खाया।")[0]
        >>> sentence.root.form
        'खाया'
    """

    _model: Model
    _threads: int | None = None
    _convert: Callable[[Corpus], Corpus] | None = None  # to another annotation scheme
    _splitter: Splitter = DEFAULT_SPLITTER

    def __call__(self, text: Text, format: str = "text", *, keep_tags: bool | None = None) -> Corpus:
        """Parse one text.

        Args:
            text: A string, sentences given as lists of words, a Corpus, a Sentence, an iterable of batches or
                sentences, or the `Path` of a file or folder.
            format: The string's format, as for `loads`. A file's is detected, unless this is other than "text".
            keep_tags: True keeps the lemmas, tags, features and chunks that came with the input, and predicts the
                missing ones. False predicts them all. By default they are kept only if the model reads them.

        Returns:
            The same sentences, each with its tags and a tree.

        Example:
            >>> nlp = hdcore.load()
            >>> nlp([["मीरा", "आई", "।"], ["मोहन", "गया", "।"]])
            <Corpus of 2 sentences, 6 tokens>
        """
        corpus = _corpus_of(text, format, self._splitter)
        return self._annotate(corpus, keep_tags, thread_count(self._threads) if len(corpus) > 1 else 1)

    def pipe(self, texts: Iterable[Text], format: str = "text", *, keep_tags: bool | None = None) -> Iterator[Corpus]:
        """Parse many texts. They are read lazily and parsed in batches, which is much faster than a call for each.

        Args:
            texts: The texts, each in any form that a call takes. The batches of `read` will do.
            format: As for a call.
            keep_tags: As for a call.

        Returns:
            An iterator with one Corpus for each text, in order.

        Example:
            >>> nlp = hdcore.load()
            >>> [len(corpus) for corpus in nlp.pipe(["मीरा आई। मोहन गया।", "बारिश हुई।"])]
            [2, 1]
        """
        if isinstance(texts, str | os.PathLike | Corpus | Sentence):
            raise UsageError("pipe takes many texts.", remedy="For one, call nlp(text).")

        def parse(batch: list[Any]) -> list[Corpus]:
            if isinstance(batch[0], str) and format in LAYOUTS:
                corpus, firsts = _joined(batch, replace(self._splitter, layout=format))
            else:
                parts = [_corpus_of(text, format, self._splitter) for text in batch]
                corpus = Corpus.concatenate(parts)
                firsts = np.cumsum([0, *map(len, parts)]).tolist()
            parsed = self._annotate(corpus, keep_tags, threads=1)
            return [parsed[first:end] for first, end in pairwise(firsts)]

        batches = _batches(
            text if isinstance(text, str) else _corpus_of(text, format, self._splitter) for text in texts
        )
        return (corpus for results in ordered_map(parse, batches, thread_count(self._threads)) for corpus in results)

    @property
    def info(self) -> dict[str, Any]:
        """The model's kind ("parser"), labels, training command, data credit and licence, as `hdcore info` shows."""
        return self._model.file.summary()

    def __repr__(self) -> str:
        return f"<Pipeline {self._model.file.source}>"

    def _annotate(self, corpus: Corpus, keep_tags: bool | None, threads: int) -> Corpus:
        if not len(corpus):
            return corpus
        corpus = with_null_words_marked(corpus)
        if self._model.reads:
            parsed = parse_with_tags(self._model, corpus, keep_tags, threads)
        else:
            parsed = self._model.annotate(corpus, bool(keep_tags), threads)
        return self._convert(parsed) if self._convert else parsed


def model_file_of(model: Pipeline | PathLike | None) -> ModelFile:
    """Return the file of a loaded model, or read the one of that path or name. None means the bundled model."""
    return model._model.file if isinstance(model, Pipeline) else find_model_file(model)


def _corpus_of(text: Any, format: str, splitter: Splitter) -> Corpus:
    """Return any `Text` as a Corpus."""
    if isinstance(text, str) and format == splitter.layout:
        return splitter.split(text)
    if isinstance(text, str):
        return loads(text, format, abbreviations=splitter.abbreviations, spaces_after=splitter.spaces_after)
    if isinstance(text, os.PathLike):
        given = None if format == "text" else format
        return as_corpus(read(text, given, abbreviations=splitter.abbreviations, spaces_after=splitter.spaces_after))
    if isinstance(text, Corpus | Sentence):
        return as_corpus(text)
    if isinstance(text, bytes | bytearray) or not isinstance(text, Iterable):
        raise TypeError(f"expected a str, lists of words or a Corpus, not {type(text).__name__}.")
    rest = iter(text)
    first = list(islice(rest, 1))
    items = chain(first, rest)
    return as_corpus(items) if first and isinstance(first[0], Corpus | Sentence) else Corpus.from_tokens(items)


def _joined(texts: list[str], splitter: Splitter) -> tuple[Corpus, list[int]]:
    """Split many strings in one call, which is far faster than a call for each.

    Returns:
        One corpus, whose tokens' offsets are into their own strings; and the index of each string's first sentence.
    """
    corpus, owners = splitter.split_each(texts)
    return corpus, owners.searchsorted(np.arange(len(texts) + 1)).tolist()


def _batches(texts: Iterable[str | Corpus]) -> Iterator[list[str | Corpus]]:
    """Yield runs of about BATCH_TOKENS tokens that can share one corpus: strings, or corpora with the same columns."""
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
