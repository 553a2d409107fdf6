"""This module finds the k best parses over both stages."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Offsets
from hdcore.corpus.trees import JOINING_LABEL
from hdcore.paninian.constraints.candidates import Stage
from hdcore.paninian.constraints.grammar import Grammar
from hdcore.paninian.constraints.program import PENALTIES, Breach, Program
from hdcore.paninian.constraints.solver import Budget, SolverStopped, solutions

_MAX_COST = min(PENALTIES.values()) / 2  # a parse that costs more breaks a constraint that the best one meets
_MAX_PARTIAL_PARSES = 10  # for each parse that is wanted
_CHUNKS_AT_ONCE = 8000  # bounds the memory of scoring


class Parse(NamedTuple):
    """One sentence's arcs between chunks."""

    cost: float  # how far it falls short of the best, in log probability
    heads: tuple[int, ...]
    labels: tuple[str, ...]
    breaches: frozenset[Breach]

    @property
    def is_fallback(self) -> bool:
        """Whether the solver stopped before its first solution, so that any constraint may be broken."""
        return any(breach.kind not in PENALTIES for breach in self.breaches)


def _ranked(program: Program, budget: Budget) -> Iterator[Parse]:
    """Never empty: if the solver stops before the first solution, the program's fallback stands in."""

    def parse(chosen: list[int], cost: float, breaches: frozenset[Breach]) -> Parse:
        arcs = [program.arcs[number] for number in chosen]
        return Parse(cost, tuple(arc.head for arc in arcs), tuple(arc.label for arc in arcs), breaches)

    best = None
    try:
        for solution in solutions(program, budget):
            best = solution.score if best is None else best
            if best - solution.score > _MAX_COST:
                return
            yield parse(solution.chosen, max(best - solution.score, 0.0), solution.breaches)
    except SolverStopped as stopped:
        budget.stopped = stopped
        if best is None:
            yield parse(program.fallback, 0.0, frozenset([Breach(stopped.kind, 0, "")]))


class _Sentence:
    """The best parses so far. A partial parse costs as much as its best completion, which bounds the search."""

    def __init__(self, program: Program, k: int, seconds: float) -> None:
        self.budget = Budget(seconds)
        self._k = k
        self._last_cost = 0.0
        self.partials = islice(_ranked(program, self.budget), k * _MAX_PARTIAL_PARSES)
        self.parses: list[Parse] = []

    def _wants(self, cost: float) -> bool:
        return len(self.parses) < self._k or cost < self.parses[-1].cost

    def more_partials(self) -> Iterator[Parse]:
        for _ in range(1 + self._k // 3):
            if self._wants(self._last_cost) and (partial := next(self.partials, None)):
                self._last_cost = partial.cost
                if self._wants(partial.cost):
                    yield partial

    def complete(self, partial: Parse, program: Program) -> None:
        for rest in _ranked(program, self.budget):
            parse = rest._replace(cost=partial.cost + rest.cost, breaches=partial.breaches | rest.breaches)
            if self.parses and (len(parse.breaches) > len(self.parses[0].breaches) or rest.is_fallback):
                return
            # Two partial parses can lead to one tree.
            same = [old for old in self.parses if old.heads == parse.heads and old.labels == parse.labels]
            if not same or parse.cost < same[0].cost:
                others = [old for old in self.parses if not same or old is not same[0]]
                self.parses = sorted([*others, parse], key=lambda each: each.cost)[: self._k]
            if not self._wants(parse.cost):
                return


def with_parses(chunks: Corpus, parses: Sequence[Parse]) -> Corpus:
    """Return the chunks with the arcs of one parse for each sentence."""
    heads = np.fromiter(chain.from_iterable(parse.heads for parse in parses), np.int32)
    return chunks.with_columns(heads, deprel=Column.of(label for parse in parses for label in parse.labels))


class Search:
    """`chunks` is from `normalised_chunks`. With one stage, it gives partial parses."""

    def __init__(self, chunks: Corpus, stages: Sequence[Stage], grammar: Grammar, k: int, seconds: float) -> None:
        size = chunks.token_count
        columns = {**chunks.columns, "deprel": Column.constant(JOINING_LABEL, size)}
        self._chunks = Corpus(chunks.offsets, columns, {"head": np.zeros(size, np.int32), "origin": np.arange(size)})
        self._stages, self._grammar, self._k, self._seconds = stages, grammar, k, seconds

    def _programs(self, stage: int, known: Corpus) -> Iterator[Program]:
        return self._stages[stage].programs(known, known.numbers["origin"].astype(np.int64), self._grammar)

    def _block(self, numbers: Offsets) -> list[_Sentence]:
        chunks = self._chunks.select(numbers)
        sentences = [_Sentence(program, self._k, self._seconds) for program in self._programs(0, chunks)]
        if len(self._stages) == 1:
            for sentence in sentences:
                sentence.parses = list(islice(sentence.partials, self._k))
            return sentences
        # In rounds, so that the second stage scores many partial parses at once.
        while drawn := [(i, partial) for i, each in enumerate(sentences) for partial in each.more_partials()]:
            known = with_parses(chunks.select(np.array([i for i, _ in drawn])), [partial for _, partial in drawn])
            for (i, partial), program in zip(drawn, self._programs(1, known), strict=True):
                sentences[i].complete(partial, program)
        return sentences

    def __iter__(self) -> Iterator[tuple[list[Parse], SolverStopped | None]]:
        """For each sentence, its parses from the best down, and why the solver stopped, if it did."""
        blocks = self._chunks.offsets[:-1] * (1 + self._k // 3) // _CHUNKS_AT_ONCE
        for numbers in np.split(np.arange(len(blocks)), np.flatnonzero(np.diff(blocks)) + 1):
            yield from ((sentence.parses, sentence.budget.stopped) for sentence in self._block(numbers))
