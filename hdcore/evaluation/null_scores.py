"""This module scores restored NULL nodes: in the right sentence, in the exact place, and with the right arc."""

from hdcore.corpus.column import Mask
from hdcore.corpus.counts import count_values
from hdcore.evaluation.comparison import Comparison, percent
from hdcore.evaluation.null_matching import null_type


def _scores(pair: Comparison, gold: Mask, system_count: int) -> dict[str, float]:
    """Score the NULL nodes in `gold`, for which the system gave `system_count`."""
    gold_count = int(gold.sum())
    found = gold & (pair.nulls.matches >= 0)
    scores = {}
    for prefix, right in (("", found.sum()), ("exact_", (found & pair.nulls.in_place).sum())):
        scores[f"{prefix}precision"] = percent(right, system_count)
        scores[f"{prefix}recall"] = percent(right, gold_count)
        scores[f"{prefix}f1"] = percent(2 * right, system_count + gold_count)
    return scores | {"arc_f1": percent(2 * (found & pair.right).sum(), system_count + gold_count)}


def _are_scored(pair: Comparison) -> bool:
    """If the words are the same and the gold has no NULL nodes, then whatever is spelt NULL is a word."""
    return bool(pair.nulls.gold.any() or (pair.spans and pair.nulls.system.any()))


def null_scores(pair: Comparison) -> dict[str, float]:
    """Return the scores over all NULL nodes, or nothing if there are none to score."""
    if not _are_scored(pair):
        return {}
    scores = _scores(pair, pair.nulls.gold, int(pair.nulls.system.sum()))
    return {f"null_{name}": value for name, value in scores.items()}


def null_table(pair: Comparison) -> dict[str, dict[str, float]]:
    """Return the same scores for each type of NULL node."""
    if not _are_scored(pair):
        return {}
    gold, system = (side.column("Chunk").map(null_type) for side in (pair.gold, pair.system))
    in_gold = count_values(gold, pair.nulls.gold)
    in_system = count_values(system, pair.nulls.system)
    return {
        kind: {"gold": in_gold[kind], "system": in_system[kind]}
        | _scores(pair, pair.nulls.gold & gold.is_among([kind]), in_system[kind])
        for kind in sorted(in_gold | in_system)
    }
