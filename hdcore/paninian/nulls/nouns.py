"""This module attaches a NULL noun: the head of a कि clause, of a relative clause, or of a stranded modifier."""

from hdcore.corpus.sentence_tree import ROOT, EditableTree, Null
from hdcore.parsing.folding.steps import usual_gap
from hdcore.rules.spelling import normal_spelling

_ROLES_OF_RELATIVES = {"jaba": "k7t", "jEse": "k7t", "jahAM": "k7p"}


def _free_role(tree: EditableTree, verb: int) -> str:
    return "k2" if tree.children(verb, ["k1"]) else "k1"


def _for_complement(tree: EditableTree, word: int, rule: str) -> None:
    head = tree.heads[word]
    verb = head if head < word and tree.is_a(head, "VGF") else tree.last_before(word, "VGF")
    if verb is not None:
        null = tree.insert("PRP", Null(0, False, rule), verb, _free_role(tree, verb), [(word, "rs")])
        tree.nulls[null].gap = usual_gap(tree, null, word, word)


def _for_correlate(tree: EditableTree, word: int, rule: str) -> None:
    head = tree.heads[word]
    verb = head if tree.is_a(head, "VGF") else tree.first_after(word, "VGF")
    if verb is not None:
        words = (normal_spelling(tree.forms[below]) for below in sorted(tree.words_under(word)))
        role = next(filter(None, map(_ROLES_OF_RELATIVES.get, words)), _free_role(tree, verb))
        tree.insert("PRP", Null(tree.chunk_ends[word], True, rule), verb, role, [(word, "nmod__relc")])


def _for_modified(tree: EditableTree, word: int, rule: str, marker: str) -> None:
    head, label = tree.heads[word], tree.labels[word]
    role = "k1s" if head != ROOT and label.startswith(("r6", "nmod")) else label
    own = "r6" if marker == "kA" else "nmod"
    tree.insert("NN", Null(tree.end_of_words(word), True, rule), head, role, [(word, own)])


def graft_noun(tree: EditableTree, word: int, rule: str, marker: str) -> None:
    """Add a NULL noun above `word`, whose chunk has the case `marker`."""
    if tree.is_a(word, "CCP"):
        _for_complement(tree, word, rule)
    elif tree.is_a(word, "VGF"):
        _for_correlate(tree, word, rule)
    else:
        _for_modified(tree, word, rule, marker)
