"""This module writes the clauses of a full or partial parse as columns, attributes or brackets."""

from itertools import groupby

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.chunks import with_misc
from hdcore.corpus.column import Mask, Offsets
from hdcore.paninian.clauses import finite_verbs

_MOST_NUMBERS = 6  # as features, clause numbers go round, so that long sentences share weights with short ones


def _numbers(corpus: Corpus, tops: Offsets, counted: Mask) -> Offsets:
    """Numbers the `counted` tops from 1 in each sentence, and gives each token its top's number, or 0."""
    before = np.concatenate([[0], np.cumsum(counted)])
    return np.asarray((before[tops + 1] - before[corpus.offsets[corpus.sentence_of]]) * counted[tops])


def with_clause_columns(corpus: Corpus, tops: Offsets) -> Corpus:
    """Add two columns for feature templates: `clause` numbers the parse's parts, and `clausehead` marks their tops."""
    is_top = tops == np.arange(len(tops))
    numbers = Column(_numbers(corpus, tops, is_top) % _MOST_NUMBERS, map(str, range(_MOST_NUMBERS)))
    return corpus.with_columns(clause=numbers, clausehead=Column(is_top, ["", "yes"]))


def with_clause_marks(corpus: Corpus, tops: Offsets) -> Corpus:
    """Put Clause and ClauseHead in MISC, in place of any that are there."""
    is_head = (tops == np.arange(len(tops))) & finite_verbs(corpus)
    numbers = _numbers(corpus, tops, is_head)
    everywhere = np.ones(len(tops), bool)
    corpus = with_misc(corpus, "Clause", Column(numbers, ["", *map(str, range(1, numbers.max() + 1))]), everywhere)
    return with_misc(corpus, "ClauseHead", Column(is_head, ["", "Yes"]), everywhere)


def bracketed(marked: Corpus) -> str:
    """Return a line for each sentence, as in `[राम ने *कहा]1 कि [वह *आएगा]2 ।`."""
    lines = []
    for sentence in marked:
        parts = []
        for number, tokens in groupby(sentence, lambda token: token.misc.get("Clause")):
            words = " ".join("*" * ("ClauseHead" in token.misc) + token.form for token in tokens)
            parts.append(f"[{words}]{number}" if number else words)
        lines.append(" ".join(parts) + "\n")
    return "".join(lines)
