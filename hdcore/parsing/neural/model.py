"""This module runs a trained network, and turns its classes into columns."""

import copy
from abc import abstractmethod
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hdcore.corpus import Column, Corpus, Vocabulary
from hdcore.corpus.attributes import CHUNK_ATTRIBUTES, without_attributes
from hdcore.corpus.column import Codes, Offsets
from hdcore.errors import phrase, warn
from hdcore.models.base import Model
from hdcore.models.file import ModelFile
from hdcore.native import core
from hdcore.parsing.long_sentences import piece_offsets, with_joined_trees
from hdcore.parsing.neural.columns import with_tags
from hdcore.parsing.neural.confidence import Calibration, Probabilities, with_confidences, without_confidences
from hdcore.parsing.neural.enumerators import (
    ENUMERATOR_LABEL,
    NO_ROWS,
    enumerator_rows,
    enumerator_tags,
    without_enumerators,
)
from hdcore.parsing.neural.grammar import GRAMMAR_COLUMNS, Grammar
from hdcore.parsing.neural.inputs import Inputs
from hdcore.parsing.neural.lemmas import LemmaRule
from hdcore.parsing.script_check import readable_forms
from hdcore.text.normalise import Normaliser
from hdcore.text.sentences import LONGEST_SENTENCE

NULL_PARENT = "null_parent"  # a task that is learnt but not written: the tag and label of a word's NULL head
# With `null_odds`, a parse has these numbers: in tenths, the log odds that a word's head is such a NULL node.
NULL_ODDS = ("under conjunction", "under clause conjunction", "under verb", "under root verb", "under noun")


def _null_group(null_parent: str) -> int:
    """Return 0 for no NULL head, and otherwise its place in NULL_ODDS, from 1."""
    tag, _, label = null_parent.partition(" ")
    if tag == "CC":
        return 2 if label in ("main", "ccof") else 1
    if tag == "VM":
        return 4 if label == "main" else 3
    return 5 if tag else 0


class Prediction(NamedTuple):
    """The network's choices for each token."""

    heads: Codes
    arcs: Codes  # an arc class is a label, and whether the arc is inside a chunk
    rules: Codes  # lemma rules
    classes: Codes  # [task, token]
    probabilities: Probabilities  # of the head and label together, not calibrated; only if they were asked for
    null_odds: NDArray[np.int16] | None = None  # [token, NULL_ODDS]; likewise

    @classmethod
    def empty(cls, tokens: int, tasks: int) -> "Prediction":
        """Return arrays of zeros, to be filled in."""
        heads, arcs, rules = np.zeros((3, tokens), np.int32)
        return cls(heads, arcs, rules, np.zeros((tasks, tokens), np.int32), np.zeros(tokens, np.float32))

    def after(self, tokens: int) -> "Prediction":
        """Return the prediction without its first `tokens`."""
        rest = slice(tokens, None)
        return Prediction(
            self.heads[rest], self.arcs[rest], self.rules[rest], self.classes[:, rest], self.probabilities[rest]
        )


