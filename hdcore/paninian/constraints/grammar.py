"""This module applies the hard constraints: demand frames, unique karakas and lexical constraints."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from hdcore.corpus.column import Offsets
from hdcore.errors import phrase, warn
from hdcore.paninian.constraints.lexical import Lexical, Rule
from hdcore.paninian.constraints.program import PENALTIES, Arc, Breach, Limit
from hdcore.paninian.demand_frames.notation import MANDATORY, FrameFile
from hdcore.paninian.demand_frames.slots import Slots
from hdcore.rules.attributes import AttributeTable

_LIKELY_SCORE = math.log(0.1)  # an arc with a probability above this can be demanded by a frame


class Grammar:
    """The hard constraints as they apply to one batch of chunks."""

    def __init__(self, lexical: Lexical, frames: FrameFile, labels: Sequence[str], table: AttributeTable) -> None:
        self._lexical, self._table, self.labels = lexical, table, labels
        self._slots = Slots(frames, table)
        # A conjunction's postposition is on its conjuncts, so it may fill any slot.
        self._is_conjunction = table.mask("conjunction_chunk")
        self._bans = [rule for rule in lexical.rules if rule.keyword != "needs"]
        for rule in self._bans:
            if rule.keyword == "only" and rule.labels.isdisjoint(labels) and rule.condition.mask(table).any():
                warn(
                    f"{rule.place}: the model has none of this line's relations.",
                    remedy=f"{phrase('`hdcore info MODEL`', '`Pipeline.info`')} lists its own.",
                )
        # What forbids an arc, by number: nothing, its head's frame, or a lexical constraint.
        self.faults = [("", ""), ("frame", "a demand frame"), *(("lexical", rule.place) for rule in self._bans)]
        self.penalties = np.array([PENALTIES.get(kind, 0) for kind, _ in self.faults])
        self._needs: defaultdict[int, list[Rule]] = defaultdict(list)
        for rule in (rule for rule in lexical.rules if rule.keyword == "needs"):
            for row in np.flatnonzero(rule.condition.mask(table)).tolist():
                self._needs[row].append(rule)
        self._demands: defaultdict[int, list[str]] = defaultdict(list)
        for row, relation in np.argwhere(self._slots.necessity == MANDATORY).tolist():
            self._demands[row].append(self._slots.relations[relation])

    def forbidden(self, dependents: Offsets, heads: Offsets) -> NDArray[np.int16]:
        """Return, for each pair of rows and each label, the index in `faults` of what forbids that arc."""
        found = np.zeros((len(heads), len(self.labels)), np.int16)
        slots = self._slots
        has_frame = np.asarray(slots.necessity.any(axis=1))[heads]
        fits = slots.fits(heads, dependents)
        fits = np.where(self._is_conjunction[dependents, None], slots.necessity[heads], fits)
        fitting = dict(zip(slots.relations, fits.T > 0, strict=True))
        for place, label in enumerate(self.labels):
            if label in self._lexical.framed:
                found[:, place] = has_frame & ~fitting.get(label, np.False_)
        for number, rule in enumerate(self._bans, 2):
            holds = rule.condition.mask(self._table)
            named = np.isin(self.labels, list(rule.labels))
            pairs = ~holds[heads] if rule.keyword == "under" else holds[dependents]
            found[np.ix_(pairs, ~named if rule.keyword == "only" else named)] = number
        return found

    def limits(self, arcs: Sequence[Arc], first_row: int, is_final: bool) -> Iterator[Limit]:
        """Yield the limits on the sentence that starts at that row. The first stage may leave a need to the second."""
        under: defaultdict[tuple[int, str], list[int]] = defaultdict(list)
        left_open = {}
        for number, arc in enumerate(arcs):
            if arc.head:
                under[arc.head - 1, arc.label].append(number)
            elif not is_final:
                left_open[arc.chunk] = [number]
        for (head, label), rivals in under.items():
            if len(rivals) > 1 and label in self._lexical.unique:
                yield Limit(rivals, 1, False, Breach("unique", head, f"the uniqueness of {label}"))
        for head in range(arcs[-1].chunk + 1):
            row = first_row + head
            for rule in self._needs.get(row, ()):
                fillers = [number for label in sorted(rule.labels) for number in under.get((head, label), ())]
                fillers += left_open.get(head, []) * rule.count
                yield Limit(fillers, rule.count, True, Breach("lexical", head, rule.place))
            for label in self._demands.get(row, ()):
                # Hindi drops and shares arguments, so a demand binds only if the verb has a likely filler.
                fillers = [number for number in under.get((head, label), ()) if not arcs[number].breach]
                if any(arcs[number].score > _LIKELY_SCORE for number in fillers):
                    if head + 1 in left_open and self._is_conjunction[row + 1]:  # as in कहा कि
                        fillers += left_open[head + 1]
                    yield Limit(fillers, 1, True, Breach("frame", head, f"the demand for {label}"))
