"""This module does pseudo-projective encoding on columns: a lifted word's label also names that of its true head."""

import numpy as np

from hdcore.corpus import Column
from hdcore.corpus.column import Codes, Offsets
from hdcore.native import core

MARK = "↑"


def lifted(heads: Codes, labels: Column, offsets: Offsets, least: int = 1) -> tuple[Codes, Column]:
    """Return projective heads and their labels. A combined label that would occur under `least` times stays plain."""
    new_heads = core.transition.lift_arcs(heads, offsets)
    true_heads = np.repeat(offsets[:-1], np.diff(offsets)) + np.maximum(heads, 1) - 1
    marked = Column.join([labels, MARK.encode(), labels.take(true_heads)], len(labels))
    moved = new_heads != heads
    common = np.bincount(marked.codes[moved], minlength=len(marked.vocabulary)) >= least
    return new_heads, marked.where(moved & common[marked.codes], labels)


def lowered(heads: Codes, labels: Column, offsets: Offsets) -> tuple[Codes, Column]:
    """Return the heads and plain labels that `lifted` encoded."""
    plain = labels.map(lambda label: label.partition(MARK)[0])
    codes = {label: code for code, label in enumerate(plain.vocabulary.strings)}
    sought = labels.evaluate(lambda label: codes.get(label.partition(MARK)[2], -1) if MARK in label else -1, np.int32)
    return core.transition.lower_arcs(heads, plain.codes, sought, offsets), plain
