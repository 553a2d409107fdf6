"""This module makes the names by which SSF arcs refer to their heads. Each must be unique in its sentence."""

import re

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Offsets
from hdcore.corpus.trees import parent_rows
from hdcore.formats.ssf.escapes import escaped

_is_safe = re.compile(r"[^'\"\s]+").fullmatch


def _repeats(names: Column, sentences: Offsets) -> Offsets:
    """Return, for each row, how many earlier rows of its sentence have its name. 0 if it has none."""
    keys = sentences * len(names.vocabulary) + names.codes
    order = np.argsort(keys, kind="stable")
    starts = np.diff(keys[order], prepend=-1) != 0
    places = np.arange(len(keys))
    repeats = np.empty(len(keys), np.int64)
    repeats[order] = places - np.maximum.accumulate(places * starts)
    return repeats * names.present()


def distinct_names(names: Column, sentences: Offsets) -> Column:
    """Number repeated names, as in the treebank: `के`, `के2`, `के3`."""
    names = names.compact()
    gap = b""
    while (repeats := _repeats(names, sentences)).any():
        rows = np.flatnonzero(repeats)
        numbers = rows if gap else repeats[rows] + 1  # a numbered name may itself be taken
        numbered = Column.join([names.take(rows), gap, numbers], len(rows)).spread(rows, len(names))
        names = numbered.where(repeats > 0, names).compact()
        gap = b"_"
    return names


def word_names(corpus: Corpus, beside: Column | None = None) -> Column:
    """Return the names that were read, or else the forms, avoiding those in `beside`. Words in no tree need none."""
    rows = corpus.token_count
    given = corpus.column("ssf_name")
    in_tree = corpus.any_in_sentence(corpus.heads >= 0)[corpus.sentence_of]
    is_head = np.bincount(parent_rows(corpus)[corpus.heads >= 0], minlength=rows) > 0
    needed = in_tree & (is_head | ~corpus.column("ssf_fs").present()) | given.present()
    names = given.where(given.evaluate(lambda name: bool(_is_safe(name))), escaped(corpus.column("form")))
    names = names.where(needed, Column.constant("", rows))
    if beside is None:
        return distinct_names(names, corpus.sentence_of)
    return distinct_names(Column.concatenate([beside, names]), np.tile(corpus.sentence_of, 2)).take(slice(rows, None))
