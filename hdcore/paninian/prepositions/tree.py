"""An English tree in any of the usual schemes: Universal Dependencies, Stanford, spaCy's or CoNLL 2008."""

from collections.abc import Collection

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.trees import parent_rows

SUBJECTS = {"nsubj", "nsubjpass", "nsubj:pass", "sbj"}
OBJECTS = {"obj", "dobj"}
AUXILIARIES = {"aux", "auxpass", "aux:pass", "cop"}

_BY_UPOS = {"NOUN": "n", "PROPN": "n", "PRON": "n", "NUM": "n", "SYM": "n", "DET": "n", "X": "n"}
_BY_UPOS |= {"VERB": "v", "AUX": "v", "ADJ": "adj", "ADV": "adv", "ADP": "adv"}
_BY_PENN_TAG = {"VB": "v", "MD": "v", "JJ": "adj", "RB": "adv", "RP": "adv", "IN": "adv"}


class Trees:
    """A batch's columns as lists, by row. Forms, lemmas and labels are also there in lower case."""

    def __init__(self, corpus: Corpus) -> None:
        self.forms = corpus.column("form").tolist()
        self.words, self.lemmas, self.labels = (
            corpus.column(name).map(str.lower).tolist() for name in ("form", "lemma", "deprel")
        )
        self.upos, self.xpos, self.feats = (corpus.column(name).tolist() for name in ("upos", "xpos", "feats"))
        self.ids: list[int] = corpus.ids.tolist()
        parents = np.where(corpus.heads > 0, parent_rows(corpus), -1)
        order = np.argsort(parents, kind="stable")
        self._parents: list[int] = parents.tolist()
        self._by_parent: list[int] = order.tolist()
        self._firsts: list[int] = np.searchsorted(parents[order], np.arange(len(parents) + 1)).tolist()
        self.categories = [_BY_UPOS.get(tag) or self._category(row) for row, tag in enumerate(self.upos)]

    def parent(self, row: int) -> int | None:
        return None if self._parents[row] < 0 else self._parents[row]

    def children(self, row: int, labels: Collection[str] | None = None) -> list[int]:
        rows = self._by_parent[self._firsts[row] : self._firsts[row + 1]]
        return rows if labels is None else [child for child in rows if self.labels[child] in labels]

    def child(self, row: int, labels: Collection[str]) -> int | None:
        return next(iter(self.children(row, labels)), None)

    def _category(self, row: int) -> str:
        """n, v, adj or adv: by the Penn tag, or with no tags by the word's dependents."""
        if tag := self.xpos[row] or self.upos[row]:
            return _BY_PENN_TAG.get(tag[:2], "n")
        labels = {self.labels[child] for child in self.children(row)}
        is_verb = self.labels[row] in AUXILIARIES or labels & (SUBJECTS | OBJECTS | AUXILIARIES | {"mark"})
        return "v" if is_verb and "cop" not in labels else "n"

    def is_name(self, row: int) -> bool:
        if self.upos[row] or self.xpos[row]:
            return self.upos[row] == "PROPN" or "NNP" in (self.xpos[row][:3], self.upos[row][:3])
        return self.forms[row][0].isupper() and self.ids[row] > 1 and self.forms[row] != "I"

    def is_ing_form(self, row: int) -> bool:
        return self.words[row].endswith("ing") and self.xpos[row] not in ("VB", "VBP") and self.categories[row] == "v"
