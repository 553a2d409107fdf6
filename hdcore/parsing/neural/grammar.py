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
from hdcore.corpus.column import Codes, Mask, Offsets
from hdcore.corpus.vibhakti import Markers
from hdcore.parsing.neural.columns import chunk_columns
from hdcore.text.morphology import PARADIGM_FILE, Analysis, Inflection, Morphology, induce_verb_stems
from hdcore.text.normalise import spelling
from hdcore.text.spelling_variants import NUKTA, spelling_key, usual_spellings, with_flaps_decomposed, without_flaps

MARK_LABEL = "rsym"
UNIQUE_LABELS = ("k1", "k1s", "k2", "k4", "k4a")  # a verb has at most one of each
_VERB_TAGS = ("VM", "VAUX")
_PRONOUN_TAGS = ("PRP", "PRPC", "DEM", "WQ")
_AGREEMENT = ("Gender", "Number", "Person")
_MARKS_IN_VOCABULARY = re.compile("\0((?:[^\\w\0\u0900-\u0963]|_)+)(?=\0)")  # words with no letter or digit
_MIN_VERB_COVERAGE = 0.8  # the paradigms explain 99% of the verbs in the Hindi treebank
# A listed verb outweighs either the network's lemma or its suffix, but not both together.
_KNOWN_STEM_WEIGHT = 1.5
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


def _allowed(inflection: Inflection, feature: str, value: str) -> str:
    """Return `value` if the inflection allows it, and otherwise the feature's usual value."""
    values = inflection.features.get(feature, (value,))
    return value if value in values else values[0]


def _replaced(column: Column, rows: Offsets, values: Column) -> Column:
    codes = column.codes.copy()
    codes[rows] = values.codes + len(column.vocabulary)
    return Column(codes, Vocabulary(column.vocabulary.data + values.vocabulary.data))


def _verb_lemmas(treebank: Corpus) -> Counter[tuple[str, str]]:
    """Count the treebank's pairs of a verb's form and lemma."""
    verbs = treebank.column("xpos").is_among(_VERB_TAGS)
    return Counter(zip(*(treebank.column(name).take(verbs).tolist() for name in ("form", "lemma")), strict=True))


