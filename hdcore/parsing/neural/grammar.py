"""This module learns and holds what is certain in Hindi. csrc/neural/grammar.hpp applies it to the network's tags."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Mask
from hdcore.native import core
from hdcore.text.morphology import PARADIGM_FILE, Morphology, induce_verb_stems
from hdcore.text.normalise import spelling
from hdcore.text.spelling_variants import spelling_key, usual_spellings

MARK_LABEL = "rsym"
UNIQUE_LABELS = ("k1", "k1s", "k2", "k4", "k4a")  # a verb has at most one of each
GRAMMAR_COLUMNS = ("lemma", "xpos", "upos", "Cat", "Gender", "Number", "Person", "Case", "Vib", "Tam")
_VERB_TAGS = ("VM", "VAUX")
_MARKS_IN_VOCABULARY = re.compile("\0((?:[^\\w\0\u0900-\u0963]|_)+)(?=\0)")  # words with no letter or digit
_MIN_VERB_COVERAGE = 0.8  # the paradigms explain 99% of the verbs in the Hindi treebank


def marks(words: str) -> Mask:
    """Return, for each of `words`, which end in NUL, whether it is punctuation or a symbol."""
    text = "\0" + words
    is_mark = np.zeros(text.count("\0") - 1, bool)
    word = start = 0
    for match in _MARKS_IN_VOCABULARY.finditer(text):
        word += text.count("\0", start, match.start())
        start = match.start()
        is_mark[word] = True
    return is_mark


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
        self.native = core.tagger.Grammar(self.morphology.paradigms, description["spellings"])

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

    def correct(self, words: Column, tags: dict[str, Column]) -> dict[str, Column]:
        """Return `tags` as the paradigms allow them. `words` is in standard spelling; `Vib` is each word's suffix."""
        corrected = self.native.correct(words.vocabulary.data, marks(words.vocabulary.data.decode()), words.codes, tags)
        return {name: Column.from_native(*column) for name, column in corrected.items()}
