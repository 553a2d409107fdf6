"""How well NULL nodes are restored: in the right sentence, in the exact place, and with the right arc."""

from hdcore.corpus.column import Mask
from hdcore.corpus.counts import count_values
from hdcore.evaluation.comparison import Comparison, percent
from hdcore.evaluation.null_matching import null_type


def _figures(pair: Comparison, gold: Mask, given: int) -> dict[str, float]:
    """Over some of the gold's NULL nodes, for which the system gave so many."""
    found, wanted, figures = gold & (pair.nulls.matches >= 0), int(gold.sum()), {}
    for prefix, right in (("", found.sum()), ("exact_", (found & pair.nulls.in_place).sum())):
        figures[f"{prefix}precision"], figures[f"{prefix}recall"] = percent(right, given), percent(right, wanted)
        figures[f"{prefix}f1"] = percent(2 * right, given + wanted)
    return figures | {"arc_f1": percent(2 * (found & pair.right).sum(), given + wanted)}


def _are_scored(pair: Comparison) -> bool:
    """If the words are the same and the gold has no NULL nodes, then whatever is spelt NULL is a word."""
    return bool(pair.nulls.gold.any() or (pair.spans and pair.nulls.system.any()))


def null_scores(pair: Comparison) -> dict[str, float]:
    if not _are_scored(pair):
        return {}
    figures = _figures(pair, pair.nulls.gold, int(pair.nulls.system.sum()))
    return {f"null_{name}": value for name, value in figures.items()}


def null_table(pair: Comparison) -> dict[str, dict[str, float]]:
    """A row for each type."""
    if not _are_scored(pair):
        return {}
    gold, system = (side.column("Chunk").map(null_type) for side in (pair.gold, pair.system))
    wanted, given = count_values(gold, pair.nulls.gold), count_values(system, pair.nulls.system)
    return {
        kind: {"gold": wanted[kind], "system": given[kind]}
        | _figures(pair, pair.nulls.gold & gold.is_among([kind]), given[kind])
        for kind in sorted(wanted | given)
    }
