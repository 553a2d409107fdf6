"""The integer programs and the k-best lists, against brute force."""

import random
from itertools import product

import pytest

from hdcore.paninian.constraints import solver
from hdcore.paninian.constraints.program import PENALTIES, Arc, Breach, Limit, Program
from hdcore.paninian.constraints.solver import Budget, OutOfTime, solutions

pytest.importorskip("highspy")


def reaches_the_root(heads):
    reached = {0}
    for _ in heads:
        reached |= {word for word, head in enumerate(heads, 1) if head in reached}
    return len(reached) == len(heads) + 1


def random_program(seed):
    """Its arcs hold a chain, so that there is a tree."""
    draw = random.Random(seed)
    size, arcs, chain = draw.randint(1, 4), [], []
    for chunk in range(size):
        heads = [chunk, *draw.choices([head for head in range(size + 1) if head != chunk + 1], k=2)]
        scores = sorted((-draw.choice([1, 5 * draw.random()]) for _ in heads), reverse=True)  # with ties
        draw.shuffle(heads)
        chain.append(len(arcs) + heads.index(chunk))
        arcs += [Arc(chunk, head, f"label{len(arcs) + i}", scores[i]) for i, head in enumerate(heads)]
    limits = [
        Limit(draw.choices(range(len(arcs)), k=4), draw.randint(1, 2), draw.random() < 0.4, Breach(kind, 0, str(i)))
        for i, kind in enumerate(draw.choices(list(PENALTIES), k=draw.randint(0, 4)))
    ]
    single_root = seed % 2 == 0
    return Program(arcs, limits, chain, single_root), limits, single_root


def all_trees(arcs, limits, single_root):
    scores = {}
    for chosen in product(*(range(first, first + 3) for first in range(0, len(arcs), 3))):
        heads = [arcs[number].head for number in chosen]
        if reaches_the_root(heads) and (heads.count(0) == 1 or not single_root):
            scores[chosen] = sum(arcs[number].score for number in chosen)
            for limit in limits:
                over = sum(limit.arcs.count(number) for number in chosen) - limit.bound
                scores[chosen] -= PENALTIES[limit.breach.kind] * max(-over if limit.at_least else over, 0)
    return scores


def test_the_solutions_are_all_the_trees_from_the_best_down(monkeypatch):
    runs, run = [], solver._Highs._run
    monkeypatch.setattr(
        solver._Highs, "_run", lambda self, relaxation: runs.append(relaxation) or run(self, relaxation)
    )
    for seed in range(100):
        program, limits, single_root = random_program(seed)
        expected, found = all_trees(program.arcs, limits, single_root), list(solutions(program, Budget(600)))
        assert sorted(tuple(each.chosen) for each in found) == sorted(expected)
        assert [each.score for each in found] == pytest.approx([expected[tuple(each.chosen)] for each in found])
        assert [each.score for each in found] == pytest.approx(sorted(expected.values(), reverse=True), abs=1e-5)
    assert set(runs) == {True, False}  # some programs needed branching


def rivals():
    """Three chunks, of which any two exclude each other: the linear relaxation takes half of each."""
    arcs = [Arc(chunk, 0, label, score - chunk / 10 * (label == "a")) for chunk in range(3) for label, score in BOTH]
    limits = [Limit(pair, 1, False, Breach("unique", 0, str(pair))) for pair in ([0, 2], [0, 4], [2, 4])]
    return Program(arcs, limits, [0, 2, 4], single_root=False)


BOTH = ("a", 0.0), ("b", -1.0)


def test_a_fractional_optimum_is_not_taken_for_a_parse():
    best = next(solutions(rivals(), Budget(600)))
    assert (best.chosen, best.score, best.breaches) == ([0, 3, 5], -2.0, frozenset())


def test_the_solver_is_not_run_without_time():
    with pytest.raises(OutOfTime):
        next(solutions(rivals(), Budget(0)))
