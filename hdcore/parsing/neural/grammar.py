"""What is certain in Hindi overrules the network: paradigms, punctuation, and one spelling for each lemma."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from hdcore.corpus import Column, Corpus, Vocabulary
from hdcore.corpus._strings import distinct_rows
from hdcore.corpus.column import Codes, Mask
from hdcore.corpus.vibhakti import Markers
from hdcore.parsing.neural.columns import chunk_columns
from hdcore.text.morphology import PARADIGM_FILE, Analysis, Morphology, induce_verb_stems
from hdcore.text.normalise import spelling
from hdcore.text.spelling_variants import spelling_key, usual_spellings, with_flaps_decomposed, without_flaps

MARK_LABEL = "rsym"
UNIQUE_LABELS = ("k1", "k1s", "k2", "k4", "k4a")  # a verb has at most one of each
_VERB_TAGS = ("VM", "VAUX")
_PRONOUN_TAGS = ("PRP", "PRPC", "DEM", "WQ")
_MARKS_IN_VOCABULARY = re.compile("\0((?:[^\\w\0\u0900-\u0963]|_)+)(?=\0)")  # words with no letter or digit
_MIN_VERB_COVERAGE = 0.8  # the paradigms explain 99% of the verbs in the Hindi treebank
# A listed verb outweighs either the network's lemma or its suffix, but not both together.
_KNOWN_STEM_WEIGHT, _FEATURE_WEIGHT = 1.5, 0.1
_CACHED_WORDS = 1 << 15


class Tags(NamedTuple):
    """One word's lemma and tags, named as their columns are. `Vib` is its own suffix."""

    lemma: str
    xpos: str
    upos: str
    Cat: str
    Gender: str
    Number: str
    Person: str
    Case: str
    Vib: str
    Tam: str


def marks(words: Vocabulary) -> Mask:
    """Return, for each of `words`, whether it is punctuation or a symbol."""
    found = _MARKS_IN_VOCABULARY.findall("\0" + words.data.decode())
    return Column(np.arange(len(words)), words).is_among(found)


def _conforming(tags: Tags, analysis: Analysis, names: Sequence[str]) -> Tags:
    """Return `tags` with the analysis's lemma and suffix, and with the features `names` among those that it allows."""
    cell = analysis.inflection
    features = {name: cell.features[name] for name in names if name in cell.features}
    changed = {name: values[0] for name, values in features.items() if getattr(tags, name) not in values}
    return tags._replace(lemma=analysis.lemma, Vib=cell.vibhakti, Tam=cell.tam, **changed)


def _verb_lemmas(treebank: Corpus) -> Counter[tuple[str, str]]:
    """Count the treebank's pairs of a verb's form and lemma."""
    verbs = treebank.column("xpos").is_among(_VERB_TAGS)
    return Counter(zip(*(treebank.column(name).take(verbs).tolist() for name in ("form", "lemma")), strict=True))


def _explained_stems(treebank: Corpus) -> Iterator[str]:
    """Yield the lemmas that a regular ending turns into the treebank's forms, spelt as those forms are."""
    regular = Morphology.bundled()
    for form, lemma in _verb_lemmas(treebank):
        key, stem = spelling_key(form), spelling_key(lemma)
        if key != stem and key.startswith(stem) and any(one.lemma == stem for one in regular.verb_analyses(key)):
            word = spelling(form)
            yield max(
                (word[:end] for end in range(len(word)) if spelling_key(word[:end]) == stem), key=len, default=stem
            )


