"""This module ranks the arcs of a treebank that a model finds least likely."""

import heapq
import math
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from itertools import chain, zip_longest
from typing import ClassVar, Protocol, runtime_checkable

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.counts import count_pairs
from hdcore.corpus.trees import IN_CHUNK, inside_chunks, null_tokens, parent_rows, sound_trees, without_nulls
from hdcore.text.sentences import LONGEST_SENTENCE
from hdcore.treebank.faults import arc_lines

_MAX_LOG_ODDS = 99.0  # for an arc that the model rules out


@runtime_checkable
class ArcScorer(Protocol):
    """A model that gives the scores of arcs as well as a tree."""

    def annotate(self, corpus: Corpus, keep_tags: bool = False, threads: int = 1) -> Corpus:
        """Return the same sentences, each with a tree."""

    def scores(self, corpus: Corpus) -> list[tuple[np.ndarray, np.ndarray]]:
        """Return each sentence's scores of arcs, `[word, head]`, and of tags."""


@dataclass(frozen=True, order=True)
class Suspect:
    """An arc that may be an annotation error: as the treebank has it, and as the model has it."""

    kind: ClassVar[str] = "suspect"
    score: float  # the natural log of the odds against the annotation
    file: str
    line: int
    word: str
    head: str
    label: str
    model_head: str
    model_label: str

    @property
    def message(self) -> str:
        """The finding in words."""
        given, predicted = f"{self.label} of {self.head}", f"{self.model_label} of {self.model_head}"
        return f"{self.word} is {given}, but the model has {predicted} (score {self.score:.1f})."


def _as_the_model_sees(corpus: Corpus) -> Corpus:
    """Without NULL nodes. The number `own` is 1 where a word's arc is still the annotator's."""
    parents, labels = parent_rows(corpus), corpus.column("deprel")
    # The treebank lets a mark head a list, or words of its own chunk. The bundled model never does.
    is_mark = corpus.column("xpos").is_among(["SYM"])
    heads_a_list = is_mark & np.isin(np.arange(corpus.token_count), parents[labels.is_among(["ccof"])])
    by_convention = heads_a_list | heads_a_list[parents] | (is_mark[parents] & inside_chunks(corpus))
    own = ~null_tokens(corpus)[parents] & ~by_convention & ~labels.is_among([IN_CHUNK])
    marked = corpus.with_numbers(own=own.astype(np.int32))
    return without_nulls(sound_trees(marked.select(corpus.lengths <= LONGEST_SENTENCE), lambda error: None))


class Suspects:
    """Takes a treebank in batches, and keeps the `most` arcs that are likeliest to be wrong.

    A head is judged by the model's arc scores. A label is judged by how seldom the treebank has it where the model
    chooses the same head and another label.
    """

    def __init__(self, model: ArcScorer, most: int) -> None:
        self._model, self._most = model, most
        self._heads: list[Suspect] = []
        self._labels: defaultdict[tuple[str, str], list[Suspect]] = defaultdict(list)
        self._pairs: Counter[tuple[str, str]] = Counter()  # the model's label, and the treebank's

    def add(self, batch: Corpus) -> None:
        """Parse one batch, and keep its least likely arcs."""
        corpus = _as_the_model_sees(batch)
        if not len(corpus):
            return
        parsed = self._model.annotate(corpus)
        lines = arc_lines(corpus)
        own = corpus.numbers["own"] > 0
        forms, labels, predicted = corpus.column("form"), corpus.column("deprel"), parsed.column("deprel")
        scores = self._model.scores(corpus)
        same_head = parsed.heads == corpus.heads
        self._pairs += count_pairs(predicted, labels, own & same_head)
        for row in np.flatnonzero(own & ~(same_head & labels.equals(predicted))).tolist():
            index, number = corpus.sentence_of[row], corpus.ids[row]
            heads = corpus.heads[row], parsed.heads[row]
            head, model_head = (forms[row - number + head] if head else "the root" for head in heads)
            arcs = scores[index][0][number - 1]
            source = corpus.note("source")[index]
            odds = min(float(arcs[heads[1]] - arcs[heads[0]]), _MAX_LOG_ODDS)
            suspect = Suspect(odds, source, int(lines[row]), forms[row], head, labels[row], model_head, predicted[row])
            if not same_head[row]:
                self._heads.append(suspect)
            elif len(alike := self._labels[predicted[row], labels[row]]) < self._most:
                alike.append(suspect)
        self._heads = heapq.nlargest(self._most, self._heads)

    def ranked(self) -> list[Suspect]:
        """Return the suspect arcs, the likeliest errors first."""
        relabelled = [
            replace(suspect, score=math.log((self._pairs[theirs, theirs] + 1) / self._pairs[theirs, ours]))
            for (theirs, ours), suspects in self._labels.items()
            for suspect in suspects
        ]
        # The two kinds of score are on different scales, so the two rankings take turns.
        rankings = (heapq.nlargest(self._most, kind) for kind in (self._heads, relabelled))
        in_turn = chain.from_iterable(zip_longest(*rankings))
        return [suspect for suspect in in_turn if suspect and suspect.score > 0][: self._most]
