"""Comparing feature sets: cross-validation, ablation and forward selection."""

import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hdcore.corpus import Corpus
from hdcore.errors import DataError
from hdcore.evaluation.scores import evaluate
from hdcore.parallel import ordered_map
from hdcore.parsing.linear.model import LinearModel
from hdcore.parsing.linear.templates import FeatureSet
from hdcore.training.linear import Trainer, sections_for, usable_features
from hdcore.training.recipe import Recipe

_SCORES = ("uas", "las", "label")

Scores = dict[str, float]
Row = tuple[str, Scores]


@dataclass(frozen=True)
class Split:
    train: Corpus
    test: Corpus
    retagged: Corpus | None = None  # the test sentences with predicted tags


def folds(corpus: Corpus, count: int) -> list[Split]:
    """Each fold is a run of sentences, so that a document is seldom on both sides."""
    if len(corpus) < count:
        raise DataError(f"{len(corpus)} sentences are too few for {count} folds. Use fewer --folds.")
    fold_of = np.arange(len(corpus)) * count // len(corpus)
    return [Split(corpus.select(fold_of != fold), corpus.select(fold_of == fold)) for fold in range(count)]


def sample(corpus: Corpus, sentences: int) -> Corpus:
    """At most so many sentences, evenly spaced."""
    return corpus.select(np.arange(sentences) * len(corpus) // sentences) if sentences < len(corpus) else corpus


@dataclass(frozen=True)
class Experiment:
    splits: Sequence[Split]
    recipe: Recipe
    threads: int = 1

    def score(self, features: FeatureSet) -> Scores:
        """Over the tokens of all the splits."""
        stop, threads = threading.Event(), min(self.threads, len(self.splits))
        results = list(ordered_map(lambda split: self._run(features, split, stop), self.splits, threads, stop.set))
        tokens = [split.test.token_count for split in self.splits]
        return {name: float(np.average([result[name] for result in results], weights=tokens)) for name in results[0]}

    def cumulative(self, features: FeatureSet) -> Iterator[Row]:
        """The groups, added one by one in their order."""
        groups = self._groups(features)
        for count, group in enumerate(groups, 1):
            if self._can_parse(chosen := features.only(groups[:count])):
                yield f"+ {group}", self.score(chosen)

    def ablation(self, features: FeatureSet) -> Iterator[Row]:
        """All the groups, and then all but each."""
        groups = self._groups(features)
        yield "all", self.score(features)
        for group in groups:
            if self._can_parse(rest := features.only(set(groups) - {group})):
                yield f"- {group}", self.score(rest)

    def forward_selection(self, features: FeatureSet) -> Iterator[Row]:
        """Adds the group that raises LAS most, until none does."""
        groups, best = self._groups(features), -1.0
        chosen: list[str] = []
        while True:
            trials = {group: features.only([*chosen, group]) for group in groups if group not in chosen}
            rows = [(group, self.score(trial)) for group, trial in trials.items() if self._can_parse(trial)]
            group, scores = max(rows, key=lambda row: row[1]["las"], default=("", {"las": best}))
            if scores["las"] <= best:
                return
            chosen, best = [*chosen, group], scores["las"]
            yield f"+ {group}", scores

    def _groups(self, features: FeatureSet) -> list[str]:
        usable = usable_features(features, self.splits[0].train, self.recipe)
        if not self._can_parse(usable):
            raise DataError(f"there are no templates for the {self.recipe.parser} parser.", features.source)
        return usable.groups()

    def _can_parse(self, features: FeatureSet) -> bool:
        return bool(features.groups(sections_for(self.recipe)[:1]))

    def _run(self, features: FeatureSet, split: Split, stop: threading.Event) -> Scores:
        def check(share: float) -> None:
            if stop.is_set():  # only the main thread hears Ctrl-C
                raise KeyboardInterrupt

        trainer = Trainer(split.train, features, self.recipe, on_chunks=False)
        for epoch in range(self.recipe.epoch_count):
            trainer.run_epoch(epoch, check)
        model = LinearModel(trainer.model_file())
        scores: Scores = {}
        for suffix, given in (("", split.test), ("_predicted_tags", split.retagged)):
            if given is not None:
                found = evaluate(split.test, model.annotate(given))
                scores |= {name + suffix: found[name] for name in _SCORES}
        return scores
