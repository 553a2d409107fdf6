"""This module computes what a head takes from its postpositions and auxiliaries, as the treebank's own tools do."""

from functools import lru_cache, partial

import numpy as np

from hdcore.corpus.attributes import format_attributes, parse_attributes
from hdcore.corpus.column import Column, Integers, Offsets, Vocabulary
from hdcore.corpus.corpus import Corpus
from hdcore.native import core

_POSTPOSITIONS = ("PSP", "NST", "N_NST")
_AUXILIARIES = ("VAUX", "V_VAUX")
_PRONOUNS = ("PRP", "PR_PRP")


def own_suffixes(vibhakti: Column) -> Column:
    """Return each Vib without the postpositions and auxiliaries that its chunk adds."""
    return vibhakti.map(lambda value: value.partition("_")[0])


@lru_cache(maxsize=1 << 12)
def _copy_features(keys: tuple[str, ...], feats: str, donor: str) -> str:
    taken = {key: value for key, value in parse_attributes(donor).items() if key in keys}
    return format_attributes(dict(sorted({**parse_attributes(feats), **taken}.items())))


class Markers:
    """The postpositions and auxiliaries at `rows`, each with the row of its head. `heads` must be non-decreasing.

    A head whose Vib already has its markers is left as it is.
    """

    def __init__(self, words: Corpus, rows: Offsets, heads: Integers) -> None:
        self._words, self._suffixes = words, words.column("Vib")
        wanted = ~self._suffixes.evaluate(lambda value: "_" in value)[heads]
        self._rows, self._heads = rows[wanted], heads[wanted]
        self._of_verb = words.column("xpos").evaluate(lambda tag: tag.startswith("V"))[self._heads]

    @classmethod
    def in_chunks(cls, words: Corpus, head_of: Integers) -> "Markers":
        """Return the markers of each chunk, given the row of each word's chunk head."""
        tags, names, rows = words.column("xpos"), words.column("ChunkId"), np.arange(len(head_of))
        is_auxiliary = tags.is_among(_AUXILIARIES) & names.evaluate(lambda name: "VG" in name)
        is_marker = (tags.is_among(_POSTPOSITIONS) | is_auxiliary) & (rows > head_of)
        is_marker |= tags.is_among(["PSP"]) & (rows < head_of)  # as in बतौर सावधानी
        is_marker &= names.evaluate(lambda name: not name.startswith("FRAGP"))
        return cls(words, rows[is_marker], head_of[is_marker])

    def vibhakti(self) -> Column:
        """Return each word's Vib, followed by its markers, as in `0_के_लिए` and `या_जा+ता_है`."""
        words, suffixes = self._words, self._suffixes
        lemmas = words.column("lemma").take(self._rows)
        lemmas = lemmas.where(lemmas.present(), words.column("form").take(self._rows))
        of_pronoun = words.column("xpos").is_among(_PRONOUNS)[self._heads]
        markers = lemmas.vocabulary.data, lemmas.codes, self._rows, self._heads, self._of_verb, of_pronoun
        codes, joined = core.neural.join_vibhakti(suffixes.vocabulary.data, suffixes.codes, *markers)
        return Column(codes, Vocabulary(joined))

    def agreement(self) -> tuple[Integers, dict[str, Integers]]:
        """Return the verbs that have markers, and for each feature the rows that they take it from.

        A verb takes the number and person of its last marker, and the gender of the word before that.
        """
        is_first, is_last = np.diff(self._heads, prepend=-1) != 0, np.diff(self._heads, append=-1) != 0
        last = np.flatnonzero(is_last & self._of_verb)
        verbs = self._heads[last]
        before_last = np.where(is_first[last], verbs, self._rows[last - 1])
        return verbs, {"Gender": before_last, "Number": self._rows[last], "Person": self._rows[last]}

    def features(self) -> Column:
        """Return FEATS, with each verb's `agreement`."""
        feats, (verbs, donors) = self._words.column("feats"), self.agreement()
        agreed = feats.take(verbs).map_with(feats.take(donors["Gender"]), partial(_copy_features, ("Gender",)))
        agreed = agreed.map_with(feats.take(donors["Number"]), partial(_copy_features, ("Number", "Person")))
        agreed = agreed.spread(verbs, len(feats))
        return agreed.where(agreed.present(), feats)
