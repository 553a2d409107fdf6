"""This module applies karaka rules to all the clauses of a batch at once."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from hdcore.corpus import Column
from hdcore.corpus.column import Offsets
from hdcore.corpus.segments import Segments
from hdcore.paninian.annotator.rules import Group, Rule
from hdcore.paninian.clauses import clause_ends
from hdcore.rules.attributes import NO_ROW, AttributeTable, agrees
from hdcore.rules.conditions import one_of

_NON_FINITE = one_of("chunk", "*VG*") & ~one_of("chunk", "*VGF")


class _Pairs(AttributeTable):
    """Each chunk with the parent that a group offers it: `found` says whether there is one."""

    def __init__(self, table: AttributeTable, group: Group, clauses: Segments) -> None:
        super().__init__(table.corpus, table.words)
        self._table = table
        if group.leftwards:
            nearest = table.preceding(group.chunks.mask(table))
            self.found = nearest != NO_ROW
        else:
            nearest = table.following(group.chunks.mask(table))
            self.found = (nearest != NO_ROW) & (nearest <= clauses.last)
        self.parents: Offsets = np.where(self.found, nearest, self.rows)

    @cached_property
    def _distances(self) -> Column:
        distances = np.abs(self.parents - self.rows)
        return Column(distances, map(str, range(distances.max() + 1)))

    @cached_property
    def _agreement(self) -> Column:
        return Column(agrees(self.corpus, self.parents), ["no", "yes"])

    def readings(self, name: str) -> list[Column]:
        if name in ("agrees", "distance"):
            return [self._agreement if name == "agrees" else self._distances]
        return self._table.readings(name)


class Marking:
    """For each chunk: `parents` has a row, and `made_by` the index of a rule, or -1 if none fitted."""

    def __init__(self, table: AttributeTable, rules: Sequence[Rule]) -> None:
        rows, clauses = table.rows, Segments(table.corpus, clause_ends(table.corpus))
        self._table, self._rules = table, rules
        self._pairs = {group: _Pairs(table, group, clauses) for group in {rule.group for rule in rules}}
        # Relations are counted by clause, but a non-finite verb counts its own.
        self._scopes = np.where(_NON_FINITE.mask(table), rows, len(rows) + clauses.first)
        self._counts: dict[str, Offsets] = defaultdict(lambda: np.zeros(2 * len(rows), np.int64))
        self.parents, self.made_by = rows.copy(), np.full(len(rows), -1)

        waiting = [number for number, rule in enumerate(rules) if any(needed.wanted for needed in rule.dependences)]
        marked = sum(map(self._apply, range(len(rules))))
        while marked:  # a lighter rule may have marked what a heavier one depends on
            marked = sum(map(self._apply, waiting))

    def _apply(self, number: int) -> int:
        rule = self._rules[number]
        pairs = self._pairs[rule.group]
        rows = np.flatnonzero((self.made_by < 0) & pairs.found & rule.child.mask(pairs))
        rows = rows[rule.parent.mask(self._table)[pairs.parents[rows]]]
        scopes = self._scopes[pairs.parents]
        for dependence in rule.dependences:
            is_marked = np.any([self._counts[label][scopes[rows]] for label in dependence.labels], axis=0)
            rows = rows[is_marked == dependence.wanted]
        if rule.multiplicity:  # the leftmost come first
            rows = rows[np.argsort(scopes[rows], kind="stable")]
            before = np.arange(len(rows)) - scopes[rows].searchsorted(scopes[rows])
            rows = rows[before + self._counts[rule.label][scopes[rows]] < rule.multiplicity]
        np.add.at(self._counts[rule.label], scopes[rows], 1)
        self.parents[rows], self.made_by[rows] = pairs.parents[rows], number
        return len(rows)
