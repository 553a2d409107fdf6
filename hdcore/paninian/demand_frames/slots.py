"""This module looks up each verb's frame, and transforms it for the verb's TAM."""

import numpy as np
from numpy.typing import NDArray

from hdcore.corpus.column import Integers, Mask, Offsets
from hdcore.corpus.segments import concatenated_ranges
from hdcore.paninian.demand_frames.notation import AS_BEFORE, EVERY_VERB, NECESSITIES, FrameFile
from hdcore.rules.attributes import AttributeTable
from hdcore.rules.conditions import Condition


def verbs_of(table: AttributeTable) -> Mask:
    """Return the chunks that have a frame: those headed by a verb or an auxiliary."""
    return table.mask("verbal") | table.mask("verb")


def _masks(conditions: list[Condition], table: AttributeTable) -> tuple[NDArray[np.bool_], Offsets]:
    """A mask for each distinct condition, and the place of each condition's mask."""
    places: dict[Condition, int] = {}
    numbers = np.array([places.setdefault(condition, len(places)) for condition in conditions], np.int64)
    return np.array([each.mask(table) for each in places], bool).reshape(len(places), len(table)), numbers


class Slots:
    """`table` has a row for each chunk: `AttributeTable.of_chunks`. No tree is needed.

    A necessity is 0 (not in the frame), OPTIONAL, DESIRABLE or MANDATORY. `necessity[row, relation]` is that of the
    verb at `row` for `relations[relation]`. Hindi drops and shares arguments, so even a mandatory one may be absent.
    """

    def __init__(self, frames: FrameFile, table: AttributeTable) -> None:
        verbs, lemmas = np.flatnonzero(verbs_of(table)), table.column("lemma")
        roots = lemmas.take(verbs).compact()
        # Later layers override earlier ones, relation by relation.
        shared = [frames.by_root.get(EVERY_VERB, []), *reversed(frames.transformations)]
        own = [frames.by_root.get(root, []) if root != EVERY_VERB else [] for root in roots.vocabulary.strings]
        self.rows = [row for frame in (*shared, *own) for row in frame]
        sizes = [len(frame) for frame in (*shared, *own)]
        bounds = np.cumsum([0, *sizes])
        layers = np.repeat([0, *range(2, len(shared) + 1), *[1] * len(own)], sizes)
        self.relations = sorted({row.demand.relation for row in self.rows})
        numbers = {relation: number for number, relation in enumerate(self.relations)}
        self._relation = np.array([numbers[row.demand.relation] for row in self.rows], np.int64)
        self._dependents, self._dependent_of = _masks([row.dependent for row in self.rows], table)

        common = concatenated_ranges(np.zeros_like(verbs), np.full(len(verbs), bounds[len(shared)]))
        particular = concatenated_ranges(bounds[len(shared) + roots.codes], bounds[len(shared) + roots.codes + 1])
        owners, rows = map(np.concatenate, zip(common, particular, strict=True))
        tests, test_of = _masks([row.head for row in self.rows], table)
        holds = tests[test_of[rows], verbs[owners]]
        self._settle(verbs[owners[holds]], rows[holds], layers[rows[holds]], len(table))

    def _settle(self, verbs: Offsets, rows: Offsets, layers: Offsets, size: int) -> None:
        """Keeps the top layer's rows for each relation. A transformation changes only what the frame has."""
        needs = np.array([NECESSITIES[row.demand.necessity] for row in self.rows], np.int8)[rows]
        cells = np.unique(verbs * len(self.relations) + self._relation[rows], return_inverse=True)[1]

        def greatest(values: Integers, where: Mask) -> Integers:
            found = np.full(len(cells), -1)
            np.maximum.at(found, cells[where], values[where])
            return found[cells]

        before = greatest(needs, layers == greatest(layers, layers <= 1))
        needs = np.where(needs == AS_BEFORE, before, needs).astype(np.int8)
        kept = np.flatnonzero((layers == greatest(layers, before > 0)) & (needs > 0))
        kept = kept[np.argsort(verbs[kept], kind="stable")]
        self.slot_rows, self.slot_needs = rows[kept], needs[kept]  # verb i has the slots bounds[i] to bounds[i + 1]
        self.bounds = np.searchsorted(verbs[kept], np.arange(size + 1))
        self.necessity = np.zeros((size, len(self.relations)), np.int8)
        np.maximum.at(self.necessity, (verbs[kept], self._relation[self.slot_rows]), self.slot_needs)

    def fits(self, verbs: Integers, dependents: Integers) -> NDArray[np.int8]:
        """Return, for each pair and each of `relations`, the highest necessity of a slot that the dependent fits."""
        pairs, slots = concatenated_ranges(self.bounds[verbs], self.bounds[verbs + 1])
        rows = self.slot_rows[slots]
        met = self._dependents[self._dependent_of[rows], dependents[pairs]]
        found = np.zeros((len(verbs), len(self.relations)), np.int8)
        np.maximum.at(found, (pairs[met], self._relation[rows[met]]), self.slot_needs[slots[met]])
        return found
