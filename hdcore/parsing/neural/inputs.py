"""What the network is given, in training and in parsing alike."""

from collections.abc import Sequence
from dataclasses import dataclass

from hdcore.corpus import Column, Corpus, Vocabulary
from hdcore.corpus.column import Codes, Part
from hdcore.text.normalise import Normaliser, spelling


@dataclass(frozen=True)
class Inputs:
    """Each token's code into vocabularies that run in parallel: see WordBatch in csrc/neural/network.hpp."""

    words: Codes
    cased: Vocabulary
    lowered: Vocabulary
    spellings: Vocabulary

    @classmethod
    def of(cls, corpus: Corpus, forms: Column, reads: Sequence[str], normaliser: Normaliser) -> "Inputs":
        words = forms.compact()
        cased = words.vocabulary.transform(normaliser)
        if reads:
            parts: list[Part] = [Column(words.codes, cased)]
            for name in reads:
                parts += [b"\t", corpus.column(name)]
            words = Column.join(parts, len(words))
            cased = words.vocabulary
        return cls(words.codes, cased, cased.transform(str.lower), words.vocabulary.transform(spelling))
