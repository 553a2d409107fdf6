"""Parsing between chunk heads, in sentences that have all their words."""

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Mask
from hdcore.corpus.trees import parent_rows, without_tokens
from hdcore.parsing.linear.word_facts import Words
from hdcore.parsing.long_sentences import JOINING_LABEL
from hdcore.text.normalise import Normaliser


def chunk_children(corpus: Corpus) -> Mask:
    return corpus.column("ChunkType").evaluate("child".__eq__)


def chunk_trees(corpus: Corpus) -> Corpus:
    """Of sound trees over words, the chunk heads alone: each hangs from the nearest one above it."""
    dropped, parents = chunk_children(corpus) & (corpus.heads > 0), parent_rows(corpus)
    while (climbing := dropped[parents]).any():
        parents[climbing] = parents[parents[climbing]]
    return without_tokens(corpus.with_columns(np.where(corpus.heads > 0, corpus.ids[parents], 0)), dropped)


class ChunkHeads:
    """The chunk heads of a corpus, to be parsed on their own and then put back."""

    def __init__(self, corpus: Corpus) -> None:
        words = Words(corpus, corpus.offsets, Normaliser())
        self._whole, self._owners, self._kept = corpus, words.chunk_heads, words.is_chunk_head
        self.corpus = without_tokens(corpus.with_columns(np.full(corpus.token_count, -1)), ~self._kept)

    def put_back(self, parsed: Corpus, keep_inner_arcs: bool) -> Corpus:
        """The other words keep their arcs, which must stay inside their chunks, or else hang from the chunk's head."""
        whole, rows = self._whole, np.flatnonzero(self._kept)
        heads = whole.heads.copy() if keep_inner_arcs else whole.ids[self._owners]
        heads[rows] = np.where(parsed.heads > 0, whole.ids[rows[parent_rows(parsed)]], 0)
        inner = whole.column("deprel") if keep_inner_arcs else Column.constant(JOINING_LABEL, len(heads))
        labels = parsed.column("deprel").spread(rows, len(heads)).where(self._kept, inner)
        return whole.with_columns(heads.astype(np.int32), deprel=labels)
