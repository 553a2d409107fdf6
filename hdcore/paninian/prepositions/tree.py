"""This module reads English trees in any usual scheme: Universal Dependencies, Stanford, spaCy's or CoNLL 2008."""

from hdcore.corpus import Corpus
from hdcore.corpus.sentence_tree import Tree

SUBJECTS = {"nsubj", "nsubjpass", "nsubj:pass", "sbj"}
OBJECTS = {"obj", "dobj"}
AUXILIARIES = {"aux", "auxpass", "aux:pass", "cop"}

_BY_UPOS = {"NOUN": "n", "PROPN": "n", "PRON": "n", "NUM": "n", "SYM": "n", "DET": "n", "X": "n"}
_BY_UPOS |= {"VERB": "v", "AUX": "v", "ADJ": "adj", "ADV": "adv", "ADP": "adv"}
_BY_PENN_TAG = {"VB": "v", "MD": "v", "JJ": "adj", "RB": "adv", "RP": "adv", "IN": "adv"}


class EnglishTree(Tree):
    """A whole batch as a forest whose nodes are its rows. `words`, `lemmas` and `labels` are in lower case."""

    def __init__(self, corpus: Corpus) -> None:
        super().__init__(corpus.with_columns(deprel=corpus.column("deprel").map(str.lower)))
        self.words, self.lemmas = (corpus.column(name).map(str.lower).tolist() for name in ("form", "lemma"))
        self.upos, self.feats = (corpus.column(name).tolist() for name in ("upos", "feats"))
        self.ids: list[int] = corpus.ids.tolist()
        self.categories = [_BY_UPOS.get(tag) or self._category(row) for row, tag in enumerate(self.upos)]

    def _category(self, row: int) -> str:
        """n, v, adj or adv: by the Penn tag, or with no tags by the word's dependents."""
        if tag := self.tags[row] or self.upos[row]:
            return _BY_PENN_TAG.get(tag[:2], "n")
        labels = {self.labels[child] for child in self.children(row)}
        is_verb = self.labels[row] in AUXILIARIES or labels & (SUBJECTS | OBJECTS | AUXILIARIES | {"mark"})
        return "v" if is_verb and "cop" not in labels else "n"

    def is_name(self, row: int) -> bool:
        """Return whether the word is a proper noun: by its tag, or with no tags by its capital."""
        if self.upos[row] or self.tags[row]:
            return self.upos[row] == "PROPN" or "NNP" in (self.tags[row][:3], self.upos[row][:3])
        return self.forms[row][0].isupper() and self.ids[row] > 1 and self.forms[row] != "I"

    def is_ing_form(self, row: int) -> bool:
        """Return whether the word is a gerund or a present participle."""
        return self.words[row].endswith("ing") and self.tags[row] not in ("VB", "VBP") and self.categories[row] == "v"
