"""This module does the error analysis: precision and recall for each kind of arc, and the confusion of labels."""

from typing import TypeAlias

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.counts import count_pairs, count_values
from hdcore.corpus.trees import non_projective
from hdcore.evaluation.comparison import Comparison, percent

Table: TypeAlias = dict[str, dict[str, float]]

TITLES = {"by_label": "Label", "by_length": "Arc length", "by_kind": "Kind of arc"}
_LENGTHS = {"1": 1, "2": 2, "3-6": 3, "7+": 7}  # eval07.pl's bins, each with its least length
_KINDS = ["root", "projective", "non-projective"]


def _lengths(corpus: Corpus) -> Column:
    """Return the bin of each arc's length. A root has none."""
    bins = np.searchsorted(list(_LENGTHS.values()), np.abs(corpus.heads - corpus.ids), side="right")
    return Column(np.where(corpus.heads > 0, bins, 0), ["", *_LENGTHS])


def _kinds(corpus: Corpus) -> Column:
    """Return the kind of each arc. A word with no head has none."""
    conditions = [corpus.heads < 0, corpus.heads == 0, ~non_projective(corpus)]
    return Column(np.select(conditions, [0, 1, 2], default=3), ["", *_KINDS])


def _table(pair: Comparison, gold: Column, system: Column, order: list[str] | None = None) -> Table:
    """Recall is over the gold's arcs of a kind, and precision over the system's."""
    in_gold = count_values(gold, pair.has_arc)
    in_system = count_values(system, pair.system_has_arc)
    keys = order or sorted((in_gold | in_system).keys() - {""}, key=lambda key: (-in_gold[key], key))
    table: Table = {key: {"gold": in_gold[key], "system": in_system[key]} for key in keys}
    for prefix, right in (("", pair.right), ("unlabelled_", pair.attached)):
        right_in_gold = count_values(gold, right)
        right_in_system = count_values(system, pair.on_system(right))
        for key, row in table.items():
            precision = percent(right_in_system[key], in_system[key])
            recall = percent(right_in_gold[key], in_gold[key])
            f1 = 2 * precision * recall / (precision + recall or 1)
            row |= {f"{prefix}precision": precision, f"{prefix}recall": recall, f"{prefix}f1": f1}
    return table


def tables(pair: Comparison) -> dict[str, Table]:
    """Return a table for each of TITLES."""
    gold, system = pair.gold, pair.system
    return {
        "by_label": _table(pair, gold.column("deprel"), system.column("deprel")),
        "by_length": _table(pair, _lengths(gold), _lengths(system), list(_LENGTHS)),
        "by_kind": _table(pair, _kinds(gold), _kinds(system), _KINDS),
    }


def confusion(pair: Comparison) -> dict[str, dict[str, int]]:
    """Return, for each gold label, how often the system gave each label to the same word."""
    gold_labels = pair.gold.column("deprel").or_else("_")
    system_labels = pair.system.column("deprel").or_else("_").take(pair.matches)
    counts = count_pairs(gold_labels, system_labels, pair.has_arc & pair.matched)
    matrix: dict[str, dict[str, int]] = {}
    for (gold_label, system_label), count in counts.most_common():
        matrix.setdefault(gold_label, {})[system_label] = count
    return matrix
