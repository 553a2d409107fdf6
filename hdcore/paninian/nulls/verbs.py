"""This module attaches NULL verbs. Each governs the chunks back to the last clause boundary."""

from collections.abc import Callable

from hdcore.corpus.sentence_tree import ROOT, EditableTree, Null

_OF_VERBS = ("k", "adv", "sent-adv", "rt", "rh", "rd", "ras", "vmod")  # how the labels of a verb's dependents start
_USUAL_ROLES = {"ne": "k1", "ko": "k4", "se": "k5", "meM": "k7", "para": "k7", "lie": "rt"}  # by case marker
_SUBORDINATORS = ("कि", "यदि", "अगर", "क्योंकि")
_UNKNOWN = "ccof"  # a phrase that the parser took for a conjunct has no role yet

Markers = Callable[[int], str]  # the case marker of a node's chunk


def _clause_start(tree: EditableTree, word: int) -> int:
    """After the last verb, real or NULL, and any conjunction that follows that or opens the sentence."""
    verb = tree.last_before(word, "VGF")
    gaps = [null.gap for node, null in tree.nulls.items() if tree.is_a(node, "VGF") and null.gap <= word]
    start = max([0 if verb is None else tree.chunk_ends[verb], *gaps])
    while start < tree.chunk_starts[word] and (tree.tags[start] == "SYM" or tree.is_a(start, "CCP")):
        start = tree.chunk_ends[start] if tree.is_a(start, "CCP") else start + 1
    return start


def _coordinator_after(tree: EditableTree, word: int, later: list[int]) -> int | None:
    """The conjunction that follows the clause, or else the last of the `later` gapped clauses in a row with it."""
    verb = tree.first_after(word, "VGF")
    for last in [word, *later]:
        following = tree.chunk_ends[last]
        while following < tree.size and tree.tags[following] == "SYM":
            following += 1
        if verb is None or following > verb:
            break
        if tree.is_a(following, "CCP") and tree.labels[following] not in ("rs", "rh"):
            return None if tree.forms[following] in _SUBORDINATORS else following
    return None


def _join_clauses(tree: EditableTree, conjunction: int, verb: int) -> None:
    """Make the verb a conjunct, and give it the phrases that hang from the conjunction on its side."""
    if verb in tree.ancestors(conjunction):  # the parser took it to join nouns
        for child in tree.children(conjunction, ["ccof"]):
            is_inner = tree.heads[conjunction] != verb and child > conjunction
            tree.attach(child, tree.heads[conjunction], tree.labels[conjunction] if is_inner else _UNKNOWN)
        tree.attach(conjunction, tree.heads[verb], tree.labels[verb])
        tree.attach(verb, conjunction, "ccof")
        last = tree.size - 1
        if tree.heads[conjunction] == ROOT and tree.heads[last] == verb and tree.is_a(last, "BLK"):
            tree.heads[last] = conjunction
    if tree.heads[verb] == conjunction:
        for child in tree.children(conjunction):
            if conjunction < child < verb and tree.tags[child] != "SYM":
                tree.heads[child] = verb


def _settle_roles(tree: EditableTree, verb: int, model: int | None, markers: Markers) -> None:
    """Give each dependent that has no role that of its counterpart in the clause of `model`, or else a usual one."""
    children = tree.children(verb)
    counterparts = [] if model is None else tree.children(model)
    for child in children:
        if tree.labels[child] != _UNKNOWN or tree.is_a(child, "VGF"):
            continue
        taken = {_UNKNOWN, *(tree.labels[sibling] for sibling in children)}
        marker = markers(child)
        alike = [tree.labels[other] for other in counterparts if markers(other) == marker]
        free = [label for label in alike if label not in taken and label.startswith(("k", "r")) and label != "rsym"]
        bare = "k1" if "k1" not in taken else "k2" if model is not None and "k2" not in taken else "k1s"
        usual = {"NEG": "vmod", "SYM": "rsym"}.get(tree.tags[child])
        tree.labels[child] = usual or (free[-1] if free else _USUAL_ROLES.get(marker, bare))


def graft_verb(tree: EditableTree, word: int, rule: str, later: list[int], markers: Markers) -> None:
    """Add a NULL verb after the chunk of `word`. The chunks of the `later` words will get one too."""
    start = _clause_start(tree, word)
    gap = tree.end_of_words(word)
    conjunction = _coordinator_after(tree, word, later)
    if conjunction is not None:
        model = tree.first_after(conjunction, "VGF")  # the verb that the NULL repeats
        _join_clauses(tree, conjunction, model or conjunction)
    else:
        conjunction, model = tree.last_before(start, "CCP"), tree.last_before(start, "VGF")
        if conjunction is None or tree.chunk_ends[conjunction] != start:
            conjunction = model = None
    inside = {*range(start, gap), *(node for node, null in tree.nulls.items() if start < null.gap <= gap)}
    tops = sorted((node for node in inside if tree.heads[node] not in inside), key=tree.place)
    head = tree.heads[tops[-1]] if conjunction is None else conjunction
    children = tops + [
        child
        for top in tops
        if not tree.is_a(top, "VGF", "VGNF", "VGNN")
        for child in tree.children(top)
        if child in inside and tree.labels[child].startswith(_OF_VERBS)
    ]
    roles = [(child, _UNKNOWN if tree.heads[child] == ROOT else tree.labels[child]) for child in children]
    roles += [(mark, "rsym") for mark in range(gap, tree.chunk_ends[word])]
    null = tree.insert("VM", Null(gap, True, rule), head, "ccof" if tree.is_a(head, "CCP") else "vmod", roles)
    _settle_roles(tree, null, model, markers)
    if not tree.children(null, ["k1"]) and (model is None or tree.children(null, ["k1s"])):
        for child in tree.children(null, ["k2"])[:1]:  # the verb is a copula, which takes no object
            tree.labels[child] = "k1"
    if model is not None and model > word and not later:
        _settle_roles(tree, model, null, markers)
