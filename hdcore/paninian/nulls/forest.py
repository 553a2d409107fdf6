"""Boosted decision trees over categories. Each node asks whether one cue has one value."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hdcore.corpus import Column
from hdcore.corpus.column import Integers
from hdcore.models.file import ModelFile

Cues = Mapping[str, Column]  # no vocabulary may hold a string twice


@dataclass(frozen=True)
class Forest:
    """Every tree is complete. Node n of a tree has the children 2n + 1 (no) and 2n + 2 (yes)."""

    questions: list[tuple[str, str]]  # a cue and a value
    nodes: NDArray[np.int32]  # [tree, node]: a question
    leaves: NDArray[np.float32]  # [tree, leaf]: a term of the log odds

    @classmethod
    def of(cls, file: ModelFile) -> "Forest":
        questions = [(str(cue), str(value)) for cue, value in file.description["questions"]]
        nodes, leaves = file.tensors["nodes"].astype(np.int32), file.tensors["leaves"].astype(np.float32)
        trees, width = leaves.shape
        if (
            nodes.shape != (trees, width - 1)
            or width & (width - 1)
            or not 0 <= nodes.min() <= nodes.max() < len(questions)
        ):
            raise ValueError("its trees do not match its questions")
        return cls(questions, nodes, leaves)

    def file(self) -> ModelFile:
        return ModelFile({"questions": self.questions}, {"nodes": self.nodes, "leaves": self.leaves})

    def log_odds(self, cues: Cues, chosen: Integers) -> NDArray[np.float32]:
        """For the chosen rows of `cues`."""
        answers = self._answers({name: cues[name].take(chosen) for name in {cue for cue, _ in self.questions}})
        (trees, inner), rows = self.nodes.shape, answers.shape[1]
        firsts, places = np.arange(trees, dtype=np.int32)[:, None], np.arange(rows, dtype=np.int32)
        starts, at = self.nodes * np.int64(rows), np.zeros((trees, rows), np.int32)
        for _ in range(inner.bit_length()):
            at = 2 * at + 1 + answers.take(starts.take(firsts * inner + at) + places)
        return np.asarray(self.leaves.take(firsts * (inner + 1) + at - inner).sum(axis=0))

    def _answers(self, cues: Cues) -> NDArray[np.bool_]:
        """[question, row]"""
        codes = {name: column.vocabulary.strings for name, column in cues.items()}
        numbers = {name: dict(zip(strings, range(len(strings)), strict=True)) for name, strings in codes.items()}
        return np.array([cues[cue].codes == numbers[cue].get(value, -1) for cue, value in self.questions])
