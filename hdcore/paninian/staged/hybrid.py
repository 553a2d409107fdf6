"""This module has the hybrid parser: any parser, and then correction by demand frames."""

from typing import Any

from hdcore.corpus import Corpus
from hdcore.models.base import Model, open_model
from hdcore.models.file import ModelFile
from hdcore.paninian.demand_frames import frames_for
from hdcore.paninian.demand_frames.correction import corrected
from hdcore.paninian.staged.parts import Parts, chunk_columns, relations_of, stored_frames
from hdcore.training.loop import make_trainer
from hdcore.training.recipe import Recipe


class HybridModel(Model):
    """A base parser whose trees are corrected by demand frames."""

    def __init__(self, file: ModelFile, gives_confidence: bool = False) -> None:
        super().__init__(file)
        self._frames = stored_frames(file)
        self._gives_confidence = gives_confidence
        base = open_model(file.part("base"))
        self._base = base.with_confidence() if gives_confidence else base

    def annotate(self, corpus: Corpus, keep_tags: bool = False, threads: int = 1) -> Corpus:
        return corrected(self._frames, self._base.annotate(corpus, keep_tags, threads))

    def reparse(self, corpus: Corpus, threads: int = 1) -> Corpus:
        return corrected(self._frames, self._base.reparse(corpus, threads))

    def with_confidence(self) -> Model:
        return HybridModel(self.file, True)

    def __reduce__(self) -> tuple[Any, ...]:
        return HybridModel, (self.file, self._gives_confidence)


class Trainer(Parts):
    """The trainer of the base parser, which also finds the frames."""

    def __init__(self, corpus: Corpus, recipe: Recipe, threads: int) -> None:
        self._frames = frames_for(recipe.frames, corpus)
        self._reads = chunk_columns(corpus)
        super().__init__(base=make_trainer(corpus, recipe.learner, threads))

    def model_file(self) -> ModelFile:
        base = self._parts["base"].model_file()
        predicts_tags = base.description["parser"] == "neural" and not base.description["reads"]
        file = base.around("hybrid", [] if predicts_tags else self._reads, relations_of(self._frames))
        return file.with_text("frames", self._frames.text)
