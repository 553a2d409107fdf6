"""This module attaches a NULL verb, which governs the chunks back to the last clause boundary."""

from hdcore.corpus.sentence_tree import ROOT, EditableTree, Null

_OF_VERBS = ("k", "adv", "sent-adv", "rt", "rh", "rd", "ras", "vmod")  # how the labels of a verb's dependents start


def _clause_start(tree: EditableTree, word: int) -> int:
    """After the last verb, real or NULL, and any conjunction that follows that or opens the sentence."""
    verb = tree.last_before(word, "VGF")
    gaps = [null.gap for node, null in tree.nulls.items() if tree.is_a(node, "VGF") and null.gap <= word]
    start = max([0 if verb is None else tree.chunk_ends[verb], *gaps])
    while start < tree.chunk_starts[word] and (tree.tags[start] == "SYM" or tree.is_a(start, "CCP")):
        start += 1
    return start


def _join_clauses(tree: EditableTree, conjunction: int) -> None:
    """If the parser took the conjunction to join nouns, it now rises above the verb that follows."""
    verb = tree.first_after(conjunction, "VGF")
    if verb is None or verb not in tree.ancestors(conjunction):
        return
    for child in tree.children(conjunction, ["ccof"]):
        tree.attach(child, tree.heads[conjunction], tree.labels[conjunction])
    tree.attach(conjunction, tree.heads[verb], tree.labels[verb])
    tree.attach(verb, conjunction, "ccof")
    if tree.heads[conjunction] == ROOT and tree.heads[tree.size - 1] == verb and tree.is_a(tree.size - 1, "BLK"):
        tree.heads[tree.size - 1] = conjunction


def _role(tree: EditableTree, node: int, siblings: list[int]) -> str:
    """For a dependent whose label told of the missing verb's arc, and not of its own."""
    if tree.heads[node] != ROOT and tree.labels[node] != "ccof":
        return tree.labels[node]
    has_subject = any(tree.labels[sibling] == "k1" for sibling in siblings)
    return {"NEG": "vmod", "SYM": "rsym"}.get(tree.tags[node], "k1s" if has_subject else "k1")


def graft_verb(tree: EditableTree, word: int, rule: str) -> None:
    """Add a NULL verb after the chunk of `word`."""
    start = _clause_start(tree, word)
    gap = tree.end_of_words(word)
    end = tree.chunk_ends[word]
    if tree.is_a(end, "CCP"):
        _join_clauses(tree, end)
    inside = {node for node in range(len(tree.heads)) if start <= tree.place(node) < gap}
    tops = sorted((node for node in inside if tree.heads[node] not in inside), key=tree.place)
    head = tree.heads[tops[-1]]
    if not tree.is_a(head, "CCP"):
        head = next((node for node in (end, start - 1) if tree.is_a(node, "CCP")), head)
    children = tops + [
        child
        for top in tops
        if not tree.is_a(top, "VGF", "VGNF", "VGNN")
        for child in tree.children(top)
        if child in inside and tree.labels[child].startswith(_OF_VERBS)
    ]
    roles = [(child, _role(tree, child, children)) for child in children]
    roles += [(mark, "rsym") for mark in range(gap, end)]
    tree.insert("VM", Null(gap, True, rule), head, "ccof" if tree.is_a(head, "CCP") else "vmod", roles)
