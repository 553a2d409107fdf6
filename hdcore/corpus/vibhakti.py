"""This module computes what a head takes from its postpositions and auxiliaries, as the treebank's own tools do."""

from dataclasses import dataclass
from functools import lru_cache, partial

from hdcore.corpus.attributes import format_attributes, parse_attributes
from hdcore.corpus.column import Column, Integers
from hdcore.corpus.corpus import Corpus
from hdcore.native import core


def own_suffixes(vibhakti: Column) -> Column:
    """Return each Vib without the postpositions and auxiliaries that its chunk adds."""
    return vibhakti.map(lambda value: value.partition("_")[0])


@lru_cache(maxsize=1 << 12)
def _copy_features(keys: tuple[str, ...], feats: str, donor: str) -> str:
    taken = {key: value for key, value in parse_attributes(donor).items() if key in keys}
    return format_attributes(dict(sorted({**parse_attributes(feats), **taken}.items())))


@dataclass(frozen=True)
class Markers:
    """Postpositions and auxiliaries. A head whose Vib already has its markers is left as it is.

    Attributes:
        words: The sentences.
        pairs: For each marker, its row and its head's row. Those of one head must be neighbours.
    """

    words: Corpus
    pairs: Integers

    @classmethod
    def in_chunks(cls, words: Corpus, head_of: Integers) -> "Markers":
        """Return the markers of each chunk, given the row of each word's chunk head."""
        return cls(words, core.corpus.chunk_markers(words.column("xpos"), words.column("ChunkId"), head_of))

    def vibhakti(self) -> Column:
        """Return each word's Vib, followed by its markers, as in `0_के_लिए` and `या_जा+ता_है`."""
        suffixes, lemmas, forms, xpos = map(self.words.column, ("Vib", "lemma", "form", "xpos"))
        lemmas = lemmas.where(lemmas.present(), forms)
        return Column.from_native(*core.corpus.join_vibhakti(self.pairs, suffixes, lemmas, xpos))

    def features(self) -> Column:
        """Return FEATS, in which a verb has the gender, number and person of its auxiliaries."""
        feats, suffixes, xpos = map(self.words.column, ("feats", "Vib", "xpos"))
        verbs, for_gender, for_number = core.corpus.find_agreement(self.pairs, suffixes, xpos).T
        agreed = feats.take(verbs).map_with(feats.take(for_gender), partial(_copy_features, ("Gender",)))
        agreed = agreed.map_with(feats.take(for_number), partial(_copy_features, ("Number", "Person")))
        agreed = agreed.spread(verbs, len(feats))
        return agreed.where(agreed.present(), feats)
