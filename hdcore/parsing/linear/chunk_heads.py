"""This module lets a parser of chunk heads work on sentences that have all their words."""

from hdcore.corpus import Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.column import Mask
from hdcore.corpus.trees import without_arcs
from hdcore.parsing.long_sentences import JOINING_LABEL


def chunk_children(corpus: Corpus) -> Mask:
    return corpus.column("ChunkType").evaluate("child".__eq__)


def chunk_trees(corpus: Corpus) -> Corpus:
    """Of sound trees over words, the chunk heads alone."""
    return Chunks(corpus).collapsed() if chunk_children(corpus).any() else corpus


class ChunkHeads:
    """The chunk heads of a corpus, chosen without its arcs, to be parsed on their own and then put back."""

    def __init__(self, corpus: Corpus) -> None:
        self._whole = corpus
        self._chunks = Chunks(without_arcs(corpus))
        self.corpus = self._chunks.collapsed()

    def put_back(self, parsed: Corpus, keep_inner_arcs: bool) -> Corpus:
        """The other words keep their arcs, which must stay inside their chunks, or else hang from the chunk's head."""
        return self._chunks.put_back(parsed, None if keep_inner_arcs else JOINING_LABEL, self._whole)
