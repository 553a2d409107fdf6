"""Applies expansion rules to all the chunks of a batch at once."""

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.trees import on_cycles
from hdcore.paninian.expansion.rules import ExpansionRules, Rule
from hdcore.rules.conditions import Facts

LEFTOVER_LABEL = "mod"
REACH = 20  # words from a child to its parent; HEAD may be at any distance


def _pairs(children: Offsets, fits: Mask, layout: Chunks) -> tuple[Offsets, Offsets]:
    """Each child with each other word of its chunk that `fits`, within reach."""
    rows, chunks = np.flatnonzero(fits), layout.chunk_of[children]
    firsts = rows.searchsorted(np.maximum(layout.bounds[chunks], children - REACH))
    counts = rows.searchsorted(np.minimum(layout.bounds[chunks + 1], children + REACH + 1)) - firsts
    children = np.repeat(children, counts)
    parents = rows[np.arange(len(children)) + np.repeat(firsts - np.cumsum(counts) + counts, counts)]
    return children[children != parents], parents[children != parents]


def _arcs(rule: Rule, children: Offsets, layout: Chunks, facts: Facts) -> tuple[Offsets, Offsets]:
    """Those of `children` that have a parent under the rule, and the nearest such parent of each; of two, the later."""
    parents = layout.head_of[children]
    if rule.parent is not None:
        children, parents = _pairs(children, rule.parent.mask(facts), layout)
    for constraint in rule.context:
        places = {"parent": parents, "child": children, "head": layout.head_of[children]}
        holds = constraint.holds(places, layout, facts)
        children, parents = children[holds], parents[holds]
    if rule.parent is None:
        return children, parents
    order = np.lexsort((parents < children, np.abs(parents - children), children))
    nearest = order[np.unique(children[order], return_index=True)[1]]
    return children[nearest], parents[nearest]


def with_inner_arcs(layout: Chunks, parents: Offsets, labels: Column) -> Corpus:
    """Gives all words but the chunks' heads these parents (rows) and labels. Words on a cycle hang from the head."""
    words = layout.words
    inner = words.with_columns(np.where(layout.is_head, 0, words.ids[parents]))
    parents = np.where(on_cycles(inner), layout.head_of, parents)
    heads = np.where(layout.is_head, words.heads, words.ids[parents]).astype(np.int32)
    return words.with_columns(heads, deprel=words.column("deprel").where(layout.is_head, labels))


def expand_by_rules(layout: Chunks, rules: ExpansionRules) -> Corpus:
    """The arcs between chunks stay. A word that no rule fits hangs from its chunk's head as `mod`."""
    facts = Facts(layout.words, ChunkType=Column(layout.is_head, ["child", "head"]))
    parents, chosen = layout.head_of.copy(), np.full(len(facts), len(rules.rules))
    waiting: Mask = ~layout.is_head
    for number, rule in enumerate(rules.rules):
        if len(children := np.flatnonzero(waiting & rule.child.mask(facts))):
            children, found = _arcs(rule, children, layout, facts)
            parents[children], chosen[children], waiting[children] = found, number, False
    return with_inner_arcs(layout, parents, Column(chosen, [*(rule.label for rule in rules.rules), LEFTOVER_LABEL]))
