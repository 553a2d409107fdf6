"""This module runs a trained linear parser."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hdcore.corpus import Column, Corpus, Vocabulary
from hdcore.models.base import Model
from hdcore.models.file import ModelFile
from hdcore.models.kinds import GRAPH_PARSERS
from hdcore.native import core
from hdcore.parsing.lifting import lowered
from hdcore.parsing.linear.chunk_heads import chunk_children, parse_chunk_heads
from hdcore.parsing.linear.token_table import token_table
from hdcore.parsing.long_sentences import piece_offsets, with_joined_trees


def native_parser(parser: str, tensors: dict[str, NDArray[Any]], k: int = 1) -> core.linear.LinearParser:
    """Return the core's parser for an algorithm and its compiled templates. A graph parser learns from `k` trees."""
    if parser in GRAPH_PARSERS:
        return core.linear.GraphParser(tensors, parser == "eisner", k)
    return core.linear.TransitionParser(tensors, getattr(core.transition.System, parser.replace("-", "_")))


class LinearModel(Model):
    """A transition-based or graph-based parser with a linear model, over words or over chunk heads."""

    def __init__(self, file: ModelFile) -> None:
        super().__init__(file)
        tensors = dict(file.tensors)
        # The copies are faster to read, because NumPy's own arrays get huge pages.
        self._weights = [tensors.pop(name).copy() for name in ("structure_weights", "label_weights")]
        self._parser = native_parser(file.description["parser"], tensors)
        self._labels = Vocabulary.of(file.description["classes"])
        self._on_chunks = file.description["unit"] == "chunks"
        if len(self._labels) != self._parser.label_count or any(table.dtype != np.int16 for table in self._weights):
            raise ValueError("its labels do not match its weights")
        self._parse(Corpus.from_tokens([["_"]]), 1)  # checks the rest of the file

    def annotate(self, corpus: Corpus, keep_tags: bool = False, threads: int = 1) -> Corpus:
        return self._parse_units(corpus, threads, keep_inner_arcs=False)

    def reparse(self, corpus: Corpus, threads: int = 1) -> Corpus:
        return self._parse_units(corpus, threads, keep_inner_arcs=True)

    def _parse_units(self, corpus: Corpus, threads: int, keep_inner_arcs: bool) -> Corpus:
        if not (self._on_chunks and chunk_children(corpus).any()):
            return self._parse(corpus, threads)
        return parse_chunk_heads(corpus, lambda heads: self._parse(heads, threads), keep_inner_arcs)

    def _parse(self, corpus: Corpus, threads: int) -> Corpus:
        pieces = piece_offsets(corpus)
        table = token_table(corpus, pieces, self.file.description)
        heads, classes = self._parser.parse(table, self._weights[0], self._weights[1], threads)
        return with_joined_trees(corpus, *lowered(heads, Column(classes, self._labels), pieces))
