"""An English verb's aspect and voice, from its auxiliaries."""

from hdcore.paninian.prepositions.tree import AUXILIARIES, Trees

ASPECTS = ("simple", "perfect", "continuous")
_HAVE = {"have", "has", "had", "having", "'ve", "’ve"}
_BE = {"be", "am", "is", "are", "was", "were", "been", "being", "'m", "’m", "'re", "’re", "'s", "’s"}


def _verb_group(trees: Trees, verb: int) -> list[int]:
    """The auxiliaries, then the verb. In Universal Dependencies a copula's auxiliaries are its sisters."""
    parent = trees.parent(verb)
    head = parent if trees.labels[verb] == "cop" and parent is not None else verb
    return [*(row for row in trees.children(head, AUXILIARIES) if row < verb), verb]


def aspects(trees: Trees, verb: int) -> set[str]:
    """ "has been playing" is both perfect and continuous."""
    group = _verb_group(trees, verb)
    auxiliaries = [trees.words[row] for row in group[:-1]]
    found = set()
    if _HAVE.intersection(auxiliaries) or (auxiliaries and "been" in (*auxiliaries, trees.words[verb])):
        found.add("perfect")
    if _BE.intersection(auxiliaries) and any(trees.is_ing_form(row) for row in group[1:]):
        found.add("continuous")
    return found or {"simple"}


def is_passive(trees: Trees, verb: int) -> bool:
    """With an auxiliary, or without as in "a letter written by her"."""
    labels = {trees.labels[row] for row in trees.children(verb)}
    is_participle = trees.xpos[verb] == "VBN" and "perfect" not in aspects(trees, verb)
    return is_participle or "Voice=Pass" in trees.feats[verb] or bool(labels & {"auxpass", "aux:pass", "agent"})
