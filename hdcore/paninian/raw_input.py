"""This module readies any input, raw text included, for the tools that read Paninian trees."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.passages import Passage, Placer
from hdcore.corpus.trees import is_sound
from hdcore.errors import OnError, phrase
from hdcore.formats.source import PathLike
from hdcore.paninian.prepare import lacking, prepared
from hdcore.paninian.suitability import universal_rows, warn_of_chunk_heads

if TYPE_CHECKING:
    from hdcore.parsing.pipeline import Pipeline


class ParseIfRaw:
    """A stage that parses each batch with no arcs at all, which keeps any tags that it has. Others pass unchanged.

    The parser is imported, and the model read, only for the first such batch.
    """

    def __init__(self, model: PathLike | None = None, threads: int | None = None) -> None:
        self._model = model
        self._threads = threads

    def __call__(self, batch: Corpus) -> Corpus:
        return self._pipeline(batch, keep_tags=True) if len(batch) and lacking(batch, "tree").all() else batch

    @cached_property
    def _pipeline(self) -> "Pipeline":
        from hdcore.parsing.pipeline import Pipeline
        from hdcore.parsing.tagging import model_at

        return Pipeline(model_at(self._model), self._threads)


def _refuse_other_schemes(corpus: Corpus) -> None:
    if len(universal := universal_rows(corpus)):
        row = int(universal[0])
        raise corpus.error_at(
            row,
            f"'{corpus.column('deprel')[row]}' is a Universal Dependencies label, but a Paninian tree is needed.",
            remedy=f"Parse it with {phrase('`hdcore parse`', '`hdcore.load()`')} first.",
        )


def placed_trees(
    batch: Corpus, placer: Placer, results: str, on_error: OnError
) -> tuple[Corpus, list[tuple[int, Passage] | None]]:
    """Return the sound trees of a batch, and where each of its sentences stands in the text.

    Args:
        batch: Sentences, which get the tags, chunks or tree that they lack.
        placer: What has placed the earlier batches of the stream.
        results: What the caller finds, for the warning that chunk heads alone give poor ones.
        on_error: What to do with a broken sentence.

    Returns:
        The trees; and for each sentence of `batch`, its index among them and its passage, or None if it is skipped.
    """
    _refuse_other_schemes(batch)
    warn_of_chunk_heads(batch, results)
    passages = placer.passages(batch)
    whole = prepared(batch, "tags", "chunks", "tree")
    sound = is_sound(whole, on_error)
    indices = (np.cumsum(sound) - 1).tolist()
    return whole.select(sound), [(indices[n], each) if each and sound[n] else None for n, each in enumerate(passages)]