class Grammar:
    """The paradigms, verb stems and usual spellings that a Hindi model carries in its description."""

    def __init__(self, description: Mapping[str, Any]) -> None:
        self.description = description
        self.morphology = Morphology(description["paradigms"], description["stems"])
        self._spellings: Mapping[str, str] = description["spellings"]
        self._corrected = lru_cache(_CACHED_WORDS)(self._correct_word)

    @classmethod
    def learn(cls, corpora: Sequence[Corpus]) -> "Grammar":
        """Take verb stems and spellings from tagged corpora. The first is a treebank, and is trusted most."""
        forms = [corpus.column("form").map(spelling) for corpus in corpora]
        verbs: Counter[str] = Counter()
        for corpus, words in zip(corpora, forms, strict=True):
            verbs.update(words.take(corpus.column("xpos").is_among(_VERB_TAGS)).tolist())
        spellings = usual_spellings(Counter(words.tolist()) for words in forms)
        paradigms = PARADIGM_FILE.read_text(encoding="utf-8")
        stems = {spelling_key(stem): stem for stem in (*_explained_stems(corpora[0]), *induce_verb_stems(verbs))}
        return cls({"paradigms": paradigms, "stems": sorted(stems.values()), "spellings": spellings})

    def fits(self, treebank: Corpus) -> bool:
        """Return whether the treebank is chunked and tagged as the Hindi treebank is, and its verbs are Hindi."""
        names = ("lemma", "upos", "Cat", "Vib", "Tam", "ChunkType")
        pairs = _verb_lemmas(treebank)
        if not pairs or not all(treebank.column(name).present().any() for name in names):
            return False
        explained = sum(
            count
            for (form, lemma), count in pairs.items()
            if any(
                spelling_key(a.lemma) == spelling_key(lemma) for a in self.morphology.verb_analyses(spelling_key(form))
            )
        )
        return explained >= _MIN_VERB_COVERAGE * pairs.total() and MARK_LABEL in treebank.column("deprel").tolist()

    def completed(
        self, corpus: Corpus, words: Column, is_mark: Mask, tags: Mapping[str, Column], owners: Codes
    ) -> dict[str, Column]:
        """Return the network's `tags` corrected, with chunks, and with each head's vibhakti and agreement computed.

        Args:
            corpus: The sentences.
            words: Their words in standard spelling.
            is_mark: For each word, whether it is punctuation.
            tags: The network's columns. `Vib` is each word's own suffix, and lemmas are in standard spelling.
            owners: For each word, the row of its chunk's head.
        """
        result = self.correct(words, is_mark, {**tags, "lemma": self._respelt(tags["lemma"])})
        chunk_tags = Column.constant("BLK", len(words)).where(is_mark, result.pop("Chunk")).compact()
        result |= chunk_columns(corpus, chunk_tags, owners)
        markers = Markers.in_chunks(Corpus(corpus.offsets, {"form": words, **result}), owners)
        result["Vib"] = markers.vibhakti()
        verbs, donors = markers.agreement()
        for name, rows in donors.items():
            column = result[name]
            column.codes[verbs] = np.where(column.take(rows).present(), column.codes[rows], column.codes[verbs])
        return result

    def _respelt(self, lemmas: Column) -> Column:
        """Return lemmas that are in standard spelling in their usual spelling, in NFC."""
        keys = lemmas.vocabulary.transform(without_flaps).strings
        unlisted = lemmas.vocabulary.transform(with_flaps_decomposed).strings
        return Column(lemmas.codes, map(self._spellings.get, keys, unlisted))

    def correct(self, words: Column, is_mark: Mask, tags: Mapping[str, Column]) -> dict[str, Column]:
        """Return `tags` as the paradigms allow them. `words` is in standard spelling; `Vib` is each word's suffix."""
        blank = Column.constant("", len(words))
        columns = [tags.get(name, blank) for name in Tags._fields]
        is_open = tags["xpos"].is_among(_VERB_TAGS) | ~tags["Vib"].is_among(["", "0"])
        rows = np.flatnonzero(is_open | is_mark | words.is_among(self.morphology.pronouns))
        firsts, kinds = distinct_rows([column.codes[rows] for column in (words, *columns)])
        firsts = rows[firsts]
        given = (column.take(firsts).tolist() for column in (words, *columns))
        corrected = list(map(self._corrected, is_mark[firsts].tolist(), *given))
        result = dict(tags)
        for place, (name, column) in enumerate(zip(Tags._fields, columns, strict=True)):
            new, codes = Column.of(map(itemgetter(place), corrected)), column.codes.copy()
            codes[rows] = new.codes[kinds] + len(column.vocabulary)
            result[name] = Column(codes, Vocabulary(column.vocabulary.data + new.vocabulary.data))
        return result

    def _correct_word(self, is_mark: bool, word: str, *values: str) -> Tags:
        tags, key = Tags(*values), without_flaps(word)
        if is_mark:
            return Tags(self.morphology.mark_lemmas.get(word, word), "SYM", "PUNCT", "punc", *[""] * 6)
        forms = self.morphology.pronouns.get(key, [])
        if forms and (forms[0].is_unambiguous or tags.xpos in _PRONOUN_TAGS):
            return self._pronoun(tags, [form.analysis for form in forms])
        if tags.xpos in _VERB_TAGS:
            return self._verb(tags, word)
        if tags.xpos in _PRONOUN_TAGS or tags.Vib in ("", "0"):
            return tags
        return tags._replace(Vib="0", Tam="0")  # only verbs and pronouns have suffixes

    @staticmethod
    def _pronoun(tags: Tags, analyses: list[Analysis]) -> Tags:
        analysis = next((one for one in analyses if tags.Case in one.inflection.features["Case"]), analyses[0])
        is_bare = analysis.inflection.vibhakti == "0"
        is_feminine = analysis.inflection.features["Gender"] == ("f",)
        # A genitive takes the number of its noun in some trees, and is an oblique before a postposition (उसके लिए).
        names = (
            ("Person", "Gender")
            if is_feminine
            else ("Person",)
            if analysis.inflection.name == "genitive"
            else ("Person", "Number", "Case")
        )
        fixed = _conforming(tags, analysis, names)._replace(Cat="pn")
        if tags.xpos == "DEM" and is_bare:
            return fixed._replace(Vib="", Tam="")
        fixed = fixed._replace(xpos="PRP", upos="PRON")
        return fixed._replace(Vib=tags.Vib, Tam="ke") if tags.Tam == "ke" and fixed.Tam == "kA" else fixed

    def _verb(self, tags: Tags, word: str) -> Tags:
        """Of the word's analyses, take the one that agrees most with the network."""
        lemma, suffix = spelling_key(tags.lemma), tags.Vib.rstrip("1१")

        def agrees_on_suffix(analysis: Analysis) -> bool:
            return analysis.inflection.vibhakti.rstrip("1१") == suffix

        def score(analysis: Analysis) -> float:
            features = sum(getattr(tags, name) in values for name, values in analysis.inflection.features.items())
            disagreements = len(analysis.inflection.features) - features
            agreements = (spelling_key(analysis.lemma) == lemma) + agrees_on_suffix(analysis)
            return _KNOWN_STEM_WEIGHT * analysis.is_known + agreements - _FEATURE_WEIGHT * disagreements

        analyses = [
            one for one in self.morphology.verb_analyses(without_flaps(word)) if one.is_known or agrees_on_suffix(one)
        ]
        if not analyses:
            return tags
        best = max(analyses, key=score)
        if not best.is_known:
            best = best._replace(lemma=self._spellings.get(best.lemma, with_flaps_decomposed(word[: len(best.lemma)])))
        return _conforming(tags, best, ("Gender", "Number", "Person"))._replace(Cat="v")
