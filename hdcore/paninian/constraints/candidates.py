"""This module scores a stage's possible arcs, and keeps the likely ones as the variables of integer programs."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.column import Codes, Offsets
from hdcore.decode import chu_liu_edmonds
from hdcore.paninian.clauses import finite_verbs
from hdcore.paninian.constraints.features import feature_table
from hdcore.paninian.constraints.grammar import Grammar
from hdcore.paninian.constraints.preferences import Pairs, Preferences
from hdcore.paninian.constraints.program import Arc, Breach, Program
from hdcore.paninian.constraints.weights import Scores

# Pruning keeps the programs small. A chunk keeps at least _MIN_ARCS, and up to _MAX_ARCS that are within the beam.
_BEAM_WIDTH = 7.0  # in log probability below the chunk's best arc
_MIN_ARCS = 3
_MAX_ARCS = 10
_LABELS_PER_HEAD = 4


def _pruned(owners: Offsets, scores: Scores) -> tuple[Offsets, Offsets]:
    """The order by owner and falling score, and the places in it that are worth keeping."""
    order = np.lexsort((-scores, owners))
    firsts = np.searchsorted(owners[order], owners[order])
    ranks = np.arange(len(order)) - firsts
    losses = scores[order][firsts] - scores[order]
    return order, np.flatnonzero((ranks < _MIN_ARCS) | ((ranks < _MAX_ARCS) & (losses < _BEAM_WIDTH)))


@dataclass(frozen=True)
class Stage:
    """One stage of the parser: inside clauses, or, if it `is_final`, between them."""

    preferences: Preferences
    root_label: str
    is_final: bool

    def _likeliest_trees(self, known: Corpus, dependents: Offsets, heads: Offsets, scores: Scores) -> Codes:
        """Under the soft constraints alone. `heads` are numbers in their sentences."""
        trees = known.heads.astype(np.int32)
        bounds = np.searchsorted(dependents, known.offsets).tolist()
        for (first, end), (low, high) in zip(pairwise(known.offsets.tolist()), pairwise(bounds), strict=True):
            matrix = np.full((end - first + 1,) * 2, -np.inf, np.float32)
            matrix[known.ids[first:end], trees[first:end]] = 0
            matrix[known.ids[dependents[low:high]], heads[low:high]] = scores[low:high]
            trees[first:end] = chu_liu_edmonds(matrix, single_root=self.is_final, threads=1)[1:]
        return trees

    def _arcs(self, known: Corpus, rows: Offsets, origins: Offsets, grammar: Grammar) -> tuple[list[list[Arc]], Codes]:
        """The arcs that each token may take, which are none but for `rows`; and a tree among them."""
        arcs: list[list[Arc]] = [[] for _ in range(known.token_count)]
        if not len(rows):
            return arcs, known.heads.astype(np.int32)
        table = feature_table(known)
        pairs = Pairs.of(known, rows)
        scores = self.preferences.heads(table, pairs)
        numbers = np.append(known.ids, 0)[pairs.heads]  # of the heads in their sentences
        trees = self._likeliest_trees(known, pairs.dependents, numbers, scores)
        is_needed = (numbers == trees[pairs.dependents]) | ((numbers == 0) & (not self.is_final))
        order, kept = _pruned(pairs.dependents, scores)
        kept = np.union1d(order[kept], np.flatnonzero(is_needed))
        dependents = pairs.dependents[kept]
        heads = pairs.heads[kept]
        at_root = numbers[kept] == 0

        table = table if self.is_final else feature_table(known.with_columns(trees))  # labels depend on the siblings
        faults = grammar.forbidden(origins[dependents], origins[np.where(at_root, dependents, heads)])
        totals = self.preferences.labels(table, dependents, heads) - grammar.penalties[faults]
        totals[at_root], faults[at_root] = -np.inf, 0
        totals[at_root, 0] = 0
        best_labels = np.argsort(-totals, axis=1, kind="stable")[:, :_LABELS_PER_HEAD]
        totals = np.take_along_axis(totals, best_labels, 1) + scores[kept, None]

        places, ranks = np.nonzero(totals > -np.inf)
        order, likely = _pruned(dependents[places], totals[places, ranks])
        order = order[np.union1d(likely, np.flatnonzero((is_needed[kept][places] & (ranks == 0))[order]))]
        places, ranks = places[order], ranks[order]
        labels, owners = best_labels[places, ranks], dependents[places]
        columns = owners, known.ids[owners] - 1, numbers[kept][places], labels, totals[places, ranks]
        for row, chunk, head, label, score, fault in zip(
            *(column.tolist() for column in (*columns, faults[places, labels])), strict=True
        ):
            kind, constraint = grammar.faults[fault]
            name = grammar.labels[label] if head else self.root_label
            arcs[row].append(Arc(chunk, head, name, score, Breach(kind, chunk, constraint) if fault else None))
        return arcs, trees

    def programs(self, known: Corpus, origins: Offsets, grammar: Grammar) -> Iterator[Program]:
        """Yield each sentence's program. `known` has the arcs so far, and `origins` each token's row in `grammar`."""
        # A clause has one finite verb, so the first stage leaves those on the root.
        is_free = (known.heads == 0) & (self.is_final | ~finite_verbs(known))
        choices, trees = self._arcs(known, np.flatnonzero(is_free), origins, grammar)
        heads, labels = trees.tolist(), known.column("deprel").tolist()
        for first, end in pairwise(known.offsets.tolist()):
            arcs: list[Arc] = []
            fallback = []
            for row in range(first, end):
                own = choices[row] or [Arc(row - first, heads[row], labels[row], 0.0)]
                fallback.append(len(arcs) + [arc.head for arc in own].index(heads[row]))
                arcs += own
            limits = list(grammar.limits(arcs, int(origins[first]), self.is_final))
            yield Program(arcs, limits, fallback, self.is_final)