def _explained_stems(treebank: Corpus) -> Iterator[str]:
    """Yield the lemmas that a regular ending turns into the treebank's forms, spelt as those forms are."""
    regular = Morphology.bundled()
    for form, lemma in _verb_lemmas(treebank):
        key, stem = spelling_key(form), spelling_key(lemma)
        if key != stem and key.startswith(stem) and any(one.key == stem for one in regular.verb_analyses(key)):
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
        self._unambiguous_pronouns = [key for key, forms in self.morphology.pronouns.items() if forms[0].is_unambiguous]
        self._verb_analysis = lru_cache(_CACHED_WORDS)(self._choose_verb_analysis)
        self._other_tags = lru_cache(_CACHED_WORDS)(self._correct_word)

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
            if any(a.key == spelling_key(lemma) for a in self.morphology.verb_analyses(spelling_key(form)))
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
            tags: The network's columns. `Vib` is each word's own suffix.
            owners: For each word, the row of its chunk's head.
        """
        result = self.correct(words, is_mark, tags)
        chunk_tags = (
            Column.constant("BLK", len(words)).where(is_mark, result.pop("Chunk")).map(str)
        )  # one code for each tag
        result |= chunk_columns(corpus, chunk_tags, owners)
        markers = Markers.in_chunks(Corpus(corpus.offsets, {"form": words, **result}), owners)
        result["Vib"] = markers.vibhakti()
        verbs, donors = markers.agreement()
        for name, rows in donors.items():
            column = result[name]
            column.codes[verbs] = np.where(column.take(rows).present(), column.codes[rows], column.codes[verbs])
        return result

    def correct(self, words: Column, is_mark: Mask, tags: Mapping[str, Column]) -> dict[str, Column]:
        """Return `tags` as the paradigms allow them. `words` is in standard spelling; `Vib` is each word's suffix."""
        blank = Column.constant("", len(words))
        result = {**dict.fromkeys(Tags._fields, blank), **tags}
        is_verb = result["xpos"].is_among(_VERB_TAGS)
        is_closed_class = is_mark | words.is_among(self._unambiguous_pronouns)
        may_be_pronoun = result["xpos"].is_among(_PRONOUN_TAGS) | ~result["Vib"].is_among(["", "0"])
        verbs, others = is_verb & ~is_closed_class, is_closed_class | (may_be_pronoun & ~is_verb)
        corrected = self._correct_verbs(words, result, np.flatnonzero(verbs))
        return result | self._correct_others(words, is_mark, result, np.flatnonzero(others), result | corrected)

    def _correct_verbs(self, words: Column, tags: Mapping[str, Column], rows: Offsets) -> dict[str, Column]:
        """Verbs are many: an analysis is chosen once for a word, lemma and suffix, and the rest is done on arrays."""
        firsts, kinds = distinct_rows([column.codes[rows] for column in (words, tags["lemma"], tags["Vib"])])
        given = (column.take(rows[firsts]).tolist() for column in (words, tags["lemma"], tags["Vib"]))
        found = list(map(self._verb_analysis, *given))
        is_analysed = np.array([analysis is not None for analysis in found], bool)
        analyses = list(filter(None, found))
        rows, kinds = rows[is_analysed[kinds]], (np.cumsum(is_analysed) - 1)[kinds[is_analysed[kinds]]]
        numbers: dict[Inflection, int] = {}
        cell_of = np.array([numbers.setdefault(one.inflection, len(numbers)) for one in analyses], np.int32)[kinds]
        new = {
            "lemma": Column(kinds, (analysis.lemma for analysis in analyses)),
            "Cat": Column.constant("v", len(rows)),
            "Vib": Column(cell_of, (cell.vibhakti for cell in numbers)),
            "Tam": Column(cell_of, (cell.tam for cell in numbers)),
        }
        for name in _AGREEMENT:
            values = tags[name].vocabulary.strings
            table = (_allowed(cell, name, value) for cell in numbers for value in values)
            new[name] = Column(cell_of * len(values) + tags[name].codes[rows], table)
        return {name: _replaced(tags[name], rows, column) for name, column in new.items()}

    def _correct_others(
        self, words: Column, is_mark: Mask, tags: Mapping[str, Column], rows: Offsets, into: Mapping[str, Column]
    ) -> dict[str, Column]:
        """Marks and pronouns are few, so each distinct set of their tags is corrected in turn, and put `into` place."""
        columns = [words, *(tags[name] for name in Tags._fields)]
        firsts, kinds = distinct_rows([column.codes[rows] for column in columns])
        given = (column.take(rows[firsts]).tolist() for column in columns)
        corrected = list(map(self._other_tags, is_mark[rows[firsts]].tolist(), *given))
        return {
            name: _replaced(into[name], rows, Column.of(map(itemgetter(place), corrected)).take(kinds))
            for place, name in enumerate(Tags._fields)
        }

    def _correct_word(self, is_mark: bool, word: str, *values: str) -> Tags:
        tags = Tags(*values)
        if is_mark:
            return Tags(self.morphology.mark_lemmas.get(word, word), "SYM", "PUNCT", "punc", *[""] * 6)
        forms = self.morphology.pronouns.get(word, [])
        if forms and (forms[0].is_unambiguous or tags.xpos in _PRONOUN_TAGS):
            return self._pronoun(tags, [form.analysis for form in forms])
        if tags.xpos in _PRONOUN_TAGS:
            return tags
        return tags._replace(Vib="0", Tam="0")  # only verbs and pronouns have suffixes

    @staticmethod
    def _pronoun(tags: Tags, analyses: list[Analysis]) -> Tags:
        analysis = next((one for one in analyses if tags.Case in one.inflection.features["Case"]), analyses[0])
        is_bare = analysis.inflection.vibhakti == "0"
        cell, names = analysis.inflection, ["Person", "Number", "Case"]
        if cell.name == "genitive":  # in some trees it takes the number and case of its noun
            names = ["Person", "Gender"] if cell.features["Gender"] == ("f",) else ["Person"]
        features = {name: _allowed(cell, name, getattr(tags, name)) for name in names}
        fixed = tags._replace(lemma=analysis.lemma, Cat="pn", Vib=cell.vibhakti, Tam=cell.tam, **features)
        if tags.xpos == "DEM" and is_bare:
            return fixed._replace(Vib="", Tam="")
        fixed = fixed._replace(xpos="PRP", upos="PRON")
        # Before a postposition, as in उसके लिए, the treebank marks a genitive with its own Tam.
        return fixed._replace(Vib=tags.Vib, Tam="ke") if tags.Tam == "ke" and fixed.Tam == "kA" else fixed

    def _choose_verb_analysis(self, word: str, lemma: str, suffix: str) -> Analysis | None:
        """Of the word's analyses, return the one that agrees most with the network's lemma and suffix."""
        key, suffix = without_flaps(word), suffix.rstrip("1१")
        lemma = without_flaps(lemma).replace(NUKTA, "").replace("ँ", "ं")  # all that a stem's key needs, and quick
        best, best_score = None, 0.0
        for analysis in self.morphology.verb_analyses(key):
            same_suffix = analysis.inflection.vibhakti.rstrip("1१") == suffix
            score = _KNOWN_STEM_WEIGHT * analysis.is_known + (analysis.key == lemma) + same_suffix
            if score > best_score and (analysis.is_known or same_suffix):
                best, best_score = analysis, score
        if best and not best.is_known:
            return best._replace(lemma=self._spellings.get(best.key) or with_flaps_decomposed(word[: len(best.key)]))
        return best
