"""This module offers transition systems to step through, and pseudo-projective encoding.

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


def _checked_heads(heads: Sequence[int], words: int) -> Codes:
    array = np.asarray(heads)
    if array.shape != (words + 1,) or array.dtype.kind not in "iu" or array[0] != -1:
        raise DataError(f"heads must be -1 for the root, and then a number for each of the {words} words.")
    out_of_range = (array[1:] < 0) | (array[1:] > words)
    if out_of_range.any():
        word = out_of_range.argmax() + 1
        raise DataError(f"the head of word {word} is {array[word]}, not a number from 0 to {words}.")
    return array.astype(np.int32)


class _Configuration:
    """A parser's state: a stack, a buffer, and the arcs made so far. The root starts on the stack."""

    MOVES: tuple[str, str, str, str]  # in the order of the core's numbers for them

    def __init__(self, system: core.transition.System, words: int) -> None:
        self._state = core.transition.State(system, words)
        self._labels: list[str | None] = [None] * (words + 1)

    @property
    def stack(self) -> list[int]:
        """The nodes on the left that can still meet the buffer's first word. The focus is the last."""
        return self._state.left()[: self._state.depth()]

    @property
    def buffer(self) -> list[int]:
        """The words that are still to be read."""
        return list(range(self._state.next(), len(self._labels)))

    @property
    def heads(self) -> list[int]:
        """Each node's head, or -1 if it has none yet."""
        return self._state.heads()

    @property
    def labels(self) -> list[str | None]:
        """Each node's label, or None if it has none yet."""
        return list(self._labels)

    @property
    def is_final(self) -> bool:
        """Whether the buffer is empty, so that no move is left."""
        return self._state.next() == len(self._labels)

    def legal_moves(self) -> list[str]:
        """Return those of `MOVES` that can be made now."""
        return [move for number, move in enumerate(self.MOVES) if self._state.is_legal(number)]

    def arc(self, move: str) -> tuple[int, int] | None:
        """Return the (head, dependent) that a legal move would join, or None if it makes no arc."""
        if move not in self.legal_moves():
            raise UsageError(f"'{move}' is not legal in {self!r}. The legal moves are {self.legal_moves()}.")
        if move not in ("left-arc", "right-arc"):
            return None
        left = self.stack[-1]
        right = self._state.next()
        return (right, left) if move == "left-arc" else (left, right)

    def apply(self, move: str, label: str | None = None) -> None:
        """Make a move, and give `label` to its arc if it makes one. An illegal move raises `UsageError`."""
        if arc := self.arc(move):
            _, dependent = arc
            self._labels[dependent] = label
        self._state.apply(self.MOVES.index(move))

    def static_oracle(self, heads: Sequence[int]) -> str:
        """Return the next move of the canonical derivation of the gold tree `heads`."""
        return self.MOVES[self._state.static_oracle(self._gold(heads))]

    def copy(self) -> Self:
        """Return an independent copy, as beam search needs."""
        other = object.__new__(type(self))
        other._state = self._state.copy()
        other._labels = self.labels
        return other

    def __deepcopy__(self, memo: object) -> Self:
        return self.copy()

    __copy__ = copy

    def __repr__(self) -> str:
        return f"<{type(self).__name__} stack={self.stack} buffer={self.buffer}>"

    def _gold(self, heads: Sequence[int]) -> Codes:
        if self.is_final:
            raise UsageError("the buffer is empty, so no move is left.")
        return _checked_heads(heads, len(self._labels) - 1)


class ArcEager(_Configuration):
    """The arc-eager system (Nivre 2003), at the start of a sentence.

    Args:
        words: The sentence's length, not counting the root.

    Example:
        >>> state = ArcEager(2)
        >>> for move in ("shift", "left-arc", "right-arc"):
        ...     state.apply(move)
        >>> state.heads, state.is_final
        ([-1, 2, 0], True)
    """

    MOVES = ("shift", "left-arc", "right-arc", "reduce")

    def __init__(self, words: int) -> None:
        super().__init__(core.transition.System.arc_eager, words)

    def costs(self, heads: Sequence[int]) -> dict[str, int]:
        """Return, for each legal move, how many more arcs of the projective gold tree it puts out of reach."""
        costs = dict(zip(self.MOVES, self._state.costs(self._gold(heads)), strict=True))
        return {move: costs[move] for move in self.legal_moves()}

    def dynamic_oracle(self, heads: Sequence[int]) -> list[str]:
        """Return all the best moves from here, even after mistakes (Goldberg and Nivre 2012)."""
        costs = self.costs(heads)
        return [move for move, cost in costs.items() if cost == min(costs.values())]


class Covington(_Configuration):
    """Covington's algorithm, as Nivre's (2008) list-based systems, at the start of a sentence.

    Args:
        words: The sentence's length, not counting the root.
        projective: Whether to use the projective system, which makes no crossing arcs.

    Example:
        >>> state, gold = Covington(3), [-1, 3, 0, 2]
        >>> while not state.is_final:
        ...     state.apply(state.static_oracle(gold))
        >>> state.heads
        [-1, 3, 0, 2]
    """

    MOVES = ("shift", "left-arc", "right-arc", "no-arc")

    def __init__(self, words: int, projective: bool = False) -> None:
        systems = core.transition.System
        super().__init__(systems.covington_projective if projective else systems.covington, words)

    @property
    def passed(self) -> list[int]:
        """The words between the focus and the buffer, which the next shift puts back."""
        return self._state.left()[self._state.depth() :]


def _recoded(heads: Sequence[int], labels: Sequence[str | None], lift: bool) -> tuple[list[int], list[str | None]]:
    word_heads = _checked_heads(heads, len(labels) - 1)[1:]
    if not len(word_heads):
        return [-1], list(labels)
    word_labels = Column.of(label or "" for label in labels[1:])
    recode = lifted if lift else lowered
    try:
        new_heads, new_labels = recode(word_heads, word_labels, np.array([0, len(word_heads)]))
    except ValueError as error:
        raise DataError(f"the heads form no tree: {error}.") from None
    return [-1, *new_heads.tolist()], [labels[0], *(label or None for label in new_labels.tolist())]


def projectivise(heads: Sequence[int], labels: Sequence[str | None]) -> tuple[list[int], list[str | None]]:
    """Lift a tree's crossing arcs until it is projective (Nivre and Nilsson 2005, the Head encoding).

    Args:
        heads: Each node's head, starting with -1 for the root.
        labels: Each node's label, starting with the root's, which is not used.

    Returns:
        The new heads and labels. A lifted word's label is its own, then `↑`, then that of its true head.

    Example:
        >>> projectivise([-1, 3, 4, 0, 3], [None, "k1", "r6", "main", "k2"])
        ([-1, 3, 3, 0, 3], [None, 'k1', 'r6↑k2', 'main', 'k2'])
    """
    return _recoded(heads, labels, lift=True)


def deprojectivise(heads: Sequence[int], labels: Sequence[str | None]) -> tuple[list[int], list[str | None]]:
    """Undo `projectivise`. Each true head is sought breadth first by its label, so a repeated label can mislead.

    Args:
        heads: Each node's head, starting with -1 for the root.
        labels: Each node's label, as `projectivise` gives them.

    Returns:
        The heads with lifted arcs lowered again, and the plain labels.

    Example:
        >>> deprojectivise([-1, 3, 3, 0, 3], [None, "k1", "r6↑k2", "main", "k2"])
        ([-1, 3, 4, 0, 3], [None, 'k1', 'r6', 'main', 'k2'])
    """
    return _recoded(heads, labels, lift=False)
