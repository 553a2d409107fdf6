"""This module cuts overlong sentences and joins the pieces' trees, since decoding time grows faster than length."""

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Codes, Offsets
from hdcore.corpus.trees import JOINING_LABEL
from hdcore.errors import warn
from hdcore.text.sentences import LONGEST_SENTENCE


def _has_long_sentence(corpus: Corpus) -> bool:
    return corpus.token_count > LONGEST_SENTENCE and bool(corpus.lengths.max() > LONGEST_SENTENCE)


def piece_offsets(corpus: Corpus) -> Offsets:
    """Return the offsets of the pieces to parse: the sentences, with those over the limit cut, and a warning."""
    if not _has_long_sentence(corpus):
        return corpus.offsets
    too_long = np.flatnonzero(corpus.lengths > LONGEST_SENTENCE)
    cause = (
        f"a sentence has {corpus.lengths[too_long[0]]} tokens, over the limit of {LONGEST_SENTENCE}. "
        f"It is cut, and its pieces are parsed apart and joined by '{JOINING_LABEL}' arcs."
    )
    warn(corpus.error_at(corpus.offsets[too_long[0]], cause))
    return np.append(np.flatnonzero((corpus.ids - 1) % LONGEST_SENTENCE == 0), corpus.token_count)


def with_joined_trees(corpus: Corpus, heads: Codes, labels: Column) -> Corpus:
    """Take a tree for each piece, and hang the roots of a sentence's later pieces from the root of its first."""
    if _has_long_sentence(corpus):
        before = (corpus.ids - 1) // LONGEST_SENTENCE * LONGEST_SENTENCE
        roots = np.zeros(len(corpus), np.int64)
        first_roots, later_roots = (heads == 0) & (before == 0), (heads == 0) & (before > 0)
        roots[corpus.sentence_of[first_roots]] = corpus.ids[first_roots]
        heads = np.where(later_roots, roots[corpus.sentence_of], heads + before).astype(np.int32)
        labels = labels.filled(later_roots, JOINING_LABEL)
    return corpus.with_columns(heads, deprel=labels)
