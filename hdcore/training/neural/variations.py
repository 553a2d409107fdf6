"""This module splices a treebank's sentences into new ones in its style, for teachers to label."""

from itertools import pairwise

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Codes, Offsets
from hdcore.corpus.trees import parent_rows

_PHRASE_SWAPS = 0.15  # the probability for each phrase of two words or more
_WORD_SWAPS = 0.35  # the probability for each word of an open class
_OPEN_CLASS_FRACTION = 0.02  # a tag is open if it has this fraction of the distinct words
_MAX_GROWTH = 10  # words that one swap may add


def _kinds(corpus: Corpus, *names: str) -> Codes:
    return Column.join([part for name in names for part in (corpus.column(name), b"\t")], corpus.token_count).codes


def _draw_alike(kinds: Codes, pool: Offsets, wanted: Offsets, random: np.random.Generator) -> Offsets:
    """For each wanted row, a row of the pool that is of its kind. The pool has every kind that is wanted."""
    pool = pool[np.argsort(kinds[pool], kind="stable")]
    first, end = (np.searchsorted(kinds[pool], kinds[wanted], side) for side in ("left", "right"))
    return pool[random.integers(first, end)]


def _phrases(corpus: Corpus) -> tuple[Offsets, Offsets, Offsets]:
    """The heads of the unbroken subtrees of several words; and where each token's subtree starts and ends."""
    rows, parents = np.arange(corpus.token_count), parent_rows(corpus)
    first, last, sizes = rows.copy(), rows.copy(), np.ones(len(rows), np.int64)
    below = above = rows
    while (climbing := parents[above] != above).any():
        below, above = below[climbing], parents[above[climbing]]
        np.minimum.at(first, above, below)
        np.maximum.at(last, above, below)
        np.add.at(sizes, above, 1)
    return np.flatnonzero((last - first + 1 == sizes) & (sizes > 1) & (corpus.heads > 0)), first, last + 1


def variations(corpus: Corpus, copies: int, random: np.random.Generator) -> Corpus:
    """Each sentence `copies` times over, with some phrases and words swapped for others like them. Forms only."""
    forms, tags = corpus.column("form").compact(), _kinds(corpus, "upos", "xpos")
    phrases, first, end = _phrases(corpus)
    phrase_kinds = _kinds(corpus, "deprel", "upos", "xpos", "Vib")
    everywhere = np.arange(corpus.token_count)
    word_kinds = _kinds(corpus, "upos", "xpos", "feats", "Tam")
    distinct = np.unique(_kinds(corpus, "form", "upos", "xpos", "feats", "Tam"), return_index=True)[1]
    is_open = (np.bincount(tags[distinct]) >= _OPEN_CLASS_FRACTION * len(distinct))[tags]
    # A word gives way to one in the same role, to any like it, or to one drawn as if rare words were as common.
    draws = [(_kinds(corpus, "upos", "xpos", "feats", "Tam", "deprel"), everywhere)]
    draws += [(word_kinds, everywhere), (word_kinds, distinct)]

    sentences: list[list[str]] = []
    for _ in range(copies):
        taken = phrases[random.random(len(phrases)) < _PHRASE_SWAPS]
        given = _draw_alike(phrase_kinds, phrases, taken, random)
        fits = end[given] - first[given] <= end[taken] - first[taken] + _MAX_GROWTH
        starts, counts, reached = everywhere.copy(), np.ones(len(everywhere), np.int64), 0
        for old, new in sorted(zip(taken[fits].tolist(), given[fits].tolist(), strict=True), key=lambda p: first[p[0]]):
            if first[old] >= reached:
                reached, counts[first[old] : end[old]] = end[old], 0
                starts[first[old]], counts[first[old]] = first[new], end[new] - first[new]
        before = np.concatenate([[0], np.cumsum(counts)])
        rows = np.repeat(starts - before[:-1], counts) + np.arange(before[-1])
        choices = np.where(is_open[rows], random.random(len(rows)) * len(draws) // _WORD_SWAPS, -1)
        for choice, (kinds, pool) in enumerate(draws):
            rows[choices == choice] = _draw_alike(kinds, pool, rows[choices == choice], random)
        words = forms.take(rows).tolist()
        sentences += [words[start:stop] for start, stop in pairwise(before[corpus.offsets].tolist())]
    return Corpus.from_tokens(sentences)
