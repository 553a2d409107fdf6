"""This module changes the treebank's conventions inside chunks to those of Kosaraju et al. (2012)."""

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.chunks import END_MARK, Chunks
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.trees import parent_rows, roots

_RENAMED = {"lwg__vaux_cont": "lwg__cont", "mod": "nmod__adj", "mod__wq": "nmod__adj"}
_END_MARKS = ("।", "॥", ".", "?", "!", "|")


def _last_conjuncts(words: Corpus, chunks: Chunks) -> Mask:
    """The heads of nominal chunks that are the rightmost conjunct of a conjunction chunk."""
    parents, tags = parent_rows(words), chunks.tags
    conjuncts = np.flatnonzero(chunks.is_head & words.column("deprel").is_among(["ccof"]) & (words.heads > 0))
    last = np.full(len(parents), -1)
    np.maximum.at(last, parents[conjuncts], conjuncts)
    is_last = last[parents] == np.arange(len(parents))
    return np.asarray(is_last & tags.is_among(["NP", "VGNN"]) & tags.is_among(["CCP"])[parents])


def _end_marks(words: Corpus, parents: Offsets) -> Offsets:
    """A sentence's closing mark, which only other symbols may follow, unless a tree hangs from it."""
    rows = np.arange(len(parents))
    is_symbol = words.column("xpos").is_among(["SYM", "RD_PUNC", "RD_SYM"])
    last_word = np.maximum.reduceat(np.where(is_symbol, -1, rows), words.offsets[:-1])[words.sentence_of]
    is_leaf = np.bincount(parents, minlength=len(rows)) == 0
    marks = np.flatnonzero(words.column("form").is_among(_END_MARKS) & (rows > last_word) & is_leaf)
    return np.asarray(marks[np.diff(words.sentence_of[marks], append=-1) != 0])


def in_paper_labels(words: Corpus, chunks: Chunks) -> Corpus:
    """Return the trees in the paper's conventions. `words` are those of `chunks`, expanded."""
    inner = ~chunks.is_head
    size = words.token_count
    parents = parent_rows(words)
    labels = words.column("deprel")
    labels = labels.map(lambda label: _RENAMED.get(label, label)).where(inner, labels)

    def relabelled(rows: Offsets, label: str) -> Column:
        return labels.updated(rows, Column.constant(label, len(rows)))

    is_compound = words.column("xpos").evaluate(lambda tag: len(tag) > 2 and tag.endswith("C") and tag != "VMC")
    labels = labels.filled(inner & is_compound & labels.is_among(["nmod__adj"]), "pof__cn")
    symbols = inner & labels.is_among(["rsym"])
    parents[symbols] = chunks.head_of[symbols]

    # Each further word of a postposition continues the one before it, and the first may belong to a conjunction.
    markers = np.flatnonzero(inner & labels.is_among(["lwg__psp"]) & (np.arange(size) > chunks.head_of))
    is_first = np.diff(chunks.chunk_of[markers], prepend=-1) != 0
    owners = chunks.head_of[markers]
    owners = np.where(_last_conjuncts(words, chunks)[owners], parents[owners], owners)
    parents[markers] = np.where(is_first, owners, np.roll(markers, 1))
    labels = relabelled(markers[~is_first], "lwg__cont")

    marks = _end_marks(words, parents)
    parents[marks] = roots(parents)[marks]
    heads = np.where(words.heads > 0, words.ids[parents], words.heads)
    return words.with_columns(heads, deprel=relabelled(marks, END_MARK))