class NetworkModel(Model):
    """A parser that predicts classes with a network. A subclass says how the network is run."""

    def __init__(self, file: ModelFile, gives_confidence: bool = False) -> None:
        super().__init__(file)
        description = file.description
        self._gives_confidence = gives_confidence
        self._calibration = Calibration(*map(float, description.get("calibration", ())))
        self._normaliser = Normaliser(**description["normaliser"])
        self._script = str(description["script"])
        self._grammar = Grammar(description["grammar"]) if "grammar" in description else None
        self._labels = Vocabulary.of(label for label, _ in description["arcs"])
        arc_labels = self._labels.strings if self._grammar else []
        self._enumerator_class = arc_labels.index(ENUMERATOR_LABEL) if ENUMERATOR_LABEL in arc_labels else None
        self._rules = [LemmaRule(*rule) for rule in description["lemma_rules"]]
        # A task's class gives a value to each of its columns.
        tasks: list[dict[str, list[str]]] = description["tasks"]
        self._tasks = [{name: Column.of(values) for name, values in task.items()} for task in tasks]
        names = {name for task in tasks for name in task}.union(GRAMMAR_COLUMNS if self._grammar else ())
        self._misc_keys = (names | ({"ChunkId", "ChunkType"} if "Chunk" in names else set())) & {*CHUNK_ATTRIBUTES}
        if not any(inside for _, inside in description["arcs"]):
            self._misc_keys.discard("ChunkType")
        edits = [(len(rule.strip), rule.add, bool(rule.lower)) for rule in self._rules]
        self._tagger = core.tagger.Tagger(
            [({} if NULL_PARENT in task else task, max(map(len, task.values()))) for task in self._tasks],
            edits if description["predicts_lemmas"] else [],
            [bool(inside) for _, inside in description["arcs"]],
            sorted((name for name in names - {"Chunk", *CHUNK_ATTRIBUTES} if not name.islower()), key=str.lower),
            sorted(self._misc_keys, key=str.lower),
            self._grammar.native if self._grammar else None,
        )

    @abstractmethod
    def _knows(self, word: str) -> bool:
        """Return whether training saw this normalised word."""

    @abstractmethod
    def _predict(self, inputs: Inputs, offsets: Offsets, threads: int, with_probabilities: bool) -> Prediction:
        """Run the network on the sentences that `offsets` marks out."""

    def annotate(self, corpus: Corpus, keep_tags: bool = False, threads: int = 1) -> Corpus:
        enumerators = NO_ROWS if self._enumerator_class is None else enumerator_rows(corpus)
        inputs, pieces = self._inputs(corpus, enumerators), piece_offsets(corpus)
        prediction = self._predict(inputs, pieces, threads, self._gives_confidence)
        for row in enumerators.tolist():
            start = corpus.offsets[corpus.sentence_of[row]]
            if prediction.heads[row] and self._enumerator_class is not None:  # it is the root only among marks
                prediction.heads[row] = 1 + prediction.heads[start : start + LONGEST_SENTENCE].tolist().index(0)
                prediction.arcs[row] = self._enumerator_class
        tags = self._tags(corpus, inputs, prediction, pieces, keep_tags)
        if len(enumerators):
            tags |= enumerator_tags(corpus.column("form"), enumerators, tags)
        parsed = with_joined_trees(corpus, prediction.heads, Column(prediction.arcs, self._labels))
        parsed = with_tags(parsed, tags, keep_tags)
        if prediction.null_odds is not None:
            parsed = parsed.with_numbers(**dict(zip(NULL_ODDS, prediction.null_odds.T, strict=True)))
        if not self._gives_confidence:
            return without_confidences(parsed)
        joins_pieces = (prediction.heads == 0) & (parsed.heads > 0)  # such an arc is no choice of the network's
        return with_confidences(parsed, np.where(joins_pieces, 0, self._calibration(prediction.probabilities)))

    def encode(
        self, corpus: Corpus, cache: Path | None, on_progress: Callable[[float], None]
    ) -> NDArray[np.float16] | None:
        """Return a pretrained encoder's vector for each token, if the network reads them."""
        return None

    def labelled(self, corpus: Corpus, prediction: Prediction) -> Corpus:
        """Return the corpus with `prediction` for its trees and tags, for a student to learn from."""
        tags = self._tags(corpus, self._inputs(corpus), prediction, corpus.offsets, False)
        trees = corpus.with_columns(prediction.heads, deprel=Column(prediction.arcs, self._labels))
        return with_tags(trees, tags, False)

    def with_confidence(self) -> Model:
        if "calibration" not in self.file.description:
            remedy = f"Run {phrase('`hdcore calibrate`', '`hdcore.calibrate`')} on it."
            warn("the model is not calibrated, so its confidences may be too high.", remedy=remedy)
        return type(self)(self.file, True)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.file, self._gives_confidence)

    def probabilities(self, corpus: Corpus, threads: int = 1) -> Probabilities:
        """Return the network's own probability, not calibrated, of each word's head and label."""
        return self._predict(self._inputs(corpus), piece_offsets(corpus), threads, True).probabilities

    def _inputs(self, corpus: Corpus, enumerators: Offsets = NO_ROWS) -> Inputs:
        forms = readable_forms(corpus, self._script, lambda word: self._knows(self._normaliser(word + "\0")[:-1]))
        forms = without_enumerators(forms, enumerators)
        return Inputs.of(corpus, forms, self.reads, self._normaliser, self._grammar is not None)

    def _tags(
        self, corpus: Corpus, inputs: Inputs, prediction: Prediction, pieces: Offsets, keep: bool
    ) -> dict[str, Column]:
        """Return the columns that the model gives. To `keep`, `with_tags` needs the attributes of MISC too."""
        words = inputs.spellings, inputs.rule_keys, inputs.is_mark, inputs.words
        misc = without_attributes(corpus.column("misc"), self._misc_keys)
        tags = self._tagger.tag(*words, *prediction[:4], corpus.offsets, pieces, misc, keep)
        return {name: Column(codes, Vocabulary(data)) for name, (codes, data) in tags.items()}


