"""A NULL verb governs the chunks back to the last clause boundary, and is joined to the clause beside it."""

from hdcore.corpus.drafts import ROOT, Null
from hdcore.paninian.nulls.stock import Stock

_OF_VERBS = ("k", "adv", "sent-adv", "rt", "rh", "rd", "ras", "vmod")  # how the labels of a verb's dependents start


def _clause_start(stock: Stock, word: int) -> int:
    """After the last verb, real or NULL, and any conjunction that follows that or opens the sentence."""
    draft, verb = stock.draft, stock.last_before(word, "VGF")
    gaps = [null.gap for node, null in draft.nulls.items() if stock.is_a(node, "VGF") and null.gap <= word]
    start = max([0 if verb is None else stock.ends[verb], *gaps])
    while start < stock.starts[word] and (draft.tags[start] == "SYM" or stock.is_a(start, "CCP")):
        start += 1
    return start


def _join_clauses(stock: Stock, conjunction: int) -> None:
    """If the parser took the conjunction to join nouns, it now rises above the verb that follows."""
    draft, verb = stock.draft, stock.first_after(conjunction, "VGF")
    if verb is None or verb not in draft.ancestors(conjunction):
        return
    for child in draft.children(conjunction):
        if draft.labels[child] == "ccof":
            draft.heads[child], draft.labels[child] = draft.heads[conjunction], draft.labels[conjunction]
    draft.heads[conjunction], draft.labels[conjunction] = draft.heads[verb], draft.labels[verb]
    draft.heads[verb], draft.labels[verb] = conjunction, "ccof"
    if draft.heads[conjunction] == ROOT and draft.heads[draft.size - 1] == verb and stock.is_a(draft.size - 1, "BLK"):
        draft.heads[draft.size - 1] = conjunction


def _role(stock: Stock, node: int, siblings: list[int]) -> str:
    """For a dependent whose label told of the missing verb's arc, and not of its own."""
    draft = stock.draft
    if draft.heads[node] != ROOT and draft.labels[node] != "ccof":
        return draft.labels[node]
    has_subject = any(draft.labels[sibling] == "k1" for sibling in siblings)
    return {"NEG": "vmod", "SYM": "rsym"}.get(draft.tags[node], "k1s" if has_subject else "k1")


def graft_verb(stock: Stock, word: int, rule: str) -> None:
    draft, start, gap, end = stock.draft, _clause_start(stock, word), stock.end_of_words(word), stock.ends[word]
    if stock.is_a(end, "CCP"):
        _join_clauses(stock, end)
    inside = {node for node in range(len(draft.heads)) if start <= draft.place(node) < gap}
    tops = sorted((node for node in inside if draft.heads[node] not in inside), key=draft.place)
    head = draft.heads[tops[-1]]
    if not stock.is_a(head, "CCP"):
        head = next((node for node in (end, start - 1) if stock.is_a(node, "CCP")), head)
    children = tops + [
        child
        for top in tops
        if not stock.is_a(top, "VGF", "VGNF", "VGNN")
        for child in draft.children(top)
        if child in inside and draft.labels[child].startswith(_OF_VERBS)
    ]
    roles = [(child, _role(stock, child, children)) for child in children]
    roles += [(mark, "rsym") for mark in range(gap, end)]
    stock.add("VM", Null(gap, True, rule), head, "ccof" if stock.is_a(head, "CCP") else "vmod", roles)
