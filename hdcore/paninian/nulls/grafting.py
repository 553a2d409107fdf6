"""This module inserts NULL nodes in parsed trees. The parser's arcs stay wherever they can, and a tree stays a tree."""

from functools import lru_cache

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.column import Integers
from hdcore.corpus.null_rows import with_trees
from hdcore.corpus.sentence_tree import EditableTree
from hdcore.paninian.nulls.conjunctions import graft_conjunction
from hdcore.paninian.nulls.nouns import graft_noun
from hdcore.paninian.nulls.sites import KINDS, Site
from hdcore.paninian.nulls.verbs import graft_verb
from hdcore.rules.spelling import case_marker, normal_spelling


@lru_cache(maxsize=1 << 12)
def _case_marker(vibhakti: str) -> str:
    return case_marker(normal_spelling(vibhakti))


def _graft(tree: EditableTree, sites: list[tuple[int, Site]], vibhaktis: Column, first: int) -> None:
    """Each site comes with the head word of its chunk. The tree's words start at row `first` of `vibhaktis`."""

    def marker(node: int) -> str:
        return _case_marker(vibhaktis[first + node] if node < tree.size else "")

    for word, site in sorted(sites, key=lambda pair: (KINDS.index(pair[1].kind), pair[0])):
        if site.kind == "noun":
            graft_noun(tree, word, site.rule, marker(word))
        elif site.kind == "verb":
            later = sorted(other for other, its in sites if its.kind == "verb" and other > word)
            graft_verb(tree, word, site.rule, later, marker)
        else:
            graft_conjunction(tree, word, site.rule)


def with_nulls_at(chunks: Chunks, sites: list[Site], corpus: Corpus, sentences: Integers) -> Corpus:
    """Return `corpus` with NULL nodes at `sites`, which are among the `chunks` of its `sentences`."""
    words, rows = chunks.words, chunks.head_rows[[site.chunk for site in sites]]
    by_sentence: dict[int, list[tuple[int, Site]]] = {}
    for index, word, site in zip(words.sentence_of[rows].tolist(), (words.ids[rows] - 1).tolist(), sites, strict=True):
        by_sentence.setdefault(index, []).append((word, site))
    indices = np.array(sorted(by_sentence), np.int64)
    trees = {}
    for index, tree in zip(indices.tolist(), EditableTree.with_chunks(chunks, indices), strict=True):
        _graft(tree, by_sentence[index], chunks.vibhakti, words.offsets.item(index))
        if tree.nulls:
            trees[sentences.item(index)] = tree
    return with_trees(corpus, trees)
