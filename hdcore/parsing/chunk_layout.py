"""The trees between the heads of chunks."""

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.trees import parent_rows
from hdcore.formats.ssf.heads import ChunkRuns


class ChunkLayout(ChunkRuns):
    """From trees over words to trees over chunks, and back."""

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
