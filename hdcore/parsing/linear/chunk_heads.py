"""This module lets a parser of chunk heads work on sentences that have all their words."""

from hdcore.corpus import Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.column import Mask
from hdcore.corpus.trees import without_arcs
from hdcore.parsing.long_sentences import JOINING_LABEL


def chunk_children(corpus: Corpus) -> Mask:
    """Return the words that are marked as not heading their chunk."""
    return corpus.column("ChunkType").evaluate("child".__eq__)


def chunk_trees(corpus: Corpus) -> Corpus:
    """Return the trees between the chunk heads of sound trees over words."""
    return Chunks(corpus).collapsed() if chunk_children(corpus).any() else corpus


class ChunkHeads:
    """The chunk heads of a corpus, chosen without its arcs, to be parsed on their own and then put back."""

    def __init__(self, corpus: Corpus) -> None:
        self._whole = corpus
        self._chunks = Chunks(without_arcs(corpus))
        self.corpus = self._chunks.collapsed()

    def put_back(self, parsed: Corpus, keep_inner_arcs: bool) -> Corpus:
        """Return all the words, of which the others keep their arcs inside chunks, or else hang from their head."""
        return self._chunks.put_back(parsed, None if keep_inner_arcs else JOINING_LABEL, self._whole)
