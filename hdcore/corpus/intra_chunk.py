"""This module makes each chunk a sentence of its own, so that any parser can learn and find the arcs inside chunks."""

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.trees import ROOT_LABEL, cut_arcs, parent_rows

INTRA_CHUNK_UNIT = "words of a chunk"  # the unit of a model that parses nothing else


class IntraChunkTrees:
    """The trees inside chunks. `corpus` has a sentence for each chunk of two words or more, rooted at its head.

    Arcs that leave a chunk from another word are bent to its head, so sound trees give sound trees here.
    """

    def __init__(self, chunks: Chunks) -> None:
        words = chunks.words
        sizes = np.diff(chunks.bounds)
        parents = parent_rows(words)
        self._chunks = chunks
        self._rows = np.flatnonzero((sizes > 1)[chunks.chunk_of])
        inside = (chunks.chunk_of[parents] == chunks.chunk_of) & (words.heads > 0)
        heads = np.where(inside, parents, chunks.head_of) - chunks.bounds[chunks.chunk_of] + 1
        trees = cut_arcs(words.with_columns(heads), chunks.is_head, ROOT_LABEL)
        offsets = np.append(0, np.cumsum(sizes[sizes > 1]))
        self.corpus = trees.rearrange(offsets, self._rows, words.sentence_of[chunks.bounds[:-1][sizes > 1]])

    def put_back(self, parsed: Corpus, stray_label: str | None = None) -> Corpus:
        """Return the whole sentences, with the arcs that a parser found in `corpus`.

        With a `stray_label`, the chunks keep their heads and the arcs between them; another word that the parser made
        a root hangs from the head by that label. Without one, the parser's roots become the heads, and roots.
        """
        chunks, words, rows = self._chunks, self._chunks.words, self._rows
        size = words.token_count
        heads = np.zeros(size, np.int32)
        heads[rows] = np.where(parsed.heads > 0, words.ids[rows[parent_rows(parsed)]], 0)
        labels = parsed.column("deprel").spread(rows, size).or_else(ROOT_LABEL)
        if stray_label is None:
            return words.with_columns(heads, deprel=labels)
        stray = heads == 0
        heads = np.where(chunks.is_head, words.heads, np.where(stray, words.ids[chunks.head_of], heads))
        labels = words.column("deprel").where(chunks.is_head, labels.filled(stray, stray_label))
        return words.with_columns(heads, deprel=labels)
