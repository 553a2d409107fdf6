"""This module inserts NULL nodes in parsed trees. The parser's arcs stay wherever they can, and a tree stays a tree."""

from collections.abc import Iterable

from hdcore.corpus import Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.null_rows import with_trees
from hdcore.corpus.sentence_tree import EditableTree
from hdcore.paninian.nulls.conjunctions import graft_conjunction
from hdcore.paninian.nulls.nouns import graft_noun
from hdcore.paninian.nulls.sites import KINDS, Site
from hdcore.paninian.nulls.verbs import graft_verb
from hdcore.rules.attributes import AttributeTable


def grafted(chunks: Chunks, sites: Iterable[Site]) -> dict[int, EditableTree]:
    """Return the trees that gain NULL nodes at `sites`, by the index of their sentence."""
    trees: dict[int, EditableTree] = {}
    markers = AttributeTable(chunks.corpus).column("marker")
    for site in sorted(sites, key=lambda site: (KINDS.index(site.kind), site.chunk)):
        row = chunks.head_rows[site.chunk]
        sentence = int(chunks.words.sentence_of[row])
        word = int(chunks.words.ids[row]) - 1
        if sentence not in trees:
            trees[sentence] = EditableTree.with_chunks(chunks, sentence)
        if site.kind == "noun":
            graft_noun(trees[sentence], word, site.rule, markers[site.chunk])
        elif site.kind == "verb":
            graft_verb(trees[sentence], word, site.rule)
        else:
            graft_conjunction(trees[sentence], word, site.rule)
    return {sentence: tree for sentence, tree in trees.items() if tree.nulls}


def with_nulls_at(chunks: Chunks, sites: Iterable[Site]) -> Corpus:
    """Return the words of `chunks` with NULL nodes at `sites`."""
    return with_trees(chunks.words, grafted(chunks, sites))
