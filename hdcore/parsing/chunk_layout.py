"""Where the chunks of a batch are, which word heads each, and the trees between those heads."""

from functools import cached_property

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.trees import parent_rows
from hdcore.formats.ssf.heads import head_rank

END_MARK = "rsym__eos"  # this arc leaves its chunk from a word that is not the head


def _depths(corpus: Corpus) -> Offsets:
    """Words that lead to a cycle all have the same, greatest depth."""
    above, depths = parent_rows(corpus), (corpus.heads > 0).astype(np.int64)
    for _ in range(int(corpus.lengths.max(initial=0)).bit_length()):
        depths, above = depths + depths[above], above[above]
    return depths


class ChunkLayout:
    """A chunk is a run of words with one ChunkId. A word with none is a chunk by itself."""

    def __init__(self, words: Corpus) -> None:
        self.words, self.names = words, words.column("ChunkId").compact()
        starts = (words.ids == 1) | (np.diff(self.names.codes, prepend=-1) != 0) | ~self.names.present()
        self.chunk_of: Offsets = np.cumsum(starts) - 1  # for each word
        self.bounds: Offsets = np.append(np.flatnonzero(starts), len(starts))  # chunk i is bounds[i] to bounds[i + 1]

    @cached_property
    def head_rows(self) -> Offsets:
        """For each chunk: its word nearest the root; of several, the one marked as head; then the best by POS tag."""
        words, firsts = self.words, self.bounds[:-1]
        if not len(firsts):
            return firsts
        depths = np.where(words.column("deprel").is_among([END_MARK]), 1 << 40, _depths(words))
        fitness = words.column("ChunkType").is_among(["head"]) - 2 * depths
        best = fitness == np.maximum.reduceat(fitness, firsts)[self.chunk_of]
        if best.sum() == len(firsts):
            return np.flatnonzero(best)
        ranks = words.column("Chunk").map_with(words.column("xpos"), lambda tag, pos: str(head_rank(tag, pos)))
        rank, rows = ranks.evaluate(int, np.int64), np.arange(len(best))
        fitness = np.where(best, rank * len(rows) + np.where(rank % 2, rows, len(rows) - 1 - rows), -1)
        return np.flatnonzero(fitness == np.maximum.reduceat(fitness, firsts)[self.chunk_of])

    @cached_property
    def head_of(self) -> Offsets:
        """For each word, the row of its chunk's head."""
        return self.head_rows[self.chunk_of]

    @cached_property
    def is_head(self) -> Mask:
        return np.asarray(self.head_of == np.arange(len(self.head_of)))

    def collapsed(self, words: Corpus | None = None) -> Corpus:
        """The heads alone, each under the head of its parent's chunk. `words` is the batch with other columns."""
        words, rows = self.words if words is None else words, self.head_rows
        offsets = np.append(self.chunk_of, len(rows))[words.offsets]
        parents = self.chunk_of[parent_rows(words)] - offsets[words.sentence_of] + 1
        heads = np.where(words.heads > 0, parents, words.heads).astype(np.int32)
        return words.with_columns(heads).rearrange(offsets, rows, slice(None))

    def put_back(self, parsed: Corpus, inner_label: str | None = None, words: Corpus | None = None) -> Corpus:
        """The words, with the arcs of `parsed` on the heads of their chunks.

        The other words hang from their chunk's head by `inner_label`. Without one they keep their arcs, which must
        stay inside their chunks.
        """
        words, rows = self.words if words is None else words, self.head_rows
        heads = words.heads.copy() if inner_label is None else words.ids[self.head_of]
        heads[rows] = np.where(parsed.heads > 0, words.ids[rows[parent_rows(parsed)]], parsed.heads)
        inner = words.column("deprel") if inner_label is None else Column.constant(inner_label, len(heads))
        labels = parsed.column("deprel").spread(rows, len(heads)).where(self.is_head, inner)
        return words.with_columns(heads.astype(np.int32), deprel=labels)
