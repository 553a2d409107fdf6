"""This module applies expansion rules to all the chunks of a batch at once."""

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.segments import concatenated_ranges
from hdcore.corpus.trees import on_cycles
from hdcore.paninian.expansion.rules import ExpansionRules, Rule
from hdcore.rules.attributes import AttributeTable

LEFTOVER_LABEL = "mod"
REACH = 20  # words from a child to its parent; HEAD may be at any distance


def _pairs(children: Offsets, fits: Mask, chunks: Chunks) -> tuple[Offsets, Offsets]:
    """Each child with each other word of its chunk that `fits`, within reach."""
    rows = np.flatnonzero(fits)
    own = chunks.chunk_of[children]
    firsts = rows.searchsorted(np.maximum(chunks.bounds[own], children - REACH))
    ends = rows.searchsorted(np.minimum(chunks.bounds[own + 1], children + REACH + 1))
    owners, places = concatenated_ranges(firsts, ends)
    children, parents = children[owners], rows[places]
    return children[children != parents], parents[children != parents]


def _arcs(rule: Rule, children: Offsets, chunks: Chunks, table: AttributeTable) -> tuple[Offsets, Offsets]:
    """Those of `children` that have a parent under the rule, and the nearest such parent of each; of two, the later."""
    parents = chunks.head_of[children]
    if rule.parent is not None:
        children, parents = _pairs(children, rule.parent.mask(table), chunks)
    for constraint in rule.context:
        places = {"parent": parents, "child": children, "head": chunks.head_of[children]}
        holds = constraint.holds(places, chunks, table)
        children, parents = children[holds], parents[holds]
    if rule.parent is None:
        return children, parents
    order = np.lexsort((parents < children, np.abs(parents - children), children))
    nearest = order[np.unique(children[order], return_index=True)[1]]
    return children[nearest], parents[nearest]


def with_inner_arcs(chunks: Chunks, parents: Offsets, labels: Column) -> Corpus:
    """Give all words but the chunks' heads these parents (rows) and labels. Words on a cycle hang from the head."""
    words = chunks.words
    inner = words.with_columns(np.where(chunks.is_head, 0, words.ids[parents]))
    parents = np.where(on_cycles(inner), chunks.head_of, parents)
    heads = np.where(chunks.is_head, words.heads, words.ids[parents])
    return words.with_columns(heads, deprel=words.column("deprel").where(chunks.is_head, labels))


def expand_by_rules(chunks: Chunks, rules: ExpansionRules) -> Corpus:
    """Add the arcs inside chunks. A word that no rule fits hangs from its chunk's head as `mod`."""
    table = AttributeTable(chunks.words, ChunkType=Column(chunks.is_head, ["child", "head"]))
    parents = chunks.head_of.copy()
    chosen = np.full(len(table), len(rules.rules))
    waiting: Mask = ~chunks.is_head
    for number, rule in enumerate(rules.rules):
        if len(children := np.flatnonzero(waiting & rule.child.mask(table))):
            children, found = _arcs(rule, children, chunks, table)
            parents[children] = found
            chosen[children] = number
            waiting[children] = False
    return with_inner_arcs(chunks, parents, Column(chosen, [*(rule.label for rule in rules.rules), LEFTOVER_LABEL]))
