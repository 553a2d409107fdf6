"""Runs the staged parsers."""

from typing import Any

import numpy as np

from hdcore.corpus import Corpus
from hdcore.paninian.chunk_view import ChunkView
from hdcore.paninian.demand_frames import FrameFile, parse_frames
from hdcore.paninian.demand_frames.correction import corrected
from hdcore.paninian.expansion.by_rules import expand_by_rules
from hdcore.paninian.expansion.rules import ExpansionRules, rules_in
from hdcore.paninian.expansion.statistical import expand_by_model
from hdcore.paninian.rule_files import parse_rule_file
from hdcore.parsing.chunk_layout import ChunkLayout
from hdcore.parsing.long_sentences import JOINING_LABEL
from hdcore.parsing.model_file import ModelFile
from hdcore.parsing.models import Model, open_model


def parse_rules(text: str, source: str) -> ExpansionRules:
    return rules_in(parse_rule_file(text, source))


def _frames_in(file: ModelFile) -> FrameFile:
    return parse_frames(file.text("frames"), "its frames")


class StagedModel(Model):
    """Parses between chunks. Inside them, two-stage uses a second parser; three-stage uses rules, and then frames."""

    def __init__(self, file: ModelFile) -> None:
        super().__init__(file)
        self._base, is_two_stage = open_model(file.part("base")), file.description["parser"] == "two-stage"
        self._inside = open_model(file.part("inside")) if is_two_stage else parse_rules(file.text("rules"), "its rules")
        self._frames = None if is_two_stage else _frames_in(file)

    def annotate(self, corpus: Corpus, keep_tags: bool = False, threads: int = 1) -> Corpus:
        words = self.before_frames(corpus, threads)
        return corrected(self._frames, words) if self._frames else words

    def before_frames(self, corpus: Corpus, threads: int = 1) -> Corpus:
        view = ChunkView(corpus.with_columns(np.full(corpus.token_count, -1)))  # given arcs must not choose the heads
        between = self._base.annotate(view.corpus, True, threads)
        layout = ChunkLayout(view.put_back(between, JOINING_LABEL, view.marked))
        if isinstance(self._inside, Model):
            return expand_by_model(layout, self._inside)
        return expand_by_rules(layout, self._inside)


class HybridModel(Model):
    """Any parser, and then frames."""

    def __init__(self, file: ModelFile, gives_confidence: bool = False) -> None:
        super().__init__(file)
        self._frames, self._gives_confidence = _frames_in(file), gives_confidence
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
