"""This module finds clauses: from the finite verbs of a tagged sentence, or from its tree.

Everything here takes whole sentences or chunk heads alone.
"""

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.attributes import plain_chunk_tag
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.trees import inside_chunks, parent_rows, roots


def _heads_of_chunks(corpus: Corpus, tag: str) -> Mask:
    return corpus.column("Chunk").map(plain_chunk_tag).is_among([tag]) & corpus.is_chunk_head


def finite_verbs(corpus: Corpus) -> Mask:
    """Return, for each token, whether it heads a VGF chunk."""
    return _heads_of_chunks(corpus, "VGF")


def clause_ends(corpus: Corpus) -> Mask:
    """Return, for each token, whether it ends a finite verb's chunk. It needs no tree.

    With `Segments`, this cuts sentences into clauses. What follows the last finite verb is a segment that has none.
    """
    chunks = Chunks(corpus)
    return np.asarray(np.roll(chunks.starts, -1) & finite_verbs(corpus)[chunks.head_of])


def clause_linkers(corpus: Corpus) -> Mask:
    """Mark the conjunctions over finite clauses, such as कि, or और between two verbs."""
    parents, conjunctions = parent_rows(corpus), _heads_of_chunks(corpus, "CCP")
    joined = (corpus.heads > 0) & corpus.column("deprel").is_among(["ccof"])
    linkers = np.zeros(corpus.token_count, bool)
    found = finite_verbs(corpus)
    while found.any():
        above = np.zeros_like(linkers)
        above[parents[found & joined]] = True
        found = above & conjunctions & ~linkers
        linkers |= found
    return linkers


def inter_clausal(corpus: Corpus) -> Mask:
    """Return, for each token, whether its arc is left to a second stage.

    Those are the arcs of the root, of finite verbs, of linkers and the chunks under them, and of a final mark that is a
    chunk of its own. A token with no head counts too.
    """
    linkers = clause_linkers(corpus)
    final_marks = (corpus.ids == corpus.lengths[corpus.sentence_of]) & _heads_of_chunks(corpus, "BLK")
    between = finite_verbs(corpus) | linkers | linkers[parent_rows(corpus)] | final_marks
    return np.asarray((corpus.heads <= 0) | (between & ~inside_chunks(corpus)))


def clause_heads(corpus: Corpus, cut: Mask | None = None) -> Offsets:
    """Return, for each token, the top of its part of the tree, once the inter-clausal arcs (or `cut`) are gone.

    That is its clause's finite verb; or a linker, a final mark, or the top of a phrase that is in no clause.
    """
    cut = inter_clausal(corpus) if cut is None else cut
    return roots(np.where(cut, np.arange(corpus.token_count), parent_rows(corpus)))
