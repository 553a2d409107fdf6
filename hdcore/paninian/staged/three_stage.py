"""This module has the three-stage parser: it parses between chunks, expands them by rules, and corrects by frames."""

from hdcore.corpus import Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.trees import JOINING_LABEL, with_arcs_of, without_arcs
from hdcore.models.base import Model, open_model
from hdcore.models.file import ModelFile
from hdcore.paninian.demand_frames import frames_for
from hdcore.paninian.demand_frames.correction import corrected
from hdcore.paninian.expansion.by_rules import LEFTOVER_LABEL, expand_by_rules
from hdcore.paninian.expansion.rules import BUNDLED_RULES, rules_in
from hdcore.paninian.staged.parts import Parts, chunk_columns, relations_of, stored_frames
from hdcore.rules.rule_files import parse_rule_file, read_rule_file
from hdcore.training.loop import make_trainer, with_chunks
from hdcore.training.recipe import Recipe


class ThreeStageModel(Model):
    """A parser of chunk heads, followed by expansion rules and demand frames."""

    def __init__(self, file: ModelFile) -> None:
        super().__init__(file)
        self._base = open_model(file.part("base"))
        self._frames = stored_frames(file)
        self._rules = rules_in(parse_rule_file(file.text("rules"), "its rules"))

    def annotate(self, corpus: Corpus, keep_tags: bool = False, threads: int = 1) -> Corpus:
        return corrected(self._frames, self.before_frames(corpus, threads))

    def before_frames(self, corpus: Corpus, threads: int = 1) -> Corpus:
        """Return the trees as they are after the second stage."""
        chunks = Chunks(without_arcs(corpus))
        between = self._base.annotate(chunks.corpus, True, threads)
        attached = Chunks(chunks.put_back(between, JOINING_LABEL, chunks.marked))
        return with_arcs_of(expand_by_rules(attached, self._rules), corpus)


class Trainer(Parts):
    """The trainer of the parser of chunk heads, which also gathers the rules and frames."""

    def __init__(self, corpus: Corpus, recipe: Recipe) -> None:
        collapsed = Chunks(with_chunks(corpus, recipe)).corpus
        self._reads = chunk_columns(corpus)
        self._rules = read_rule_file(recipe.rules or BUNDLED_RULES)
        self._inner_labels = {LEFTOVER_LABEL, *(rule.label for rule in rules_in(self._rules).rules)}
        self._frames = frames_for(recipe.frames, corpus)
        super().__init__(base=make_trainer(collapsed, recipe.learner))

    def model_file(self) -> ModelFile:
        labels = self._inner_labels | relations_of(self._frames)
        file = self._parts["base"].model_file().around("three-stage", self._reads, labels)
        return file.with_text("rules", self._rules.text).with_text("frames", self._frames.text)
