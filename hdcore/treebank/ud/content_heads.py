"""This module turns trees whose heads are function words into trees whose heads are content words.

A tree is an array of parents, as from `parent_rows`: a root is its own parent. Every step works on a whole batch.
"""

from dataclasses import dataclass

import numpy as np

from hdcore.corpus import Column
from hdcore.corpus.column import Integers, Mask, Offsets
from hdcore.corpus.trees import roots


@dataclass(frozen=True)
class Arcs:
    """Each word's parent and label."""

    parents: Offsets
    labels: Column


def best_children(parents: Offsets, candidates: Offsets, costs: Integers) -> Offsets:
    """Return, for each node, its child among `candidates` with the least cost, or else the node itself."""
    ranked = candidates[np.lexsort((costs, parents[candidates]))]
    winners = ranked[np.diff(parents[ranked], prepend=-1) != 0]
    best = np.arange(len(parents))
    best[parents[winners]] = winners
    return best


def promote(arcs: Arcs, promoted: Offsets, moves: Mask, demoted_labels: Column) -> Arcs:
    """Put one child of some nodes in their place, and hang those nodes from it.

    Promotions may chain: the child of कि may be और, whose first conjunct is a copula, whose predicate takes the arc.

    Args:
        arcs: The trees.
        promoted: For each node, the child that replaces it, or else the node itself.
        moves: For each node, whether it leaves a replaced parent for the word that replaces that parent.
        demoted_labels: For each node, its label once it is replaced.
    """
    rows = np.arange(len(promoted))
    is_replaced = promoted != rows
    replacements = roots(promoted)  # at the foot of each chain
    tops = roots(np.where(promoted[arcs.parents] == rows, arcs.parents, rows))  # at the head of each chain
    above = arcs.parents[tops]
    parents = np.where(moves[tops] | (above == tops), replacements[above], above)
    labels = demoted_labels.where(is_replaced, arcs.labels.take(tops))
    return Arcs(np.where(is_replaced, replacements, parents), labels)


def with_first_conjuncts_as_heads(arcs: Arcs, is_conjunction: Mask) -> Arcs:
    """Turn round the lists that have no conjunction, in which a parser hangs the other conjuncts from the last."""
    rows = np.arange(len(arcs.parents))
    is_listed = arcs.labels.is_among(["ccof"]) & (rows < arcs.parents) & ~is_conjunction[arcs.parents]
    listed = np.flatnonzero(is_listed)
    if not len(listed):
        return arcs
    return promote(arcs, best_children(arcs.parents, listed, listed), is_listed, Column.constant("ccof", len(rows)))


def with_leaves(parents: Offsets, leaves: Mask) -> Offsets:
    """Return the parents once the dependents of `leaves` have moved up to the nearest other node."""
    return roots(np.where(leaves, parents, np.arange(len(parents))))[parents]


def with_conjunctions_on_next_conjuncts(arcs: Arcs, conjunctions: Offsets) -> Offsets:
    """Return the parents once `conjunctions`, which hang from a first conjunct, hang from the one after them."""
    size = len(arcs.parents)
    conjuncts = np.flatnonzero(arcs.labels.is_among(["ccof"]) & (arcs.parents < np.arange(size)))
    keys = np.append(np.sort(arcs.parents[conjuncts] * size + conjuncts), size * size)
    firsts = arcs.parents[conjunctions]
    heads, following = np.divmod(keys[keys.searchsorted(firsts * size + conjunctions)], size)
    is_between = (heads == firsts) & (firsts < conjunctions)
    parents = arcs.parents.copy()
    parents[conjunctions[is_between]] = following[is_between]
    return parents


def with_shared_postpositions(arcs: Arcs, heads_clause: Mask, is_finite: Mask) -> Offsets:
    """Return the parents once a postposition that only a list's last conjunct has hangs from the first.

    In राम और श्याम ने it marks the whole list, and UD hangs what conjuncts share from the first. A conjunct that
    heads a clause in a verb's place, as घर does in वह आया और घर में है, is no part of such a list. Nor is a finite verb.
    """
    rows = np.arange(len(arcs.parents))
    postpositions = np.flatnonzero(arcs.labels.is_among(["lwg__psp"]))
    owners = arcs.parents[postpositions]
    is_marked = np.bincount(owners, minlength=len(rows)) > 0
    conjuncts = np.flatnonzero(arcs.labels.is_among(["ccof"]) & (arcs.parents < rows) & ~heads_clause)
    marked_conjuncts = np.bincount(arcs.parents[conjuncts[is_marked[conjuncts]]], minlength=len(rows))
    firsts = arcs.parents[owners]
    is_last = (best_children(arcs.parents, conjuncts, -conjuncts)[firsts] == owners) & (firsts != owners)
    is_shared = is_last & (marked_conjuncts[firsts] == 1) & ~(is_marked | is_finite)[firsts]
    parents = arcs.parents.copy()
    parents[postpositions[is_shared]] = firsts[is_shared]
    return parents
