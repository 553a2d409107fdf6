"""What the trees of a batch say about its clauses, worked out on whole columns."""

from typing import Any

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.trees import inside_chunks, null_tokens
from hdcore.paninian.clauses import clause_heads, clause_linkers, clause_spans, finite_verbs
from hdcore.paninian.discourse.tree import Tree

_TENSES = ("है", "हैं", "था", "थी", "थे", "थीं", "hE", "hEM", "WA", "WI", "We", "WIM")


def _with_finiteness_mended(corpus: Corpus) -> Corpus:
    """Parsers call a lone नहीं a finite verb group, and जाने वाला था a non-finite one."""
    heads, tags, chunks = clause_heads(corpus, ~inside_chunks(corpus)), corpus.column("xpos"), corpus.column("Chunk")
    verbs = tags.is_among(["VM", "VAUX"])
    tensed = np.isin(heads, heads[tags.is_among(["VAUX"]) & corpus.column("form").is_among(_TENSES)]) & verbs[heads]
    verbless = chunks.is_among(["VGF"]) & ~np.isin(heads, heads[verbs])
    return corpus.with_columns(Chunk=Column(tensed, ["FRAGP", "VGF"]).where(tensed | verbless, chunks))


def _clause_openers(corpus: Corpus, silent: Mask) -> Mask:
    """The words that only conjunctions and marks part from the start of the sentence or the last finite verb group."""
    tags = corpus.column("xpos")
    # A comma ends the group even where the chunk runs on, as it does in चलो, नहीं तो.
    after_verb = np.roll(tags.is_among(["VM", "VAUX"]) & corpus.column("Chunk").is_among(["VGF"]), 1)
    starts = np.union1d(clause_spans(corpus), np.flatnonzero(after_verb & corpus.column("form").is_among([","])))
    solid = ~(silent | tags.is_among(["CC"]))
    before: Offsets = np.cumsum(solid) - solid.astype(np.int64)
    return np.asarray(before == before[starts[starts.searchsorted(np.arange(corpus.token_count), "right") - 1]])


class Forest:
    """Each tree is made when it is asked for."""

    def __init__(self, corpus: Corpus) -> None:
        corpus = _with_finiteness_mended(corpus)
        silent = null_tokens(corpus) | corpus.column("form").evaluate(lambda form: not any(map(str.isalnum, form)))
        self.opens_clause = _clause_openers(corpus, silent)
        masks = (finite_verbs(corpus), clause_linkers(corpus), self.opens_clause, silent)
        columns = (np.maximum(corpus.heads - 1, -1), corpus.column("deprel"), corpus.column("xpos"), *masks)
        self._columns: list[list[Any]] = [column.tolist() for column in columns]
        self._offsets = corpus.offsets.tolist()

    def __getitem__(self, index: int) -> Tree:
        first, end = self._offsets[index : index + 2]
        return Tree(*(column[first:end] for column in self._columns))
