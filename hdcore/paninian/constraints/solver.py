"""This module solves integer programs with HiGHS, and lists their solutions from the best down."""

import heapq
import importlib
import time
from collections import Counter
from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy as np

from hdcore.errors import needs_extra
from hdcore.paninian.constraints.program import PENALTIES, Limit, Program, Solution

Choices = list[list[int]]  # for each chunk, the arcs that it may still take, the best first

_OPTIONS = {"output_flag": False, "presolve": "off", "mip_rel_gap": 0.0, "mip_heuristic_run_feasibility_jump": False}


def highspy() -> Any:
    """Return the solver's module, or raise UsageError if it is not installed."""
    with needs_extra("constraints", "the constraint parser's HiGHS solver"):
        return importlib.import_module("highspy")


class SolverStopped(Exception):
    """HiGHS gave no answer. The message completes "the solver ...", and `kind` is written to MISC as `Relaxed`."""

    kind = "solver"


class OutOfTime(SolverStopped):
    """The sentence's time limit is used up."""

    kind = "time"

    def __init__(self) -> None:
        super().__init__("ran out of time")


class Budget:
    """The seconds that the solver may still spend on a sentence, and why it stopped, if it has."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self.stopped: SolverStopped | None = None


class _Highs:
    """A program in the solver. Limits against cycles are added as cycles turn up."""

    def __init__(self, program: Program, budget: Budget) -> None:
        self._program = program
        self._budget = budget
        self._highs = highspy().Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        size = len(program.arcs)
        self._columns = np.arange(size, dtype=np.int32)
        self._highs.addVars(size, np.zeros(size), np.ones(size))
        self._highs.changeColsCost(size, self._columns, np.array([-arc.score for arc in program.arcs]))
        self._highs.changeColsIntegrality(size, self._columns, np.ones(size, np.uint8))
        starts = np.array([arcs[0] for arcs in program.choices], np.int32)
        ones = np.ones(len(program.choices))
        self._highs.addRows(len(starts), ones, ones, size, starts, self._columns, np.ones(size))
        for limit in program.limits:
            self._add(limit)

    def _add(self, limit: Limit) -> None:
        terms = Counter(limit.arcs)
        if limit.breach:  # a slack variable
            terms[self._highs.getNumCol()] = 1 if limit.at_least else -1
            self._highs.addCol(PENALTIES[limit.breach.kind], 0, np.inf, 0, np.zeros(0, np.int32), np.zeros(0))
        bounds = (limit.bound, np.inf) if limit.at_least else (-np.inf, limit.bound)
        self._highs.addRow(*bounds, len(terms), np.array([*terms], np.int32), np.array([*terms.values()], float))

    def _run(self, relaxation: bool) -> list[float] | None:
        if self._budget.seconds <= 0:
            raise OutOfTime
        self._highs.setOptionValue("solve_relaxation", relaxation)
        # A linear program is timed from the solver's first run, and an integer program from its own start.
        self._highs.setOptionValue("time_limit", self._budget.seconds + self._highs.getRunTime() * relaxation)
        start = time.perf_counter()
        self._highs.run()
        self._budget.seconds -= time.perf_counter() - start
        status = self._highs.getModelStatus()
        if status.name == "kTimeLimit":
            raise OutOfTime
        if status.name not in ("kOptimal", "kInfeasible", "kUnboundedOrInfeasible"):
            raise SolverStopped(f"stopped with the status '{self._highs.modelStatusToString(status)}'")
        return self._highs.getSolution().col_value[: len(self._columns)] if status.name == "kOptimal" else None

    def best(self, choices: Choices) -> list[int] | None:
        upper = np.zeros(len(self._columns))
        upper[[arc for arcs in choices for arc in arcs]] = 1
        self._highs.changeColsBounds(len(upper), self._columns, np.zeros(len(upper)), upper)
        while True:
            values = self._run(relaxation=True)  # much quicker, and nearly always integral already
            if values and any(1e-6 < value < 1 - 1e-6 for value in values):
                values = self._run(relaxation=False)
            if values is None:
                return None
            chosen = [arc for arc, value in enumerate(values) if value > 0.5]
            if not (limits := self._program.cycle_limits(chosen)):
                return chosen
            for limit in limits:
                self._add(limit)


def solutions(program: Program, budget: Budget) -> Iterator[Solution]:
    """Yield every tree, the best first, by Lawler's (1972) partition. Raises SolverStopped.

    A part waits under a bound on its score, and is solved only when it comes to the front. If each chunk's best arc
    breaks no limit, that is the optimum, and the solver is not called.
    """
    scores = [arc.score for arc in program.arcs]
    order = count()  # breaks ties in the heap
    highs = None
    waiting: list[tuple[float, int, Choices, Solution | None]] = [(0.0, next(order), program.choices, None)]
    while waiting:
        *_, choices, solution = heapq.heappop(waiting)
        if solution is None:
            chosen: list[int] | None = [arcs[0] for arcs in choices]
            if chosen and not program.meets_all(chosen):
                highs = highs or _Highs(program, budget)
                chosen = highs.best(choices)
            if chosen:
                solution = program.solution(chosen)
                heapq.heappush(waiting, (-solution.score, -next(order), choices, solution))
            continue
        yield solution
        bound = sum(scores[arcs[0]] for arcs in choices)
        choices = list(choices)
        for chunk, taken in enumerate(solution.chosen):
            bound -= scores[choices[chunk][0]]
            if others := [arc for arc in choices[chunk] if arc != taken]:
                part = [*choices[:chunk], others, *choices[chunk + 1 :]]
                heapq.heappush(waiting, (-min(bound + scores[others[0]], solution.score), next(order), part, None))
            bound += scores[taken]
            choices[chunk] = [taken]
