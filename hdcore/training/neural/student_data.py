"""This module gathers what a student learns from: the treebank, text that its teachers label, and short sentences."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from hdcore.corpus import Corpus
from hdcore.parsing.neural.examples import Examples, Inventory, conforming, make_examples, with_vocabulary_of
from hdcore.parsing.neural.grammar import Grammar
from hdcore.parsing.neural.model import NetworkModel, NeuralModel
from hdcore.parsing.neural.network import Network
from hdcore.training.loop import Reporter
from hdcore.training.neural.short_sentences import short_sentences
from hdcore.training.neural.soft_targets import SoftTargets
from hdcore.training.neural.variations import variations

# Sentences made for each sentence of the treebank.
_VARIATIONS, _SHORT_SENTENCES = 6, 8


@dataclass(frozen=True)
class StudentData:
    """The sentences of the treebank, then those that the teachers labelled, then the short ones."""

    examples: Examples
    sizes: tuple[int, int, int]  # of those three parts, in sentences
    soft_targets: SoftTargets  # for the first two


def gather(
    treebank: Corpus,
    text: Corpus,
    teachers: Sequence[NetworkModel],
    max_features: int | None,
    seed: int,
    cache: Path | None,
    reporter: Reporter,
) -> StudentData:
    """Have the teachers label `text`. They share one inventory, whose classes the student takes.

    The student's vocabulary is the commonest `max_features` features of all that it reads, or with None the teachers'.
    """
    inventory, neural = Inventory.of(teachers[0].file), [isinstance(one, NeuralModel) for one in teachers]
    if all(neural):  # a pretrained encoder's time is better spent on real text
        text = Corpus.concatenate([variations(treebank, _VARIATIONS, np.random.default_rng(seed)), text])
    both = Corpus.concatenate([treebank, text])
    reporter.say(f"The teachers are reading {both.token_count:,} tokens.")
    encoded = [teacher.encode(both, cache, reporter.progress) for teacher in teachers]
    networks = [Network.of(teacher.file) for teacher in teachers]
    soft_targets = SoftTargets(make_examples(both, inventory), networks, encoded, reporter.progress)
    del encoded

    if len(text):
        text = teachers[0].labelled(text, soft_targets.best.after(treebank.token_count))
    both, short = Corpus.concatenate([treebank, text]), Corpus.from_tokens([])
    if "grammar" in inventory.description:
        grammar = Grammar.learn([treebank, text])
        inventory = replace(inventory, description={**inventory.description, "grammar": grammar.description})
        short = short_sentences(conforming(both, grammar), grammar.morphology, _SHORT_SENTENCES * len(treebank), seed)
    everything = Corpus.concatenate([both, short])
    if max_features:
        inventory = with_vocabulary_of(inventory, everything, max_features)
    return StudentData(make_examples(everything, inventory), (len(treebank), len(text), len(short)), soft_targets)