class NeuralModel(NetworkModel):
    """The default kind of parser, whose network runs in the core."""

    def __init__(self, file: ModelFile, gives_confidence: bool = False) -> None:
        super().__init__(file, gives_confidence)
        self._network = core.neural.Network(file.tensors, Vocabulary.of(rule.strip for rule in self._rules).data)
        sizes = [{len(values) for values in task.values()} for task in self._tasks]
        if self._network.knows_marks != (self._grammar is not None):
            raise ValueError("its grammar does not match its weights")
        if sizes != [{size} for size in self._network.task_sizes] or len(self._labels) != self._network.label_count:
            raise ValueError("its labels do not match its weights")
        self._null_groups: Codes | None = None

    def with_null_odds(self) -> "NeuralModel | None":
        """Return a model whose parses have the numbers NULL_ODDS, or None if this one did not learn them all."""
        classes = self._tasks[-1][NULL_PARENT].tolist() if self._tasks and NULL_PARENT in self._tasks[-1] else []
        groups = list(map(_null_group, classes))
        if len(set(groups)) <= len(NULL_ODDS):
            return None
        model = copy.copy(self)
        model._null_groups = np.array(groups, np.int32)
        return model

    def __copy__(self) -> "NeuralModel":  # without it, `__reduce__` would load the network again
        model = object.__new__(type(self))
        vars(model).update(vars(self))
        return model

    @property
    def multiply_adds(self) -> int:
        """The multiply-adds in the int8 products, for each word."""
        return self._network.multiply_adds

    def scores(self, corpus: Corpus) -> list[tuple[np.ndarray, np.ndarray]]:
        """Return, for each sentence, the arc scores [word, head] and the tag scores [word, class]."""
        found: list[Any] = []
        tags = np.split(self._analyse(self._inputs(corpus), corpus.offsets, 1, False, found)[4], corpus.offsets[1:-1])
        return [(arcs, tags[sentence]) for sentence, arcs in sorted(found, key=lambda item: item[0])]

    def _knows(self, word: str) -> bool:
        return self._network.knows(word)

    def _predict(self, inputs: Inputs, offsets: Offsets, threads: int, with_probabilities: bool) -> Prediction:
        heads, arcs, rules, classes, _, probabilities, top = self._analyse(inputs, offsets, threads, with_probabilities)
        odds = None if self._null_groups is None else (10 * (top[:, 1:] - top[:, :1])).astype(np.int16)
        return Prediction(heads, arcs, rules, classes, probabilities, odds)

    def _analyse(
        self,
        inputs: Inputs,
        offsets: Offsets,
        threads: int,
        with_probabilities: bool,
        arc_scores: list[Any] | None = None,
    ) -> tuple[Codes, Codes, Codes, Codes, Probabilities, Probabilities, Probabilities]:
        words = inputs.cased, inputs.lowered, inputs.rule_keys, inputs.words, inputs.is_mark
        label_names = Column.split(self._labels.data).codes if with_probabilities else None
        groups, group_count = self._null_groups, 1 + len(NULL_ODDS)
        return self._network.analyse(*words, offsets, threads, arc_scores, label_names, groups, group_count)
