"""This package is the two-stage constraint-based parser of Bharati, Husain, Misra and Sangal (2009)."""

import operator
import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.errors import UsageError
from hdcore.formats.inputs import Input, corpus_of
from hdcore.formats.source import PathLike
from hdcore.paninian.constraints.lexical import read_lexical
from hdcore.paninian.constraints.model import TIME_LIMIT, Options, constraint_model
from hdcore.paninian.constraints.solver import highspy
from hdcore.paninian.demand_frames.notation import read_frames
from hdcore.paninian.prepare import prepared

MOST_PARSES = 1000
_BATCH_PARSES = 5000  # held in memory at once
_SENTENCE_ID = re.compile(r"^#\s*sent_id\s*=.*\S", re.MULTILINE)
_EARLIER_RANKING = re.compile(r"^# (rank|cost) = .*\n", re.MULTILINE)


def _with_ranks(parses: Corpus, costs: list[list[float]], first: int) -> Corpus:
    """Adds comments. Sentences that have none are numbered from `first`."""
    own = parses.note("comments")
    comments: list[str] = []
    for number, ranked in enumerate(costs, first):
        row = len(comments)
        lines = _EARLIER_RANKING.sub("", own[row]) or f"# sent_id = {number}\n# text = {parses.texts[row]}\n"
        for rank, cost in enumerate(ranked, 1):
            renamed = _SENTENCE_ID.sub(rf"\g<0>-{rank}", lines) if rank > 1 else lines
            comments.append(f"{renamed}# rank = {rank}\n# cost = {cost:.3f}\n")
    return parses.with_notes(comments=Column.of(comments))


class Parser:
    """`constraint_parses`, with its files read once."""

    def __init__(
        self,
        k: int,
        partial: bool,
        model: PathLike | None,
        frames: PathLike | None,
        lexical: PathLike | None,
        time_limit: float,
    ) -> None:
        if not 1 <= operator.index(k) <= MOST_PARSES:
            raise UsageError(f"k must be from 1 to {MOST_PARSES:,}, not {k}.")
        if not time_limit >= 0:
            raise UsageError(f"the time limit must be 0 or more seconds, not {time_limit}.")
        highspy()
        own_frames = None if frames is None else read_frames(frames)
        self._options = Options(k, partial, time_limit, own_frames, read_lexical(lexical))
        self._model = constraint_model(model)
        self._sentences = 0

    def __call__(self, text: Input) -> Iterator[tuple[Corpus, list[int]]]:
        """Yield batches of parses, and how many of them each sentence has."""
        corpus = corpus_of(text)
        size = _BATCH_PARSES // self._options.k
        for first in range(0, len(corpus), size):
            parses, costs = self._model.parses(prepared(corpus[first : first + size], "tags", "chunks"), self._options)
            if self._options.k > 1:
                parses = _with_ranks(parses, costs, self._sentences + 1)
            self._sentences += len(costs)
            yield parses, list(map(len, costs))


def constraint_parses(
    text: Input,
    k: int = 1,
    *,
    partial: bool = False,
    model: PathLike | None = None,
    frames: PathLike | None = None,
    lexical: PathLike | None = None,
    time_limit: float = TIME_LIMIT,
) -> list[Corpus]:
    """Parse under hard constraints, and return each sentence's best parses. Needs the `constraints` extra.

    Args:
        text: Running text, sentences, or the `Path` of a file. Missing tags and chunks come from the bundled model.
        k: How many parses to find for each sentence, up to 1,000.
        partial: Stop after the first stage: clauses, and whatever else it leaves, hang from the root.
        model: A model from the `constraint` trainer, to use in place of the bundled one.
        frames: A file of demand frames, to use in place of the model's.
        lexical: A file of lexical constraints, to use in place of the bundled one.
        time_limit: The solver's seconds for each sentence.

    Returns:
        For each sentence, a Corpus of up to `k` parses, the best first.

    Example:
        >>> parses = hdcore.constraint_parses(hdcore.read("tiny.conllx"), k=2)[0]
        >>> len(parses), parses[0].root.form
        (2, 'खाए')
    """
    batches = Parser(k, partial, model, frames, lexical, time_limit)(text)
    return [parses[a:b] for parses, counts in batches for a, b in pairwise(np.cumsum([0, *counts]).tolist())]
