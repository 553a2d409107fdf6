"""Trains a linear parser, an epoch at a time. The inner loops are in csrc/linear."""

from collections.abc import Callable
from dataclasses import asdict
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hdcore.corpus import Corpus
from hdcore.errors import DataError
from hdcore.models.file import ModelFile
from hdcore.native import core
from hdcore.parsing.lifting import lifted
from hdcore.parsing.linear.chunk_heads import chunk_children
from hdcore.parsing.linear.compiler import Program, compile_templates, fit_to_treebank
from hdcore.parsing.linear.model import native_parser, table_for
from hdcore.parsing.linear.presets import load_features
from hdcore.parsing.linear.templates import FeatureSet
from hdcore.text.normalise import Normaliser
from hdcore.text.scripts import main_script
from hdcore.training.recipe import Recipe

_STRETCHES = 20  # of an epoch, between reports of progress
_TOKENS_PER_LIFTED_LABEL = 30_000  # a lifted label needs one sighting for each so many tokens
_CELLS_PER_TOKEN, _FEWEST_BITS, _MOST_BITS = 32, 12, 22


def sections_for(recipe: Recipe) -> tuple[str, ...]:
    if not recipe.is_graph:
        return "moves", "shortcuts", "move labels"
    return ("arcs", "labels") if recipe.order == 1 else ("arcs", "siblings", "labels")


def usable_features(features: FeatureSet, corpus: Corpus, recipe: Recipe) -> FeatureSet:
    @cache
    def has_column(name: str) -> bool:
        return bool(corpus.column(name).present().any()) or (name == "xpos" and has_column("upos"))

    return fit_to_treebank(features, sections_for(recipe), has_column)


def _program(features: FeatureSet, recipe: Recipe) -> Program:
    """Without templates of their own, labels use those of the moves or the arcs."""
    sections = {name: features.conjunctions(name) for name in sections_for(recipe)}
    main, *_, labelling = sections
    if not sections[main]:
        raise DataError(f"the {recipe.parser} parser needs templates under [{main}], and has none.", features.source)
    sections["labels"] = sections.pop(labelling) or sections[main]
    return compile_templates({"siblings": [], **sections} if recipe.is_graph else sections)


def _int16(weights: NDArray[np.float32]) -> NDArray[np.int16]:
    return np.array(np.rint(weights * (32767 / max(float(np.abs(weights).max()), 1e-9))), np.int16)


class Trainer:
    """`corpus` holds the units that are parsed: words, or chunk heads alone. An easy task needs fewer `most_bits`."""

    def __init__(
        self, corpus: Corpus, features: FeatureSet, recipe: Recipe, on_chunks: bool, most_bits: int = _MOST_BITS
    ) -> None:
        self._recipe = recipe
        self.fingerprint = repr((features.templates, sorted(features.paired)))
        program = _program(usable_features(features, corpus, recipe), recipe)
        self._heads, labels = corpus.heads.astype(np.int32), corpus.column("deprel").compact()
        plain_labels = sorted(labels.vocabulary.strings)
        if recipe.is_projective:
            least = 1 + corpus.token_count // _TOKENS_PER_LIFTED_LABEL
            self._heads, labels = lifted(self._heads, labels, corpus.offsets, least)
        self._labels = labels.compact()
        classes = self._labels.vocabulary.strings
        if len(classes) > core.linear.MOST_CLASSES:
            raise DataError(f"the treebank has {len(classes)} labels, and the limit is {core.linear.MOST_CLASSES}.")

        pos_column = "xpos" if corpus.column("xpos").present().any() else "upos"
        columns = {pos_column if name == "xpos" else name for name in program.columns - {"form"}}
        if "VM" not in corpus.column("xpos").vocabulary.strings and corpus.column("upos").present().any():
            columns.add("upos")  # to tell verbs and conjunctions by
        self._description = {
            "parser": recipe.parser,
            "reads": sorted(columns),
            "labels": plain_labels,
            "script": main_script(corpus.column("form")),
            "unit": "chunks" if on_chunks else "words",
            "classes": classes,
            "pos_column": pos_column,
            "normaliser": asdict(Normaliser()),
            **{name: list(getattr(program, name)) for name in ("attributes", "links", "counts")},
        }
        seen = [
            np.isin(np.arange(len(classes)), self._labels.codes[(self._heads == 0) == root]) for root in (False, True)
        ]
        self._tensors = program.tensors | {"label_allowed": np.array(seen, np.int8)}
        self._table = table_for(corpus, corpus.offsets, self._description)
        if not recipe.is_graph:
            self._find_shortcuts()
        self._parser = native_parser(recipe.parser, self._tensors, recipe.k_best or 5)
        bits = min(max((corpus.token_count * _CELLS_PER_TOKEN).bit_length(), _FEWEST_BITS), most_bits)
        # The structure's weights and their history, then the labeller's.
        self._state = np.zeros((4, 2**bits + core.linear.MOST_CLASSES), np.float32)
        self._sentences, self._epochs_done = len(corpus), 0

    def _find_shortcuts(self) -> None:
        none: dict[str, NDArray[Any]] = {
            "shortcut_keys": np.zeros(0, np.uint64),
            "shortcut_choices": np.zeros((0, 3), np.int32),
        }
        parser = native_parser(self._recipe.parser, self._tensors | none)
        assert isinstance(parser, core.linear.TransitionParser)
        self._tensors |= dict(zip(none, parser.survey(self._table, self._heads, self._labels.codes), strict=True))

    def run_epoch(self, epoch: int, on_progress: Callable[[float], None]) -> None:
        random = np.random.default_rng([self._recipe.seed, epoch])
        order = random.permutation(self._sentences).astype(np.int32)
        done = 0
        for stretch in np.array_split(order, min(_STRETCHES, len(order))):
            start, end = (
                (epoch + count / len(order)) / self._recipe.epoch_count for count in (done, done + len(stretch))
            )
            seed = int(random.integers(2**62))
            self._parser.learn(self._table, self._heads, self._labels.codes, stretch, self._state, start, end, seed)
            done += len(stretch)
            on_progress(done / len(order))
        self._epochs_done = epoch + 1

    def model_file(self) -> ModelFile:
        structure, structure_history, labels, label_history = self._state
        elapsed = self._epochs_done / self._recipe.epoch_count
        weights = {
            "structure_weights": _int16(structure - structure_history / elapsed),
            "label_weights": _int16(labels if self._recipe.is_graph else labels - label_history / elapsed),
        }
        return ModelFile(self._description, self._tensors | weights)

    def state(self) -> dict[str, NDArray[Any]]:
        return {"weights": self._state, "epochs_done": np.array([self._epochs_done])}

    def restore(self, state: dict[str, NDArray[Any]]) -> None:
        self._state[:], self._epochs_done = state["weights"], int(state["epochs_done"][0])


def holds_chunk_heads(corpus: Corpus) -> bool:
    return bool(corpus.column("ChunkId").present().any() and not chunk_children(corpus).any())


def trainer_for(corpus: Corpus, recipe: Recipe) -> Trainer:
    features = load_features(recipe.features or "default")
    return Trainer(corpus, features, recipe, recipe.unit != "words" and holds_chunk_heads(corpus))
