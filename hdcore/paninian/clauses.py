"""Clauses: guessed from the finite verbs of a tagged sentence, or read off its tree.

Everything here takes whole sentences or chunk heads alone.
"""

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.trees import inside_chunks, on_cycles, parent_rows
from hdcore.errors import OnError, stop


def acyclic(corpus: Corpus, on_error: OnError = stop) -> Corpus:
    """The sentences with no cycle of heads, partial parses included. The others are reported."""
    rows = np.flatnonzero(cyclic := on_cycles(corpus))
    for row in rows[np.unique(corpus.sentence_of[rows], return_index=True)[1]].tolist():
        word = f"word {corpus.ids[row]} ({corpus.column('form')[row]})"
        on_error(corpus.error_at(row, f"{word} is on a cycle of heads. Fix it, or pass --on-error skip."))
    return corpus.select(~corpus.any_in_sentence(cyclic)) if len(rows) else corpus


def _heads_of_chunks(corpus: Corpus, tag: str) -> Mask:
    tagged = corpus.column("Chunk").is_among((tag, f"NULL__{tag}"))
    return np.asarray(tagged & corpus.column("ChunkType").evaluate("child".__ne__))


def finite_verbs(corpus: Corpus) -> Mask:
    """The heads of VGF chunks."""
    return _heads_of_chunks(corpus, "VGF")


def clause_spans(corpus: Corpus) -> Offsets:
    """Offsets of the runs of tokens that end with a finite verb's chunk. It needs no tree.

    What follows a sentence's last finite verb is a span of its own, which has none.
    """
    chunk_starts = (corpus.ids == 1) | (np.diff(corpus.column("ChunkId").compact().codes, prepend=-1) != 0)
    chunk_ends = np.append(np.flatnonzero(chunk_starts)[1:], corpus.token_count)
    return np.union1d(corpus.offsets, chunk_ends[(np.cumsum(chunk_starts) - 1)[finite_verbs(corpus)]])


def clause_linkers(corpus: Corpus) -> Mask:
    """The conjunctions over finite clauses, such as कि, or और between two verbs."""
    parents, conjunctions = parent_rows(corpus), _heads_of_chunks(corpus, "CCP")
    joined = (corpus.heads > 0) & corpus.column("deprel").is_among(["ccof"])
    linkers, found = np.zeros(corpus.token_count, bool), finite_verbs(corpus)
    while found.any():
        above = np.zeros_like(linkers)
        above[parents[found & joined]] = True
        found = above & conjunctions & ~linkers
        linkers |= found
    return linkers


def inter_clausal(corpus: Corpus) -> Mask:
    """For each token, whether its arc is left to a second stage.

    Those are the arcs of the root, of finite verbs, of linkers and the chunks under them, and of a final mark that is a
    chunk of its own. A token with no head counts too.
    """
    linkers = clause_linkers(corpus)
    final_marks = (corpus.ids == corpus.lengths[corpus.sentence_of]) & _heads_of_chunks(corpus, "BLK")
    between = finite_verbs(corpus) | linkers | linkers[parent_rows(corpus)] | final_marks
    return np.asarray((corpus.heads <= 0) | (between & ~inside_chunks(corpus)))


def clause_heads(corpus: Corpus, cut: Mask | None = None) -> Offsets:
    """For each token, the row at the top of its part of the tree, once the inter-clausal arcs (or `cut`) are gone.

    That is its clause's finite verb; or a linker, a final mark, or the top of a phrase that is in no clause.
    """
    tops = np.where(inter_clausal(corpus) if cut is None else cut, np.arange(corpus.token_count), parent_rows(corpus))
    for _ in range(int(corpus.lengths.max(initial=0)).bit_length()):
        tops = tops[tops]
    return tops
