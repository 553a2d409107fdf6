"""Grafts NULL nodes onto parsed trees. The parser's arcs stay wherever they can, and a tree remains a tree."""

from collections.abc import Iterable

from hdcore.corpus import Corpus
from hdcore.corpus.null_rows import with_trees
from hdcore.corpus.sentence_tree import EditableTree
from hdcore.paninian.chunk_view import ChunkView
from hdcore.paninian.nulls.conjunctions import graft_conjunction
from hdcore.paninian.nulls.nouns import graft_noun
from hdcore.paninian.nulls.sites import KINDS, Site
from hdcore.paninian.nulls.verbs import graft_verb


def grafted(view: ChunkView, sites: Iterable[Site]) -> dict[int, EditableTree]:
    """Return the trees that gain NULL nodes at `sites`, by the index of their sentence."""
    trees: dict[int, EditableTree] = {}
    for site in sorted(sites, key=lambda site: (KINDS.index(site.kind), site.chunk)):
        row = view.head_rows[site.chunk]
        sentence = int(view.words.sentence_of[row])
        word = int(view.words.ids[row]) - 1
        if sentence not in trees:
            trees[sentence] = EditableTree.with_chunks(view, sentence)
        if site.kind == "noun":
            graft_noun(trees[sentence], word, site.rule, view.facts.column("marker")[site.chunk])
        elif site.kind == "verb":
            graft_verb(trees[sentence], word, site.rule)
        else:
            graft_conjunction(trees[sentence], word, site.rule)
    return {sentence: tree for sentence, tree in trees.items() if tree.nulls}


def with_nulls_at(view: ChunkView, sites: Iterable[Site]) -> Corpus:
    return with_trees(view.words, grafted(view, sites))
