"""This module inserts NULL nodes in parsed trees. The parser's arcs stay wherever they can, and a tree stays a tree."""

from collections.abc import Iterable
from functools import lru_cache

from hdcore.corpus import Corpus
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


def _grafted(chunks: Chunks, sentence: int, sites: list[tuple[int, Site]]) -> EditableTree:
    """Each site comes with the head word of its chunk."""
    tree, first = EditableTree.with_chunks(chunks, sentence), int(chunks.words.offsets[sentence])

    def marker(node: int) -> str:
        return _case_marker(chunks.vibhakti[first + node] if node < tree.size else "")

    for word, site in sorted(sites, key=lambda pair: (KINDS.index(pair[1].kind), pair[0])):
        if site.kind == "noun":
            graft_noun(tree, word, site.rule, marker(word))
        elif site.kind == "verb":
            later = sorted(other for other, its in sites if its.kind == "verb" and other > word)
            graft_verb(tree, word, site.rule, later, marker)
        else:
            graft_conjunction(tree, word, site.rule)
    return tree


def with_nulls_at(chunks: Chunks, sites: Iterable[Site], corpus: Corpus, sentences: Integers) -> Corpus:
    """Return `corpus` with NULL nodes at `sites`, which are among the `chunks` of its `sentences`."""
    by_sentence: dict[int, list[tuple[int, Site]]] = {}
    for site in sites:
        row = chunks.head_rows[site.chunk]
        by_sentence.setdefault(int(chunks.words.sentence_of[row]), []).append((int(chunks.words.ids[row]) - 1, site))
    trees = {int(sentences[index]): _grafted(chunks, index, own) for index, own in by_sentence.items()}
    return with_trees(corpus, {sentence: tree for sentence, tree in trees.items() if tree.nulls})
