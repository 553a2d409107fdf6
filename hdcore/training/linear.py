"""This module trains a linear parser, an epoch at a time. The inner loops are in csrc/linear."""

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
from hdcore.parsing.linear.model import native_parser
from hdcore.parsing.linear.presets import load_features
from hdcore.parsing.linear.templates import FeatureSet
from hdcore.parsing.linear.token_table import token_table
from hdcore.text.normalise import Normaliser
from hdcore.text.scripts import main_script
from hdcore.training.recipe import Recipe

_SLICES_PER_EPOCH = 20  # progress is reported, and Ctrl-C heard, between them
_TOKENS_PER_LIFTED_LABEL = 30_000  # a pseudo-projective label is kept only if it occurs once in so many tokens
_DEFAULT_K_BEST = 5
# The hashed weight table has a power of two of cells: about so many for each training token, within these bounds.
_CELLS_PER_TOKEN = 32
_MIN_HASH_BITS = 12
_MAX_HASH_BITS = 22


def sections_for(recipe: Recipe) -> tuple[str, ...]:
    """Return the sections of a template file that the parser reads: the main one first, and the labeller's last."""
    if not recipe.is_graph:
        return "moves", "shortcuts", "move labels"
    return ("arcs", "labels") if recipe.order == 1 else ("arcs", "siblings", "labels")


def usable_features(features: FeatureSet, corpus: Corpus, recipe: Recipe) -> FeatureSet:
    """Return the templates that the parser reads and the treebank has the columns for."""

    @cache
    def has_column(name: str) -> bool:
        return bool(corpus.column(name).present().any()) or (name == "xpos" and has_column("upos"))

    return fit_to_treebank(features, sections_for(recipe), has_column)


def _program(features: FeatureSet, recipe: Recipe) -> Program:
    """Compile the templates. Labels that have none of their own use those of the moves or the arcs."""
    sections = {name: features.conjunctions(name) for name in sections_for(recipe)}
    main, *_, labelling = sections
    if not sections[main]:
        raise DataError(f"the {recipe.parser} parser needs templates under [{main}], and has none.", features.source)
    sections["labels"] = sections.pop(labelling) or sections[main]
    return compile_templates({"siblings": [], **sections} if recipe.is_graph else sections)


def _quantised(weights: NDArray[np.float32]) -> NDArray[np.int16]:
    """Scale the weights to fill int16. The scale is not kept, because it does not change which parse is best."""
    largest = max(float(np.abs(weights).max()), 1e-9)  # all may be zero
    return np.array(np.rint(weights * (np.iinfo(np.int16).max / largest)), np.int16)


class Trainer:
    """The trainer of a linear parser. See `loop.Trainer` for its methods.

    Args:
        corpus: Trees over the units that are parsed: words, or chunk heads alone.
        features: The templates.
        recipe: The kind of parser and its options.
        on_chunks: Whether the model, given whole sentences, is to parse between their chunk heads.
        most_bits: The limit on the weight table's size, as a power of two. An easy task needs fewer.
    """

    def __init__(
        self, corpus: Corpus, features: FeatureSet, recipe: Recipe, on_chunks: bool, most_bits: int = _MAX_HASH_BITS
    ) -> None:
        self._recipe = recipe
        self.fingerprint = repr((features.templates, sorted(features.paired)))
        program = _program(usable_features(features, corpus, recipe), recipe)
        self._heads = corpus.heads.astype(np.int32)
        labels = corpus.column("deprel").compact()
        plain_labels = sorted(labels.vocabulary.strings)
        if recipe.is_projective:
            min_count = 1 + corpus.token_count // _TOKENS_PER_LIFTED_LABEL
            self._heads, labels = lifted(self._heads, labels, corpus.offsets, min_count)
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
        allowed = np.zeros((2, len(classes)), np.int8)  # the labels seen on other arcs, and on arcs from the root
        allowed[(self._heads == 0).astype(np.intp), self._labels.codes] = 1
        self._tensors = program.tensors | {"label_allowed": allowed}
        self._table = token_table(corpus, corpus.offsets, self._description)
        if not recipe.is_graph:
            self._find_shortcuts()
        self._parser = native_parser(recipe.parser, self._tensors, recipe.k_best or _DEFAULT_K_BEST)
        bits = min(max((corpus.token_count * _CELLS_PER_TOKEN).bit_length(), _MIN_HASH_BITS), most_bits)
        # Four rows: the parser's weights and their time-weighted updates, for averaging; then the labeller's two.
        self._state = np.zeros((4, 2**bits + core.linear.MOST_CLASSES), np.float32)
        self._sentences = len(corpus)
        self._epochs_done = 0

    def _find_shortcuts(self) -> None:
        """Find the decisions that a cheap template all but settles, for which the parser can skip its classifiers."""
        empty: dict[str, NDArray[Any]] = {
            "shortcut_keys": np.zeros(0, np.uint64),
            "shortcut_choices": np.zeros((0, 3), np.int32),
        }
        parser = native_parser(self._recipe.parser, self._tensors | empty)
        assert isinstance(parser, core.linear.TransitionParser)
        self._tensors |= dict(zip(empty, parser.survey(self._table, self._heads, self._labels.codes), strict=True))

    def run_epoch(self, epoch: int, on_progress: Callable[[float], None]) -> None:
        random = np.random.default_rng([self._recipe.seed, epoch])
        order = random.permutation(self._sentences).astype(np.int32)
        done = 0
        for sentences in np.array_split(order, min(_SLICES_PER_EPOCH, len(order))):
            # Where the slice starts and ends, as fractions of the whole of training.
            start = (epoch + done / len(order)) / self._recipe.epoch_count
            end = (epoch + (done + len(sentences)) / len(order)) / self._recipe.epoch_count
            seed = int(random.integers(2**62))
            self._parser.learn(self._table, self._heads, self._labels.codes, sentences, self._state, start, end, seed)
            done += len(sentences)
            on_progress(done / len(order))
        self._epochs_done = epoch + 1

    def model_file(self) -> ModelFile:
        structure, structure_updates, labels, label_updates = self._state
        elapsed = self._epochs_done / self._recipe.epoch_count
        weights = {  # averaged over training, but for the graph parsers' maximum-entropy labeller
            "structure_weights": _quantised(structure - structure_updates / elapsed),
            "label_weights": _quantised(labels if self._recipe.is_graph else labels - label_updates / elapsed),
        }
        return ModelFile(self._description, self._tensors | weights)

    def state(self) -> dict[str, NDArray[Any]]:
        return {"weights": self._state, "epochs_done": np.array([self._epochs_done])}

    def restore(self, state: dict[str, NDArray[Any]]) -> None:
        self._state[:] = state["weights"]
        self._epochs_done = int(state["epochs_done"][0])


def holds_chunk_heads(corpus: Corpus) -> bool:
    """Return whether the treebank has chunks, and no words but their heads."""
    return bool(corpus.column("ChunkId").present().any() and not chunk_children(corpus).any())


def trainer_for(corpus: Corpus, recipe: Recipe) -> Trainer:
    """Return the trainer of a plain linear parser."""
    features = load_features(recipe.features or "default")
    return Trainer(corpus, features, recipe, recipe.unit != "words" and holds_chunk_heads(corpus))
