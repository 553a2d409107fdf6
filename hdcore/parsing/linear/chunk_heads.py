"""This module lets a parser of chunk heads work on sentences that have all their words."""

from collections.abc import Callable

from hdcore.corpus import Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.column import Mask
from hdcore.corpus.trees import JOINING_LABEL, without_arcs


def chunk_children(corpus: Corpus) -> Mask:
    """Return the words that are marked as not heading their chunk."""
    return corpus.column("ChunkType").evaluate("child".__eq__)


def chunk_trees(corpus: Corpus) -> Corpus:
    """Return the trees between the chunk heads of sound trees over words."""
    return Chunks(corpus).collapsed() if chunk_children(corpus).any() else corpus


def parse_chunk_heads(corpus: Corpus, parse: Callable[[Corpus], Corpus], keep_inner_arcs: bool) -> Corpus:
    """Parse the chunks' heads on their own, and put them back among their words.

    The heads are chosen without the input's arcs. The other words keep their arcs inside chunks, or else hang from
    their chunk's head.
    """
    chunks = Chunks(without_arcs(corpus))
    return chunks.put_back(parse(chunks.collapsed()), None if keep_inner_arcs else JOINING_LABEL, corpus)
