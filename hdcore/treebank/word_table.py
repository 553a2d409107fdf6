"""This module adapts the attribute table to whole sentences, for people who ask questions of them.

Rule files test a chunk as the treebank records it. A linguist expects more: that मुझको has the marker को, that राम
has it in राम और श्याम को, and that an auxiliary is no marker.
"""

import re
from collections.abc import Callable
from functools import cache, cached_property, lru_cache

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.attributes import attribute
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.column import Mask
from hdcore.corpus.trees import IN_CHUNK, parent_rows, roots
from hdcore.corpus.vibhakti import Markers
from hdcore.resources import word_lists
from hdcore.rules.attributes import NO_ROW, RULE_SPELLINGS, AttributeTable
from hdcore.rules.spelling import normal_spelling
from hdcore.text.wx import to_wx

NO_MARKER = "0"

_SPELLINGS = {**RULE_SPELLINGS, "marker": normal_spelling}
_GENITIVE = {"के": "का", "की": "का", "ke": "kA", "kI": "kA"}
_GENITIVE_LINK = re.compile("^(?:के|की|का|k[AeI])_")
# In a verb's vibhakti, an auxiliary is written with its own suffix, as in `जा+ता`, or else is one of these.
_UP_TO_LAST_AUXILIARY = re.compile(
    r".*_(?:[^_]*\+[^_]*|है|था|कर|जा|रह|सक|हो|चाहिए|hE|WA|kara|jA|raha|saka|ho|cAhie)(?=_|$)"
)


def full_vibhakti(corpus: Corpus) -> Column:
    """Return each word's Vib, with its postpositions and auxiliaries added where the input has not joined them.

    That is so in bracketed SSF, and in a sentence with no Vib at all, where the tree shows the postpositions.
    """
    labels, parents = corpus.column("deprel"), parent_rows(corpus)
    markers = labels.is_among([IN_CHUNK]) & (corpus.ids > corpus.heads)
    if markers.any():
        # The BIS tags, such as V_VAUX, have a level between each pair of underscores.
        markers &= corpus.column("xpos").evaluate(lambda tag: not {"VAUX", "PSP", "NST"}.isdisjoint(tag.split("_")))
    vibhakti = corpus.column("Vib")
    if (lacking := ~corpus.any_in_sentence(vibhakti.present())).any():
        postpositions = labels.is_among(["lwg__psp", "case"]) & lacking[corpus.sentence_of] & (corpus.heads > 0)
        continued = labels.is_among(["lwg__psp", "lwg__cont", "fixed"]) & postpositions[parents]
        parents = np.where(continued, parents[parents], parents)
        markers |= postpositions | continued
    rows = np.flatnonzero(markers)
    rows = rows[np.argsort(parents[rows], kind="stable")]
    return Markers(corpus, np.column_stack([rows, parents[rows]])).vibhakti() if len(rows) else vibhakti


@lru_cache(maxsize=1 << 12)
def _marker_of_noun(vibhakti: str) -> str:
    marker = _GENITIVE_LINK.sub("", vibhakti.removeprefix("0_"))
    return _GENITIVE.get(marker, marker) or NO_MARKER


@lru_cache(maxsize=1 << 12)
def _marker_of_verb(vibhakti: str) -> str:
    """The postposition after its suffix and auxiliaries: का in `या_जा+ना_का`."""
    return _marker_of_noun(_UP_TO_LAST_AUXILIARY.sub("", vibhakti).partition("_")[2])


@cache
def _pronoun_markers() -> dict[str, str]:
    markers = {form: marker for marker, forms in word_lists("pronoun-markers.txt").items() for form in forms}
    return markers | {to_wx(form): to_wx(marker) for form, marker in markers.items()}


class WordTable(AttributeTable):
    """The attribute table of whole sentences, in which a row is a word.

    Args:
        corpus: The sentences.
        marks_conjunctions: Whether a conjunction has its conjuncts' marker, so that it can stand for the whole phrase.
    """

    def __init__(self, corpus: Corpus, marks_conjunctions: bool = True) -> None:
        super().__init__(corpus, spellings=_SPELLINGS)
        self._marks_conjunctions = marks_conjunctions

    def written(self, name: str) -> Column:
        """Return an attribute as the input spells it. A name with a capital is a key of FEATS, or else of MISC."""
        if name == "vib":
            return self._vibhakti
        if name == "marker":
            return self._markers
        column = super().written(name)
        if name[0].isupper():
            return column.where(column.present(), attribute(self.corpus.column("misc"), name))
        return column

    def any_word(self, test: Callable[[AttributeTable], Mask]) -> Mask:
        """Return, for each word, whether `test` holds for any word of its chunk."""
        chunks = self.cached("chunks", lambda: Chunks(self.corpus))
        return np.asarray(chunks.any_word(test(self))[chunks.chunk_of])

    @cached_property
    def _vibhakti(self) -> Column:
        return full_vibhakti(self.corpus)

    @cached_property
    def _own_markers(self) -> Column:
        vibhakti, forms = self._vibhakti, self.written("form")
        markers = vibhakti.map(_marker_of_verb).where(self.mask("verbal"), vibhakti.map(_marker_of_noun))
        fused = markers.is_among([NO_MARKER]) & forms.is_among(_pronoun_markers())
        return markers.updated(fused, forms.take(fused).compact().map(_pronoun_markers().__getitem__))

    @cached_property
    def _markers(self) -> Column:
        """The postposition after the last conjunct goes up to the head of the coordination, and down to the others."""
        unmarked, parents = self._own_markers.is_among([NO_MARKER]), self.link("parent")
        last = self.outermost_child(self.mask("conjunct"), last=True)
        donors = roots(np.where(unmarked & (last != NO_ROW), last, self.rows))
        inherits = self.mask("conjunct") & unmarked[donors] & unmarked[parents]
        donors = donors[roots(np.where(inherits, parents, self.rows))]
        if not self._marks_conjunctions:
            donors = np.where(self.mask("coordinator"), self.rows, donors)
        return self._own_markers.take(donors)
