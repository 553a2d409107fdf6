"""This module compares feature sets for the linear parsers: by cross-validation, ablation and forward selection."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.trees import null_tokens
from hdcore.errors import DataError, OnError, UsageError, option, require_choice, require_range
from hdcore.evaluation.scores import evaluate
from hdcore.formats.inputs import Input, trees_of
from hdcore.formats.source import PathLike
from hdcore.models.kinds import LINEAR_PARSERS
from hdcore.parallel import ordered_map, thread_count
from hdcore.parsing.linear.presets import load_features
from hdcore.parsing.linear.templates import FeatureSet
from hdcore.parsing.tagging import bundled_model
from hdcore.training import linear, loop
from hdcore.training.folds import fold_masks, trained
from hdcore.training.recipe import Recipe

MODES = ("compare", "cumulative", "ablation", "forward")
PARSERS = (*LINEAR_PARSERS, "two-stage", "three-stage")

Scores: TypeAlias = dict[str, float]


class Trial(NamedTuple):
    """One row of an experiment's results."""

    features: str  # the set's name; or "all", "+ group" or "- group"
    scores: Scores


def experiment(
    treebank: Input,
    features: PathLike | Sequence[PathLike] = "default",
    *,
    mode: str = "compare",
    parser: str = "arc-eager",
    folds: int = 5,
    dev: Input | None = None,
    predict_tags: bool = False,
    sentences: int | None = None,
    epochs: int | None = None,
    seed: int = 1,
    unit: str | None = None,
    order: int | None = None,
    k_best: int | None = None,
    base: str | None = None,
    threads: int | None = None,
    on_error: str | OnError = "stop",
    on_trial: Callable[[Trial], None] | None = None,
) -> list[Trial]:
    """Cross-validate, ablate or select the features of a linear parser.

    Args:
        treebank: The trees, in any form that `train` takes.
        features: The name of a feature set, or a file of templates. To compare several, a list of them.
        mode: "compare" scores each set as it is. "cumulative" adds the set's groups one by one, in their order.
            "ablation" leaves out each group in turn. "forward" adds the group that raises LAS most, until none does.
        parser: A linear parser; or "two-stage" or "three-stage", whose stage between chunks gets the features.
        folds: The number of folds of cross-validation. Each is a run of consecutive sentences.
        dev: Trees to score on, in place of cross-validation.
        predict_tags: Also score on `dev` with the bundled model's tags in place of its own.
        sentences: Use only so many sentences of `treebank`, evenly spaced.
        epochs: As for `train`.
        seed: As for `train`.
        unit: As for `train`.
        order: As for `train`.
        k_best: As for `train`.
        base: As for `train`.
        threads: The number of folds to train at once. By default, one for each core, up to 8.
        on_error: As for `train`.
        on_trial: A function to call with each result as soon as it is known.

    Returns:
        A named tuple `(features, scores)` for each set that was tried. `scores` has "uas", "las" and "label", in
        percent; with `predict_tags`, it also has each of them with the suffix "_predicted_tags".

    Example:
        >>> for name, scores in hdcore.experiment("tiny.conllx", ["pos", "morphology"], folds=2, epochs=1):
        ...     print(name, list(scores))
        pos ['uas', 'las', 'label']
        morphology ['uas', 'las', 'label']
    """
    names = [os.fspath(name) for name in ([features] if isinstance(features, str | os.PathLike) else features)]
    require_choice("mode", mode, MODES)
    require_choice("parser", parser, PARSERS)
    require_range("folds", folds, 2)
    require_range("sentences", sentences, 1)
    if mode != "compare" and len(names) != 1:
        raise UsageError(f"{option('mode', mode)} takes one {option('features')}.")
    if predict_tags and dev is None:
        needed = f"{option('dev')}: sentences that the bundled model was not trained on"
        raise UsageError(f"{option('predict_tags', True)} needs {needed}.")
    recipe = Recipe(parser, epochs=epochs, seed=seed, unit=unit, order=order, k_best=k_best, base=base)
    threads = thread_count(threads)
    feature_sets = [load_features(name) for name in names]

    trees = loop.usable_trees(trees_of(treebank, on_error), recipe)
    if not len(trees):
        raise DataError("there are no trees to train on.")
    trees = sample(trees, sentences or len(trees))
    if dev is None:
        splits = _cross_validation(trees, folds)
    else:
        test = loop.usable_trees(trees_of(dev, on_error), recipe)
        splits = [_Split(trees, test, _retagged(test, threads) if predict_tags else None)]

    runner = _Runner(splits, recipe, threads)
    searches = {"cumulative": runner.cumulative, "ablation": runner.ablation, "forward": runner.forward_selection}
    trials = []
    for trial in runner.compare(names, feature_sets) if mode == "compare" else searches[mode](feature_sets[0]):
        trials.append(trial)
        if on_trial:
            on_trial(trial)
    return trials


