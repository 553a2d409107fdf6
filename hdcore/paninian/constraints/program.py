"""This module states one stage of one sentence as an integer program: the best-scoring arc for each chunk."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

# A constraint gives way only where no parse meets it, since that costs more than any preference can gain.
PENALTIES = {"frame": 1e3, "lexical": 1e4, "unique": 1e5}


class Breach(NamedTuple):
    """A constraint that a parse violates, and the chunk at which it does."""

    kind: str  # one of PENALTIES, or the kind of a SolverStopped
    chunk: int  # from 0
    constraint: str  # in words


class Arc(NamedTuple):
    """A variable of the program: 1 if the arc is in the parse."""

    chunk: int  # from 0
    head: int  # from 1; 0 is the root
    label: str
    score: float  # less the penalty of its breach
    breach: Breach | None = None


class Limit(NamedTuple):
    """At least, or at most, `bound` of these arcs are chosen. An arc that is listed twice counts twice."""

    arcs: Sequence[int]
    bound: int
    at_least: bool = False
    breach: Breach | None = None  # without one, it never gives way

    def excess(self, chosen: set[int]) -> int:
        """Return by how many arcs the limit is violated."""
        found = sum(map(chosen.__contains__, self.arcs))
        return max(self.bound - found if self.at_least else found - self.bound, 0)


class Solution(NamedTuple):
    """A tree among a program's arcs."""

    chosen: list[int]  # for each chunk, the number of its arc
    score: float  # less the penalties
    breaches: frozenset[Breach]


class Program:
    """`arcs` are in the order of their chunks, and each chunk's best first. `fallback` is some tree among them."""

    def __init__(self, arcs: Sequence[Arc], limits: Sequence[Limit], fallback: list[int], single_root: bool) -> None:
        self.arcs, self.fallback = arcs, fallback
        self.choices: list[list[int]] = [[] for _ in fallback]
        for number, arc in enumerate(arcs):
            self.choices[arc.chunk].append(number)
        roots = [Limit([number for number, arc in enumerate(arcs) if not arc.head], 1)]
        self.limits = [*limits, *(roots if single_root else [])]

    def cycle_limits(self, chosen: Sequence[int]) -> list[Limit]:
        """Return, for each cycle among the chosen arcs, a limit that rules out all cycles through just those chunks."""
        heads = [self.arcs[number].head - 1 for number in chosen]
        walk_of = [-1] * len(chosen)  # for each chunk, the start of the walk that first reached it
        limits = []
        for start in range(len(chosen)):
            path, chunk = [], start
            while chunk >= 0 and walk_of[chunk] < 0:
                path.append(chunk)
                walk_of[chunk] = start
                chunk = heads[chunk]
            if chunk >= 0 and walk_of[chunk] == start:
                cycle = path[path.index(chunk) :]
                inside = [arc for member in cycle for arc in self.choices[member] if self.arcs[arc].head - 1 in cycle]
                limits.append(Limit(inside, len(cycle) - 1))
        return limits

    def meets_all(self, chosen: Sequence[int]) -> bool:
        """Return whether the chosen arcs form a tree within every limit."""
        among = set(chosen)
        return not any(limit.excess(among) for limit in self.limits) and not self.cycle_limits(chosen)

    def solution(self, chosen: list[int]) -> Solution:
        """Score the chosen arcs, and list the constraints that they violate."""
        among, arcs = set(chosen), [self.arcs[number] for number in chosen]
        excesses: Counter[Breach] = Counter()
        for limit in self.limits:
            if limit.breach and (excess := limit.excess(among)):
                excesses[limit.breach] += excess
        score = sum(arc.score for arc in arcs) - sum(PENALTIES[breach.kind] * n for breach, n in excesses.items())
        return Solution(chosen, score, frozenset([*excesses, *(arc.breach for arc in arcs if arc.breach)]))
