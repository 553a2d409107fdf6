"""Runs a trained network, and turns its classes into columns."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hdcore.corpus import Column, Corpus, Vocabulary
from hdcore.corpus.attributes import CHUNK_ATTRIBUTES, with_attributes
from hdcore.corpus.column import Codes, Mask, Offsets
from hdcore.errors import warn
from hdcore.models.base import Model
from hdcore.models.file import ModelFile
from hdcore.native import core
from hdcore.parsing.long_sentences import piece_offsets, with_joined_trees
from hdcore.parsing.neural.confidence import Calibration, Chances, with_confidences, without_confidences
from hdcore.parsing.neural.inputs import Inputs
from hdcore.parsing.neural.lemmas import LemmaRule
from hdcore.parsing.script_check import readable_forms
from hdcore.text.normalise import Normaliser


class NeuralModel(Model):
    def __init__(self, file: ModelFile, gives_confidence: bool = False) -> None:
        super().__init__(file)
        description = file.description
        self._gives_confidence = gives_confidence
        self._calibration = Calibration(*map(float, description.get("calibration", ())))
        self._normaliser = Normaliser(**description["normaliser"])
        self._script = str(description["script"])
        self._labels = Vocabulary.of(label for label, _ in description["arcs"])
        self._inside_chunk = np.array([inside for _, inside in description["arcs"]], bool)
        self._rules = [LemmaRule(*rule) for rule in description["lemma_rules"]]
        self._predicts_lemmas = bool(description["predicts_lemmas"])
        # A task's class gives a value to each of its columns.
        tasks: list[dict[str, list[str]]] = description["tasks"]
        self._tasks = [{name: Vocabulary.of(values) for name, values in task.items()} for task in tasks]
        self._network = core.neural.Network(file.tensors, Vocabulary.of(rule.strip for rule in self._rules).data)
        sizes = [{len(values) for values in task.values()} for task in self._tasks]
        if sizes != [{size} for size in self._network.task_sizes] or len(self._labels) != self._network.label_count:
            raise ValueError("its labels do not match its weights")

    @property
    def multiply_adds(self) -> int:
        """In the int8 products, for each word."""
        return self._network.multiply_adds

    def annotate(self, corpus: Corpus, keep_tags: bool = False, threads: int = 1) -> Corpus:
        inputs, pieces = self._inputs(corpus), piece_offsets(corpus)
        heads, arcs, rules, classes, _, chances = self._run(inputs, pieces, threads, self._gives_confidence)
        tags = {name: Column(classes[i], values) for i, task in enumerate(self._tasks) for name, values in task.items()}
        if self._predicts_lemmas:
            tags["lemma"] = self._lemmas(inputs, rules)
        if "Chunk" in tags:
            tags |= _chunks(
                corpus, tags.pop("Chunk"), heads, self._inside_chunk[arcs], pieces, bool(self._inside_chunk.any())
            )
        parsed = with_joined_trees(_with_tags(corpus, tags, keep_tags), heads, Column(arcs, self._labels))
        if self._gives_confidence:  # an arc that joins the pieces of a long sentence is no choice of the network's
            return with_confidences(parsed, np.where((heads == 0) & (parsed.heads > 0), 0, self._calibration(chances)))
        return without_confidences(parsed)

    def with_confidence(self) -> Model:
        if "calibration" not in self.file.description:
            warn("the model is not calibrated, so its confidences may be too high. Run `hdcore calibrate` on it.")
        return NeuralModel(self.file, True)

    def __reduce__(self) -> tuple[Any, ...]:
        return NeuralModel, (self.file, self._gives_confidence)

    def chances(self, corpus: Corpus, threads: int = 1) -> Chances:
        """The network's own probability, not calibrated, of each word's head and label."""
        return self._run(self._inputs(corpus), piece_offsets(corpus), threads, True)[5]

    def scores(self, corpus: Corpus) -> list[tuple[np.ndarray, np.ndarray]]:
        """For each sentence, the arc scores [word, head] and the tag scores [word, class]."""
        found: list[Any] = []
        tags = np.split(self._run(self._inputs(corpus), corpus.offsets, 1, False, found)[4], corpus.offsets[1:-1])
        return [(arcs, tags[sentence]) for sentence, arcs in sorted(found, key=lambda item: item[0])]

    def _inputs(self, corpus: Corpus) -> Inputs:
        forms = readable_forms(
            corpus, self._script, lambda word: self._network.knows(self._normaliser(word + "\0")[:-1])
        )
        return Inputs.of(corpus, forms, self.reads, self._normaliser)

    def _run(
        self, inputs: Inputs, offsets: Offsets, threads: int, chances: bool, arc_scores: list[Any] | None = None
    ) -> tuple[Codes, Codes, Codes, Codes, NDArray[np.float32], Chances]:
        words = inputs.cased.data, inputs.lowered.data, inputs.spellings.transform(str.lower).data
        label_names = Column.split(self._labels.data).codes if chances else None
        return self._network.analyse(*words, inputs.words, offsets, threads, arc_scores, label_names)

    def _lemmas(self, inputs: Inputs, rules: Codes) -> Column:
        words, edited = Column(inputs.words, inputs.spellings), rules > 0
        numbers = Column(rules[edited], map(str, range(len(self._rules))))
        lemmas = words.take(edited).map_with(numbers, lambda word, rule: self._rules[int(rule)].apply(word))
        return lemmas.spread(np.flatnonzero(edited), len(words)).where(edited, words)


def _chunks(
    corpus: Corpus, tags: Column, heads: Codes, inside: Mask, pieces: Offsets, of_words: bool
) -> dict[str, Column]:
    """Names each chunk by its head's tag, as NP, NP2, NP3 and so on through the sentence."""
    owners = core.neural.chunk_owners(heads, inside, pieces)
    is_head = owners == np.arange(len(owners))
    head_rows = np.flatnonzero(is_head)
    kinds = corpus.sentence_of[head_rows] * len(tags.vocabulary) + tags.codes[head_rows]
    order = np.argsort(kinds, kind="stable")
    ranks = np.zeros(len(owners), np.int32)
    ranks[head_rows[order]] = np.arange(len(order)) - np.searchsorted(kinds[order], kinds[order])
    numbers = Column(ranks[owners], ["", *map(str, range(2, ranks.max() + 2))])
    names = {"ChunkId": Column.join([tags.take(owners), numbers], len(owners))}
    return names | {"ChunkType": Column(is_head, ["child", "head"])} if of_words else names


def _with_tags(corpus: Corpus, tags: dict[str, Column], keep: bool) -> Corpus:
    """An empty attribute is a value too, so a sentence that has FEATS or MISC anywhere keeps them everywhere."""
    columns = {name: column for name, column in tags.items() if name.islower()}
    chunk_attributes = {name: column for name, column in tags.items() if name in CHUNK_ATTRIBUTES}
    if features := {name: tags[name] for name in tags.keys() - columns.keys() - chunk_attributes.keys()}:
        columns["feats"] = with_attributes(Column.constant("", corpus.token_count), features)
    if chunk_attributes:
        columns["misc"] = with_attributes(corpus.column("misc"), chunk_attributes)
    if keep:
        for name, predicted in columns.items():
            given = corpus.column(name).present()
            if name == "misc":
                given = np.logical_or.reduce([corpus.column(key).present() for key in chunk_attributes])
            if name in ("feats", "misc"):
                given = corpus.any_in_sentence(given)[corpus.sentence_of]
            columns[name] = corpus.column(name).where(given, predicted)
    elif "cpos" in corpus.columns and "xpos" in columns:  # it would contradict the new tags
        columns["cpos"] = Column.constant("", corpus.token_count)
    return corpus.with_columns(None, **columns)
