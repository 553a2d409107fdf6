"""This module lets a tool that needs trees take raw text too."""

from functools import cached_property
from typing import TYPE_CHECKING

from hdcore.corpus import Corpus
from hdcore.formats.source import PathLike
from hdcore.paninian.prepare import lacking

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