def sample(corpus: Corpus, sentences: int) -> Corpus:
    """Return at most so many sentences, evenly spaced."""
    return corpus.select(np.arange(sentences) * len(corpus) // sentences) if sentences < len(corpus) else corpus


@dataclass(frozen=True)
class _Split:
    train: Corpus
    test: Corpus
    retagged: Corpus | None = None  # the test sentences with predicted tags


def _cross_validation(corpus: Corpus, folds: int) -> list[_Split]:
    if len(corpus) < folds:
        cause = f"{len(corpus)} sentences are too few for {folds} folds."
        raise DataError(cause, remedy=f"Use fewer {option('folds')}.")
    return [_Split(corpus.select(~fold), corpus.select(fold)) for fold in fold_masks(corpus, folds)]


def _retagged(dev: Corpus, threads: int) -> Corpus:
    if linear.holds_chunk_heads(dev) or null_tokens(dev).any():
        remedy = f"Give a {option('dev')} with all its words and no NULL tokens."
        raise DataError("the bundled model tags whole sentences.", remedy=remedy)
    return bundled_model().annotate(dev, threads=threads)


@dataclass(frozen=True)
class _Runner:
    """Trains and scores one kind of parser on fixed splits, with one feature set after another."""

    splits: Sequence[_Split]
    recipe: Recipe
    threads: int

    def compare(self, names: Sequence[str], feature_sets: Sequence[FeatureSet]) -> Iterator[Trial]:
        for name, features in zip(names, feature_sets, strict=True):
            yield Trial(name, self._score(features))

    def cumulative(self, features: FeatureSet) -> Iterator[Trial]:
        groups = self._groups(features)
        for count, group in enumerate(groups, 1):
            if self._can_parse(chosen := features.only(groups[:count])):
                yield Trial(f"+ {group}", self._score(chosen))

    def ablation(self, features: FeatureSet) -> Iterator[Trial]:
        groups = self._groups(features)
        yield Trial("all", self._score(features))
        for group in groups:
            if self._can_parse(rest := features.only(set(groups) - {group})):
                yield Trial(f"- {group}", self._score(rest))

    def forward_selection(self, features: FeatureSet) -> Iterator[Trial]:
        groups = self._groups(features)
        chosen: list[str] = []
        best_las = -1.0
        while True:
            candidates = {group: features.only([*chosen, group]) for group in groups if group not in chosen}
            scores = {group: self._score(each) for group, each in candidates.items() if self._can_parse(each)}
            best = max(scores, key=lambda group: scores[group]["las"], default=None)
            if best is None or scores[best]["las"] <= best_las:
                return
            chosen.append(best)
            best_las = scores[best]["las"]
            yield Trial(f"+ {best}", scores[best])

    def _groups(self, features: FeatureSet) -> list[str]:
        """Return the groups that have templates for this parser and this treebank."""
        usable = linear.usable_features(features, self.splits[0].train, self.recipe.learner)
        if not self._can_parse(usable):
            raise DataError(f"there are no templates for the {self.recipe.learner.parser} parser.", features.source)
        return usable.groups()

    def _can_parse(self, features: FeatureSet) -> bool:
        main_section = linear.sections_for(self.recipe.learner)[0]
        return bool(features.groups([main_section]))

    def _score(self, features: FeatureSet) -> Scores:
        """Return the scores averaged over the tokens of all the splits."""
        stop = threading.Event()
        threads = min(self.threads, len(self.splits))
        results = list(ordered_map(lambda split: self._run(features, split, stop), self.splits, threads, stop.set))
        tokens = [split.test.token_count for split in self.splits]
        return {name: float(np.average([result[name] for result in results], weights=tokens)) for name in results[0]}

    def _run(self, features: FeatureSet, split: _Split, stop: threading.Event) -> Scores:
        def stop_if_asked(_: float) -> None:
            if stop.is_set():  # only the main thread hears Ctrl-C
                raise KeyboardInterrupt

        trainer: loop.Trainer
        if self.recipe.parser in LINEAR_PARSERS:
            trainer = linear.Trainer(split.train, features, self.recipe, on_chunks=False)
        else:
            trainer = loop.make_trainer(split.train, replace(self.recipe, features=features))
        model = trained(trainer, self.recipe.epoch_count, stop_if_asked)
        scores: Scores = {}
        for suffix, given in (("", split.test), ("_predicted_tags", split.retagged)):
            if given is not None:
                found = evaluate(split.test, model.annotate(given))
                scores |= {name + suffix: found[name] for name in ("uas", "las", "label")}
        return scores
