"""What a head takes from its postpositions and auxiliaries, as the treebank's own tools work it out."""

from functools import lru_cache, partial

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus._strings import render
from hdcore.corpus.attributes import format_attributes, parse_attributes
from hdcore.corpus.column import Offsets


def _piece(lemma: str, suffix: str) -> str:
    return f"_{lemma}" if suffix in ("", "0", lemma) else f"_{lemma}+{suffix}"


@lru_cache(maxsize=1 << 12)
def _taking(keys: tuple[str, ...], feats: str, donor: str) -> str:
    taken = {key: value for key, value in parse_attributes(donor).items() if key in keys}
    return format_attributes(dict(sorted({**parse_attributes(feats), **taken}.items())))


class Markers:
    """Postpositions and auxiliaries at `rows`, each with the row of its owner. `owners` must not fall.

    An owner whose Vib is already joined is left as it is.
    """

    def __init__(self, words: Corpus, rows: Offsets, owners: Offsets) -> None:
        self._words, self._own = words, words.column("Vib")
        wanted = ~self._own.evaluate(lambda value: "_" in value)[owners]
        self._rows, self._owners = rows[wanted], owners[wanted]
        self._of_verb = words.column("xpos").evaluate(lambda tag: tag.startswith("V"))[self._owners]
        self._is_first = np.diff(self._owners, prepend=-1) != 0
        self._is_last = np.diff(self._owners, append=-1) != 0

    def vibhakti(self) -> Column:
        """Each word's Vib, followed by its markers, as in `0_के_लिए` and `या_जा+ता_है`."""
        words, own, rows, owners = self._words, self._own, self._rows, self._owners
        lemmas, nothing = words.column("lemma").take(rows), Column.constant("", len(rows))
        if not (has_lemma := lemmas.present()).all():
            lemmas = lemmas.where(has_lemma, words.column("form").take(rows))
        pieces = lemmas.map_with(own.take(rows).where(self._of_verb, nothing), _piece)
        # The treebank drops a pronoun's own suffix before a postposition: इसके लिए is 0_लिए.
        is_pronoun = words.column("xpos").is_among(["PRP", "PR_PRP"])[owners]
        suffixes = nothing.where(is_pronoun, own.take(owners)).or_else("0").where(self._is_first, nothing)
        text = render([suffixes, pieces, Column(self._is_last, ["", "\n"])], len(rows))
        joined = Column.split(text.replace(b"\n", b"\0")).spread(owners[self._is_last], len(own))
        return joined.where(joined.present(), own)

    def features(self) -> Column:
        """FEATS. A verb takes the number and person of its last marker, and the gender of the word before that."""
        feats, last = self._words.column("feats"), np.flatnonzero(self._is_last & self._of_verb)
        verbs = self._owners[last]
        before_last = np.where(self._is_first[last], verbs, self._rows[last - 1])
        agreed = feats.take(verbs).map_with(feats.take(before_last), partial(_taking, ("Gender",)))
        agreed = agreed.map_with(feats.take(self._rows[last]), partial(_taking, ("Number", "Person")))
        agreed = agreed.spread(verbs, len(feats))
        return agreed.where(agreed.present(), feats)
