"""This module makes what the network is given, in training and in parsing alike."""

from collections.abc import Sequence
from typing import NamedTuple

from hdcore.corpus import Column, Corpus, Vocabulary
from hdcore.corpus.column import Codes, Mask, Part
from hdcore.parsing.neural.grammar import marks
from hdcore.text.normalise import Normaliser, spelling
from hdcore.text.spelling_variants import standard_spelling, without_flaps


class Inputs(NamedTuple):
    """Each token's code into vocabularies that run in parallel: see WordBatch in csrc/neural/network.hpp."""

    words: Codes
    forms: Vocabulary
    cased: bytes  # as a Vocabulary's data, and so are the next three
    lowered: bytes
    spellings: bytes  # what lemma rules edit
    rule_keys: bytes  # the same in lower case, as lemma rules are matched against it
    is_mark: Mask | None  # for each entry of the vocabularies; None for a model with no Grammar

    @classmethod
    def of(cls, corpus: Corpus, forms: Column, reads: Sequence[str], normaliser: Normaliser, hindi: bool) -> "Inputs":
        """A model that `reads` tags sees them after each word. For a `hindi` model, spellings are standardised."""
        words, text = forms, forms.vocabulary.data.decode()  # each function takes all the words at once
        cased = normaliser(text)
        if reads:
            parts: list[Part] = [Column.from_native(forms.codes, cased.encode())]
            for name in reads:
                parts += [b"\t", corpus.column(name)]
            words = Column.join(parts, len(forms))
            cased = text = words.vocabulary.data.decode()
        spellings = rule_keys = spelling(text)
        if hindi:
            spellings = standard_spelling(spellings)
            rule_keys = without_flaps(spellings)
        encoded = cased.encode(), cased.lower().encode(), spellings.encode(), rule_keys.lower().encode()
        return cls(words.codes, words.vocabulary, *encoded, marks(spellings) if hindi else None)
