"""This module holds a stage's soft constraints: log-linear models of each chunk's head and of the arc's label."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.column import Offsets
from hdcore.paninian.constraints.features import Features
from hdcore.paninian.constraints.weights import Scores, Weights, log_softmax
from hdcore.parsing.linear.token_table import Hashes
from hdcore.rules.attributes import AttributeTable

_PAIRS_AT_ONCE = 8192  # bounds the memory of the hashes


class Pairs(NamedTuple):
    """Some chunks, each with every possible head: the root first, then the other chunks of its sentence."""

    dependents: Offsets
    heads: Offsets  # rows; the root's is one past the last
    starts: Offsets  # where each chunk's pairs begin

    @classmethod
    def of(cls, corpus: Corpus, rows: Offsets) -> "Pairs":
        """Return the pairs whose dependents are `rows`."""
        sizes = corpus.lengths[corpus.sentence_of[rows]]
        starts = np.cumsum(sizes) - sizes
        dependents = np.repeat(rows, sizes)
        heads = np.arange(len(dependents)) + np.repeat(rows - corpus.ids[rows] - starts, sizes)
        heads += heads >= dependents
        heads[starts] = corpus.token_count
        return cls(dependents, heads, starts)


def label_scores(weights: Weights, hashes: Hashes) -> Scores:
    """Return log probabilities, `[arc, label]`."""
    scores = weights.scores(hashes)
    return log_softmax(scores.ravel(), np.arange(0, scores.size, scores.shape[1])).reshape(scores.shape)


def _blocks(count: int, size: int) -> Iterator[slice]:
    return (slice(first, first + size) for first in range(0, count, size))


@dataclass(frozen=True)
class Preferences:
    """The templates and weights of one stage."""

    templates: Mapping[str, Sequence[str]]  # for "heads" and for "labels"
    weights: Mapping[str, Weights]

    def heads(self, table: AttributeTable, pairs: Pairs) -> Scores:
        """Return, for each pair, the log probability of that head."""
        features, weights = Features(self.templates["heads"], table), self.weights["heads"]
        blocks = _blocks(len(pairs.heads), _PAIRS_AT_ONCE)
        scores = [weights.scores(features(pairs.dependents[block], pairs.heads[block])) for block in blocks]
        return log_softmax(np.concatenate(scores).ravel(), pairs.starts)

    def labels(self, table: AttributeTable, dependents: Offsets, heads: Offsets) -> Scores:
        """Return the log probability of each label on these arcs, `[arc, label]`."""
        features, weights = Features(self.templates["labels"], table), self.weights["labels"]
        blocks = _blocks(len(heads), _PAIRS_AT_ONCE // 16)
        return np.concatenate([label_scores(weights, features(dependents[block], heads[block])) for block in blocks])
