"""The number of a list's item, as in `1.` or `(क)`, is no part of its clause, but a network takes it for the karta.

So the network is shown a dash in its place, and the number then gets the treebank's label for it.
"""

import re

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.attributes import with_attribute
from hdcore.corpus.column import Offsets

ENUMERATOR_LABEL = "enm"
NO_ROWS = np.zeros(0, np.int64)
_TAGS = {"xpos": "QC", "upos": "NUM"}
_is_enumerator = re.compile(r"\d{1,3}|[क-ह]").fullmatch


def enumerator_rows(corpus: Corpus) -> Offsets:
    """Return the rows of the numbers and letters that open a list's item."""
    forms = corpus.column("form")
    if b".\0" not in forms.vocabulary.data and b")\0" not in forms.vocabulary.data:
        return NO_ROWS
    firsts = corpus.offsets[:-1][corpus.lengths > 2]
    rows = firsts + forms.take(firsts).compact().is_among(["("])
    rows = rows[forms.take(rows + 1).compact().is_among([".", ")"])]
    return np.compress(forms.take(rows).compact().evaluate(_is_enumerator), rows)


def without_enumerators(forms: Column, rows: Offsets) -> Column:
    """Return the forms with a dash in each of `rows`."""
    return forms.updated(rows, Column.constant("-", len(rows))) if len(rows) else forms


def enumerator_tags(forms: Column, rows: Offsets, tags: dict[str, Column]) -> dict[str, Column]:
    """Return the columns of `tags` that change when `rows` are tagged as numerals."""
    is_enumerator = np.zeros(len(forms), bool)
    is_enumerator[rows] = True
    return {
        "lemma": forms.where(is_enumerator, tags["lemma"]),
        "feats": with_attribute(tags["feats"], "Cat", Column.constant("num", len(forms)), is_enumerator),
        **{name: tags[name].filled(is_enumerator, tag) for name, tag in _TAGS.items()},
    }
