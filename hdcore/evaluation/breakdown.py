"""Error analysis: precision and recall for each kind of arc, and the confusion of labels."""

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
    bins = np.searchsorted(list(_LENGTHS.values()), np.abs(corpus.heads - corpus.ids), side="right")
    return Column(np.where(corpus.heads > 0, bins, 0), ["", *_LENGTHS])


def _kinds(corpus: Corpus) -> Column:
    return Column(np.where(corpus.heads > 0, 1 + non_projective(corpus), -3 * corpus.heads), [*_KINDS, ""])


def _table(pair: Comparison, gold: Column, system: Column, order: list[str] | None = None) -> Table:
    """Recall is over the gold's arcs of a kind, and precision over the system's."""
    wanted, given = count_values(gold, pair.has_arc), count_values(system, pair.system_has_arc)
    keys = order or sorted((wanted | given).keys() - {""}, key=lambda key: (-wanted[key], key))
    table: Table = {key: {"gold": wanted[key], "system": given[key]} for key in keys}
    for prefix, right in (("", pair.right), ("unlabelled_", pair.attached)):
        found, confirmed = count_values(gold, right), count_values(system, pair.on_system(right))
        for key, row in table.items():
            precision, recall = percent(confirmed[key], given[key]), percent(found[key], wanted[key])
            f1 = 2 * precision * recall / (precision + recall or 1)
            row |= {f"{prefix}precision": precision, f"{prefix}recall": recall, f"{prefix}f1": f1}
    return table


def tables(pair: Comparison) -> dict[str, Table]:
    gold, system = pair.gold, pair.system
    return {
        "by_label": _table(pair, gold.column("deprel"), system.column("deprel")),
        "by_length": _table(pair, _lengths(gold), _lengths(system), list(_LENGTHS)),
        "by_kind": _table(pair, _kinds(gold), _kinds(system), _KINDS),
    }


def confusion(pair: Comparison) -> dict[str, dict[str, int]]:
    """For each gold label, how often the system gave each label to the same word."""
    given = pair.system.column("deprel").or_else("_").take(pair.matches)
    matrix: dict[str, dict[str, int]] = {}
    for (wanted, found), count in count_pairs(
        pair.gold.column("deprel").or_else("_"), given, pair.has_arc & pair.matched
    ).most_common():
        matrix.setdefault(wanted, {})[found] = count
    return matrix
