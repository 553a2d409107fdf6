"""This module attaches a NULL conjunction, which joins what is on its two sides: clauses, or the items of a list."""

from itertools import pairwise

from hdcore.corpus.sentence_tree import ROOT, EditableTree, Null
from hdcore.text.tokeniser import QUOTES


def _as_parsed(tree: EditableTree, gap: int) -> list[int]:
    """A parser that was trained without NULL nodes hangs the earlier conjuncts from the last one."""
    for word in reversed(range(gap)):
        last = tree.heads[word]
        if tree.labels[word] == "ccof" and last != ROOT and tree.place(last) >= gap and not tree.is_a(last, "CCP"):
            return [*tree.children(last, ["ccof"]), last]
    return []


def _clauses(tree: EditableTree, verb: int, gap: int) -> list[int]:
    """The lowest pair of clauses that an arc links across the gap, or else the two nearest verbs."""
    for below, left in pairwise([verb, verb, *tree.ancestors(verb)]):
        if tree.place(left) >= gap:
            break
        for right in [tree.heads[left], *tree.children(left)]:
            if tree.is_a(right, "VGF", "CCP") and tree.place(right) >= gap:
                return [below if tree.is_a(left, "CCP") and tree.heads[right] == left else left, right]
    following = tree.first_after(gap - 1, "VGF")
    return [] if following is None else [verb, following]


def _items(tree: EditableTree, word: int) -> list[int]:
    """The word, the items before it that end in a comma, and the phrase after it."""
    items = [word]
    for before in reversed([head for head in tree.chunk_tags if head < word]):
        if tree.forms[tree.chunk_ends[before] - 1] != "," or not tree.is_a(before, "NP", "JJP"):
            break
        items.insert(0, before)
    last = tree.first_after(word, "NP", "JJP", "VGNN", "VGNF", "RBP")
    while last is not None and tree.labels[last] == "r6" and last < tree.heads[last] != tree.heads[word]:
        last = tree.heads[last]
    return [] if last is None else [*items, last]


def _ends_quotation(tree: EditableTree, gap: int) -> bool:
    """Whether a closing quote is beside the gap. What follows then reports the speech, and is no conjunct of it."""
    quotes = [word for word, form in enumerate(tree.forms) if form in QUOTES]
    closing = {*quotes[1::2], *(word for word in quotes if tree.forms[word] in "”’")}
    return not closing.isdisjoint((gap - 1, gap))


def graft_conjunction(tree: EditableTree, word: int, rule: str) -> None:
    """Add a NULL conjunction after the chunk of `word`, if conjuncts can be found for it."""
    gap = tree.chunk_ends[word]
    gap += tree.forms[gap : gap + 1] == [","]  # a comma may be a chunk by itself
    elided = [node for node, null in tree.nulls.items() if tree.is_a(node, "VGF") and word < null.gap <= gap]
    verb = elided[0] if elided else word if tree.is_a(word, "VGF") else None
    if verb is not None and _ends_quotation(tree, gap):
        return
    conjuncts = _as_parsed(tree, gap) or (_items(tree, word) if verb is None else _clauses(tree, verb, gap))
    if conjuncts:
        head, label = tree.heads[conjuncts[-1]], tree.labels[conjuncts[-1]]
        tree.insert("CC", Null(gap, False, rule), head, label, [(conjunct, "ccof") for conjunct in conjuncts])
