"""This module has a graph parser whose features include the clauses of a first stage, after Gadde et al. (2010)."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.column import Offsets
from hdcore.corpus.trees import with_arcs_of
from hdcore.errors import DataError
from hdcore.models.base import Model, open_model
from hdcore.models.file import ModelFile, Tensors, nested, unnested
from hdcore.paninian.clause_finder import first_stage
from hdcore.paninian.clause_finder.marks import with_clause_columns
from hdcore.paninian.clauses import clause_heads
from hdcore.parsing.linear.presets import bundled_features, load_features
from hdcore.parsing.linear.templates import FeatureSet
from hdcore.training.folds import fold_masks, trained
from hdcore.training.linear import Trainer as LinearTrainer
from hdcore.training.linear import holds_chunk_heads, usable_features
from hdcore.training.loop import with_chunks
from hdcore.training.recipe import Recipe

FOLDS = 4  # of the jackknife
_FIRST_STAGE_EPOCHS = 4  # few, since the first stage is trained FOLDS + 1 times
_COLUMNS = ("clause", "clausehead")
_GROUPS = {"boundaries": ["boundaries"], "heads": ["heads"], "both": ["boundaries", "heads", "both"]}


def found_tops(model: Model, corpus: Corpus, threads: int = 1) -> Offsets:
    """Return, for each token, the row of the top of its part in a first stage's parse."""
    partial = model.annotate(corpus, True, threads)
    return clause_heads(partial, partial.heads == 0)


class ClausalModel(Model):
    """A parser that runs the first stage, and gives the clauses that it finds to the base parser as features."""

    def __init__(self, file: ModelFile) -> None:
        super().__init__(file)
        self._first, self._base = open_model(file.part("first")), open_model(file.part("base"))

    def annotate(self, corpus: Corpus, keep_tags: bool = False, threads: int = 1) -> Corpus:
        return with_arcs_of(self._base.annotate(self._informed(corpus, threads), True, threads), corpus)

    def reparse(self, corpus: Corpus, threads: int = 1) -> Corpus:
        return with_arcs_of(self._base.reparse(self._informed(corpus, threads), threads), corpus)

    def _informed(self, corpus: Corpus, threads: int) -> Corpus:
        return with_clause_columns(corpus, found_tops(self._first, corpus, threads))


def _features(recipe: Recipe) -> FeatureSet:
    added = bundled_features("clauses").only(_GROUPS[recipe.clauses or "both"])
    return load_features(recipe.features or "default").plus(added)


class Trainer:
    """The trainer. A sentence gets its clauses from a first stage that never saw it, as a test sentence will."""

    def __init__(self, corpus: Corpus, recipe: Recipe) -> None:
        if len(with_chunks(corpus, recipe)) < 2:
            raise DataError("the clausal parser needs at least 2 trees, to find each one's clauses without seeing it.")
        self._corpus = corpus
        self._recipe = recipe.learner
        self._features = _features(recipe)
        self._first_recipe = Recipe("intra-clausal", None, _FIRST_STAGE_EPOCHS, recipe.seed)
        self._first = first_stage.Trainer(corpus, self._first_recipe)
        self._tops = np.arange(corpus.token_count)
        self._has_clauses = False
        usable_features(self._features, with_clause_columns(corpus, self._tops), self._recipe)  # fails early
        self.fingerprint = repr(self._features.templates)

    @cached_property
    def _base(self) -> LinearTrainer:
        on_chunks = self._recipe.unit != "words" and holds_chunk_heads(self._corpus)
        return LinearTrainer(with_clause_columns(self._corpus, self._tops), self._features, self._recipe, on_chunks)

    def _jackknife(self, on_progress: Callable[[float], None]) -> None:
        """Trains the first stage, and finds each fold's clauses with one trained on the other folds."""

        corpus = self._corpus
        for fold in fold_masks(corpus, FOLDS):
            others = first_stage.Trainer(corpus.select(~fold), self._first_recipe)
            model = trained(others, _FIRST_STAGE_EPOCHS, on_progress)
            rows = np.flatnonzero(fold[corpus.sentence_of])
            self._tops[rows] = rows[found_tops(model, corpus.select(fold))]
        trained(self._first, _FIRST_STAGE_EPOCHS, on_progress)
        self._has_clauses = True

    def run_epoch(self, epoch: int, on_progress: Callable[[float], None]) -> None:
        if not self._has_clauses:
            self._jackknife(lambda _: on_progress(0))
        self._base.run_epoch(epoch, on_progress)

    def model_file(self) -> ModelFile:
        first = self._first.model_file()
        file = self._base.model_file().around("clausal", first.description["reads"], makes=_COLUMNS)
        return file.with_part("first", first)

    def state(self) -> Tensors:
        return {"tops": self._tops, **nested("first", self._first.state()), **nested("base", self._base.state())}

    def restore(self, state: Tensors) -> None:
        self.reuse_first_stage(state)
        self._base.restore(unnested("base", state))

    def reuse_first_stage(self, state: Tensors) -> None:
        """From the state of a trainer on the same corpus, before the first epoch."""
        self._tops = state["tops"]
        self._has_clauses = True
        self._first.restore(unnested("first", state))
