"""Transition systems to step through, and pseudo-projective encoding.

As in `hdcore.decode`, `heads[d]` is the head of word d, node 0 is the root, and `heads[0]` is -1. Labels run in
parallel with the heads.
"""

from collections.abc import Sequence
from typing import Self

import numpy as np

from hdcore.corpus import Column
from hdcore.corpus.column import Codes
from hdcore.errors import DataError, UsageError
from hdcore.native import core
from hdcore.parsing.lifting import lifted, lowered

__all__ = ["ArcEager", "Covington", "deprojectivise", "projectivise"]


def _checked(heads: Sequence[int], words: int) -> Codes:
    array = np.asarray(heads)
    if array.shape != (words + 1,) or array.dtype.kind not in "iu" or array[0] != -1:
        raise DataError(f"heads must be -1 for the root, and then a number for each of the {words} words.")
    for word in (np.flatnonzero((array[1:] < 0) | (array[1:] > words))[:1] + 1).tolist():
        raise DataError(f"the head of word {word} is {array[word]}, not a number from 0 to {words}.")
    return array.astype(np.int32)


class _Configuration:
    MOVES: tuple[str, str, str, str]

    def __init__(self, system: core.transition.System, words: int) -> None:
        self._state = core.transition.State(system, words)
        self._labels: list[str | None] = [None] * (words + 1)

    @property
    def stack(self) -> list[int]:
        """The nodes on the left that can still meet the buffer's first word. The focus is the last."""
        return self._state.left()[: self._state.depth()]

    @property
    def buffer(self) -> list[int]:
        return list(range(self._state.next(), len(self._labels)))

    @property
    def heads(self) -> list[int]:
        """-1 for a word that has no head yet."""
        return self._state.heads()

    @property
    def labels(self) -> list[str | None]:
        return list(self._labels)

    @property
    def is_final(self) -> bool:
        return self._state.next() == len(self._labels)

    def legal_moves(self) -> list[str]:
        return [move for number, move in enumerate(self.MOVES) if self._state.is_legal(number)]

    def arc(self, move: str) -> tuple[int, int] | None:
        """The (head, dependent) that a legal move would join, if it joins any."""
        if move not in self.legal_moves():
            raise UsageError(f"'{move}' is not legal in {self!r}. The legal moves are {self.legal_moves()}.")
        if not move.endswith(("left-arc", "right-arc")):
            return None
        left, right = self.stack[-1], self._state.next()
        return (right, left) if move == "left-arc" else (left, right)

    def apply(self, move: str, label: str | None = None) -> None:
        if arc := self.arc(move):
            self._labels[arc[1]] = label
        self._state.apply(self.MOVES.index(move))

    def static_oracle(self, heads: Sequence[int]) -> str:
        """The next move of the usual derivation of the gold tree `heads`."""
        return self.MOVES[self._state.static_oracle(self._gold(heads))]

    def copy(self) -> Self:
        twin = object.__new__(type(self))
        twin._state, twin._labels = self._state.copy(), self.labels
        return twin

    def __deepcopy__(self, memo: object) -> Self:
        return self.copy()

    __copy__ = copy

    def __repr__(self) -> str:
        return f"<{type(self).__name__} stack={self.stack} buffer={self.buffer}>"

    def _gold(self, heads: Sequence[int]) -> Codes:
        if self.is_final:
            raise UsageError("the buffer is empty, so no move is left.")
        return _checked(heads, len(self._labels) - 1)


class ArcEager(_Configuration):
    """The arc-eager system (Nivre 2003), at the start of a sentence of `words` words."""

    MOVES = ("shift", "left-arc", "right-arc", "reduce")

    def __init__(self, words: int) -> None:
        super().__init__(core.transition.System.arc_eager, words)

    def costs(self, heads: Sequence[int]) -> dict[str, int]:
        """For each legal move, how many more arcs of the projective gold tree it puts out of reach."""
        costs = dict(zip(self.MOVES, self._state.costs(self._gold(heads)), strict=True))
        return {move: costs[move] for move in self.legal_moves()}

    def dynamic_oracle(self, heads: Sequence[int]) -> list[str]:
        """All the best moves from here, even after mistakes (Goldberg and Nivre 2012)."""
        costs = self.costs(heads)
        return [move for move, cost in costs.items() if cost == min(costs.values())]


class Covington(_Configuration):
    """Covington's algorithm, as Nivre's (2008) list-based systems."""

    MOVES = ("shift", "left-arc", "right-arc", "no-arc")

    def __init__(self, words: int, projective: bool = False) -> None:
        systems = core.transition.System
        super().__init__(systems.covington_projective if projective else systems.covington, words)

    @property
    def passed(self) -> list[int]:
        """The words between the focus and the buffer, which the next shift puts back."""
        return self._state.left()[self._state.depth() :]


def _recoded(heads: Sequence[int], labels: Sequence[str | None], lift: bool) -> tuple[list[int], list[str | None]]:
    words = _checked(heads, len(labels) - 1)[1:]
    if not len(words):
        return [-1], list(labels)
    try:
        column, offsets = Column.of(label or "" for label in labels[1:]), np.array([0, len(words)])
        new_heads, new_labels = (lifted if lift else lowered)(words, column, offsets)
    except ValueError as error:
        raise DataError(f"the heads form no tree: {error}.") from None
    return [-1, *new_heads.tolist()], [labels[0], *(label or None for label in new_labels.tolist())]


def projectivise(heads: Sequence[int], labels: Sequence[str | None]) -> tuple[list[int], list[str | None]]:
    """A projective tree. A lifted word's label becomes `own↑its true head's` (Nivre and Nilsson 2005)."""
    return _recoded(heads, labels, lift=True)


def deprojectivise(heads: Sequence[int], labels: Sequence[str | None]) -> tuple[list[int], list[str | None]]:
    """Undoes `projectivise`, wherever the label picks out the true head."""
    return _recoded(heads, labels, lift=False)
