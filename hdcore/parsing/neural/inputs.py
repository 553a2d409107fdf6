"""This module makes what the network is given, in training and in parsing alike."""

from collections.abc import Sequence
from dataclasses import dataclass

from hdcore.corpus import Column, Corpus, Vocabulary
from hdcore.corpus.column import Codes, Mask, Part
from hdcore.parsing.neural.grammar import marks
from hdcore.text.normalise import Normaliser, spelling
from hdcore.text.spelling_variants import standard_spelling, without_flaps


@dataclass(frozen=True)
class Inputs:
    """Each token's code into vocabularies that run in parallel: see WordBatch in csrc/neural/network.hpp."""

    words: Codes
    forms: Vocabulary
    cased: Vocabulary
    lowered: Vocabulary
    spellings: Vocabulary  # what lemma rules edit
    rule_keys: Vocabulary  # the same in lower case, as lemma rules are matched against it
    is_mark: Mask | None  # for each entry of the vocabularies; None for a model with no Grammar

    @classmethod
    def of(cls, corpus: Corpus, forms: Column, reads: Sequence[str], normaliser: Normaliser, hindi: bool) -> "Inputs":
        """A model that `reads` tags sees them after each word. For a `hindi` model, spellings are standardised."""
        words = forms.compact()
        cased = words.vocabulary.transform(normaliser)
        if reads:
            parts: list[Part] = [Column(words.codes, cased)]
            for name in reads:
                parts += [b"\t", corpus.column(name)]
            words = Column.join(parts, len(words))
            cased = words.vocabulary
        spellings = rule_keys = words.vocabulary.transform(spelling)
        is_mark = None
        if hindi:
            spellings = spellings.transform(standard_spelling)
            rule_keys = spellings.transform(without_flaps)
            is_mark = marks(spellings)
        return cls(
            words.codes,
            words.vocabulary,
            cased,
            cased.transform(str.lower),
            spellings,
            rule_keys.transform(str.lower),
            is_mark,
        )
