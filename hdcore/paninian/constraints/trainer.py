"""This module learns the soft constraints of both stages, an epoch at a time."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.trees import parent_rows
from hdcore.errors import DataError, UsageError, option
from hdcore.models.file import ModelFile, Tensors
from hdcore.paninian.clauses import finite_verbs
from hdcore.paninian.constraints.features import Features, feature_table, normalised_chunks
from hdcore.paninian.constraints.preferences import Pairs, label_scores
from hdcore.paninian.constraints.stages import examples
from hdcore.paninian.constraints.weights import Weights, deflated, log_softmax
from hdcore.paninian.demand_frames import frames_for
from hdcore.paninian.staged.parts import chunk_columns
from hdcore.resources import word_lists
from hdcore.rules.attributes import AttributeTable
from hdcore.text.scripts import main_script
from hdcore.training.recipe import Recipe

_BATCH_SIZE = 128  # chunks in a minibatch
_LEARNING_RATE = 0.1  # of AdaGrad
_CHUNKS_PER_LABEL = 20_000  # a label needs one occurrence for each so many chunks


class _Learner:
    """One of the four models: the heads, or given `classes` the labels, of the chunks in `wanted`."""

    def __init__(self, features: Features, trees: Corpus, wanted: Mask, classes: Offsets | None, count: int) -> None:
        self._features, self._trees, self._classes = features, trees, classes
        self.rows = np.flatnonzero(wanted)
        self._heads = np.where(trees.heads > 0, parent_rows(trees), trees.token_count)
        self.weights = Weights(1 if classes is None else count)
        self.squares = np.zeros_like(self.weights.values)

    def learn(self, rows: Offsets, rate: float) -> None:
        if self._classes is None:
            pairs = Pairs.of(self._trees, rows)
            hashes = self._features(pairs.dependents, pairs.heads)
            errors = -np.exp(log_softmax(self.weights.scores(hashes).ravel(), pairs.starts))[:, None]
            errors[pairs.heads == self._heads[pairs.dependents]] += 1
        else:
            hashes = self._features(rows, self._heads[rows])
            errors = -np.exp(label_scores(self.weights, hashes))
            errors[np.arange(len(rows)), self._classes[rows]] += 1
        self.weights.learn(hashes, errors, self.squares, rate)


class Trainer:
    """Trains the four log-linear models, of heads and labels in each stage, for the shared epoch loop."""

    def __init__(self, corpus: Corpus, recipe: Recipe) -> None:
        if recipe.features:
            raise UsageError(
                "the constraint parser has features of its own.", remedy=f"Leave out {option('features')}."
            )
        if not corpus.column("ChunkId").present().any():
            raise DataError("the treebank has no chunks, and the constraint parser works on chunks.")
        self._recipe = recipe
        trees = Chunks(corpus).corpus
        whole, partial = examples(trees)
        names, attached = whole.column("deprel"), whole.heads > 0
        counts = Counter(names.take(attached).tolist())
        labels = sorted(label for label, count in counts.items() if count > len(attached) // _CHUNKS_PER_LABEL)
        if not labels:
            raise DataError("the treebank has no arcs between chunks to learn from.")
        classes = names.evaluate(lambda label: labels.index(label) if label in labels else -1, np.int64)
        templates = word_lists("soft-constraints.txt")
        is_open = partial.heads == 0
        table = feature_table(normalised_chunks(AttributeTable(partial)))
        targets = {
            "first heads": (partial, ~finite_verbs(whole), None),
            "first labels": (partial, ~is_open & (classes >= 0), classes),
            "second heads": (whole, is_open, None),
            "second labels": (whole, is_open & attached & (classes >= 0), classes),
        }
        self._learners = {
            name: _Learner(Features(templates[name], table), *target, len(labels)) for name, target in targets.items()
        }
        self._frames = frames_for(recipe.frames, corpus).text
        root_label = Counter(names.take(~attached).tolist()).most_common(1)[0][0]
        self._description = {
            "parser": "constraint",
            "reads": chunk_columns(trees),
            "labels": sorted({*labels, root_label}),
            "script": main_script(trees.column("form")),
            "unit": "chunks",
            "classes": labels,
            "root_label": root_label,
            "templates": templates,
        }

    def run_epoch(self, epoch: int, on_progress: Callable[[float], None]) -> None:
        random = np.random.default_rng([self._recipe.seed, epoch])
        done = 0
        total = sum(len(learner.rows) for learner in self._learners.values())
        for learner in self._learners.values():
            rows = random.permutation(learner.rows)
            for first in range(0, len(rows), _BATCH_SIZE):
                learner.learn(rows[first : first + _BATCH_SIZE], _LEARNING_RATE)
                on_progress((done + first) / total)
            done += len(rows)

    def model_file(self) -> ModelFile:
        weights = {name: learner.weights.packed() for name, learner in self._learners.items()}
        return ModelFile(self._description, {**weights, "frames": deflated(self._frames.encode())})

    def state(self) -> Tensors:
        return {name: np.stack([each.weights.values, each.squares]) for name, each in self._learners.items()}

    def restore(self, state: Tensors) -> None:
        for name, learner in self._learners.items():
            learner.weights.values[:], learner.squares[:] = state[name]
