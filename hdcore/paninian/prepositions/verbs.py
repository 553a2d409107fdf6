"""This module finds an English verb's aspect and voice from its auxiliaries."""

from hdcore.paninian.prepositions.tree import AUXILIARIES, EnglishTree

ASPECTS = ("simple", "perfect", "continuous")
_HAVE = {"have", "has", "had", "having", "'ve", "’ve"}
_BE = {"be", "am", "is", "are", "was", "were", "been", "being", "'m", "’m", "'re", "’re", "'s", "’s"}


def _verb_group(tree: EnglishTree, verb: int) -> list[int]:
    """The auxiliaries, then the verb. In Universal Dependencies a copula's auxiliaries are its sisters."""
    parent = tree.parent(verb)
    head = parent if tree.labels[verb] == "cop" and parent is not None else verb
    return [*(row for row in tree.children(head, AUXILIARIES) if row < verb), verb]


def aspects(tree: EnglishTree, verb: int) -> set[str]:
    """Return some of ASPECTS: "has been playing" is both perfect and continuous."""
    group = _verb_group(tree, verb)
    auxiliaries = [tree.words[row] for row in group[:-1]]
    found = set()
    if _HAVE.intersection(auxiliaries) or (auxiliaries and "been" in (*auxiliaries, tree.words[verb])):
        found.add("perfect")
    if _BE.intersection(auxiliaries) and any(tree.is_ing_form(row) for row in group[1:]):
        found.add("continuous")
    return found or {"simple"}


def is_passive(tree: EnglishTree, verb: int) -> bool:
    """Return whether a verb is passive: with an auxiliary, or without, as in "a letter written by her"."""
    labels = {tree.labels[row] for row in tree.children(verb)}
    is_participle = tree.tags[verb] == "VBN" and "perfect" not in aspects(tree, verb)
    return is_participle or "Voice=Pass" in tree.feats[verb] or bool(labels & {"auxpass", "aux:pass", "agent"})
