"""A NULL conjunction joins what stands on its two sides: two clauses, or the items of a list."""

from hdcore.corpus.drafts import ROOT, Null
from hdcore.paninian.nulls.stock import Stock


def _as_parsed(stock: Stock, gap: int) -> list[int]:
    """A parser that was trained without NULL nodes hangs the earlier conjuncts from the last one."""
    draft = stock.draft
    for word in reversed(range(gap)):
        last = draft.heads[word]
        if draft.labels[word] == "ccof" and last != ROOT and draft.place(last) >= gap and not stock.is_a(last, "CCP"):
            return [*(child for child in draft.children(last) if draft.labels[child] == "ccof"), last]
    return []


def _clauses(stock: Stock, verb: int, gap: int) -> list[int]:
    """The lowest pair of clauses that an arc links across the gap, or else the two nearest verbs."""
    draft = stock.draft
    for left in [verb, *draft.ancestors(verb)]:
        if draft.place(left) >= gap:
            break
        for right in [draft.heads[left], *draft.children(left)]:
            if stock.is_a(right, "VGF", "CCP") and draft.place(right) >= gap:
                return [left, right]
    following = stock.first_after(gap - 1, "VGF")
    return [] if following is None else [verb, following]


def _items(stock: Stock, word: int) -> list[int]:
    """The word, the items before it that end in a comma, and the phrase after it."""
    draft, items = stock.draft, [word]
    for before in reversed([head for head in stock.chunk_heads if head < word]):
        if stock.forms[stock.ends[before] - 1] != "," or not stock.is_a(before, "NP", "JJP"):
            break
        items.insert(0, before)
    last = stock.first_after(word, "NP", "JJP", "VGNN", "VGNF", "RBP")
    while last is not None and draft.labels[last] == "r6" and last < draft.heads[last] != draft.heads[word]:
        last = draft.heads[last]
    return [] if last is None else [*items, last]


def graft_conjunction(stock: Stock, word: int, rule: str) -> None:
    draft, gap = stock.draft, stock.ends[word]
    elided = [node for node, null in draft.nulls.items() if stock.is_a(node, "VGF") and word < null.gap <= gap]
    verb = elided[0] if elided else word if stock.is_a(word, "VGF") else None
    conjuncts = _as_parsed(stock, gap) or (_items(stock, word) if verb is None else _clauses(stock, verb, gap))
    if conjuncts:
        head, label = draft.heads[conjuncts[-1]], draft.labels[conjuncts[-1]]
        stock.add("CC", Null(gap, False, rule), head, label, [(conjunct, "ccof") for conjunct in conjuncts])
