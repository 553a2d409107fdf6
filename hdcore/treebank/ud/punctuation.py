"""This module attaches punctuation as Universal Dependencies asks: to the phrase that it sets off, crossing no arc."""

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.column import Mask, Offsets

_OPENING = "([{“‘«"
_CLOSING = ")]}”’»"
_FINAL = "।॥?!."
_QUOTES = "\"'"


def _subtrees(parents: Offsets) -> tuple[Offsets, Offsets, Offsets]:
    """Each subtree's first node, last node and size. Round k adds the descendants that are 2**k or more below."""
    size = len(parents)
    firsts, lasts = np.arange(size + 1), np.arange(size + 1)
    sizes = np.ones(size + 1, np.int64)
    above = np.append(np.where(parents == firsts[:-1], size, parents), size)  # the extra node is above every root
    below = np.flatnonzero(above < size)
    while len(below):
        targets = above[below]
        np.minimum.at(firsts, targets, firsts[below])
        np.maximum.at(lasts, targets, lasts[below])
        np.add.at(sizes, targets, sizes[below])
        above[below] = above[targets]
        below = below[above[below] < size]
    return firsts[:-1], lasts[:-1], sizes[:-1]


def _largest(words: Offsets, edges: Offsets, sizes: Offsets, is_unbroken: Mask) -> Offsets:
    """For each of `words`, the head of the largest unbroken subtree with its edge there, or else the word itself."""
    is_wanted = np.zeros(len(sizes), bool)
    is_wanted[words] = True
    heads = np.flatnonzero(is_wanted.take(edges) & is_unbroken)
    keys = np.arange(len(sizes))
    np.maximum.at(keys, edges[heads], sizes[heads] * len(sizes) + heads)
    return keys[words] % len(sizes)


def _highest(sizes: Offsets, bounds: Offsets) -> Offsets:
    """The word with the largest subtree in each span. `bounds` has each span's start and end, in turn."""
    keys = np.append(sizes * len(sizes) + np.arange(len(sizes)), 0)
    return np.maximum.reduceat(keys, bounds)[::2] % len(sizes)


def _nested(gaps: Offsets, reaches: Offsets) -> Offsets:
    """For each mark, the index of the one that reaches furthest among those of its gap so far."""
    keys = gaps * (reaches.max(initial=0) + 1) + reaches
    return np.maximum.accumulate(np.where(keys == np.maximum.accumulate(keys), np.arange(len(keys)), 0))


def with_punctuation_attached(corpus: Corpus, parents: Offsets, is_mark: Mask, is_conjunct: Mask) -> Offsets:
    """Return the parents, with each mark on the head of a phrase that ends or starts beside it.

    A mark before a conjunct goes to that conjunct, and a bracket or quote to what it encloses. Any other goes to the
    lower of the two phrases, so a final mark goes to the root.

    Args:
        corpus: The sentences.
        parents: Their trees, in which no mark is a root or a head.
        is_mark: For each token, whether it is punctuation.
        is_conjunct: For each token, whether it is a `conj`.
    """
    marks, words = np.flatnonzero(is_mark), np.flatnonzero(~is_mark)
    if not len(marks):
        return parents
    # From here on, words are numbered without the marks.
    numbers = np.cumsum(~is_mark) - 1
    word_parents = numbers[parents[words]]
    firsts, lasts, sizes = _subtrees(word_parents)
    is_unbroken = lasts - firsts + 1 == sizes
    gaps = numbers[marks]
    before = np.maximum(gaps, 0)
    after = np.minimum(gaps + 1, len(words) - 1)
    sentences = corpus.sentence_of[marks]
    is_initial = (gaps < 0) | (corpus.sentence_of[words[before]] != sentences)
    is_final = (gaps + 1 == len(words)) | (corpus.sentence_of[words[after]] != sentences)
    left = _largest(before, lasts, sizes, is_unbroken)
    right = _largest(after, firsts, sizes, is_unbroken)

    forms = corpus.column("form").take(marks).compact()
    is_quote = forms.is_among(_QUOTES)
    opens = forms.is_among(_OPENING)
    quotes = np.flatnonzero(is_quote)
    earlier_quotes = np.arange(len(quotes)) - sentences[quotes].searchsorted(sentences[quotes])
    opens[quotes] = earlier_quotes % 2 == 0
    closes = ~opens & (is_quote | forms.is_among(_CLOSING + _FINAL))
    # A phrase that lacks a dependent on this side is the other's head, or lies in it.
    right_is_lower = (firsts[right] == after) & (word_parents[right] <= before)
    goes_right = opens | (~closes & (is_conjunct[words[right]] | right_is_lower))
    goes_right = (goes_right | is_initial) & ~is_final
    groups = np.cumsum((np.diff(gaps, prepend=-2) != 0) | (np.diff(sentences, prepend=-1) != 0))
    goes_right = goes_right[_nested(groups, goes_right.astype(np.int64))]  # so that two marks' arcs do not cross

    heads = np.where(goes_right, right, left)
    paired = np.flatnonzero(is_quote | forms.is_among(_OPENING + _CLOSING))
    openers, closers = paired[:-1], paired[1:]
    is_pair = opens[openers] & ~opens[closers] & (sentences[openers] == sentences[closers])
    is_pair &= gaps[openers] < gaps[closers]
    pairs = np.column_stack([openers, closers])[is_pair].ravel()
    enclosed = _highest(sizes, gaps[pairs] + 1).repeat(2)
    edges = np.where(goes_right[pairs], firsts[enclosed], lasts[enclosed])
    neighbours = np.where(goes_right, after, before)[pairs]
    fits = (enclosed == neighbours) | (is_unbroken[enclosed] & (edges == neighbours))
    heads[pairs[fits]] = enclosed[fits]
    # Of several marks in a gap, the outer must reach at least as far as the inner.
    reaches = np.abs(heads - gaps)
    leftward = heads[_nested(groups, np.where(goes_right, 0, reaches))]
    rightward = heads[::-1][_nested(groups.max() - groups[::-1], np.where(goes_right, reaches, 0)[::-1])][::-1]
    attached = parents.copy()
    attached[marks] = words[np.where(goes_right, rightward, leftward)]
    return attached
