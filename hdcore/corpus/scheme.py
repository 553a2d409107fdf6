"""This module describes the relations of the Paninian scheme and of Universal Dependencies, from bundled tables."""

import difflib
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from hdcore.resources import table_rows

SCHEMES = ("paninian", "ud")  # the annotation schemes in which trees can be given

_ALIASES = {"root": "main"}  # as in the Telugu treebank's CoNLL files
# On difflib's scale of 0 to 1. Neither was tuned.
_MIN_SIMILARITY = 0.5  # for a suggestion
_ANAGRAM_SIMILARITY = 0.9  # so that swapped letters count as a near miss
_FAMILIES = {
    "ras-k*": re.compile("ras-(.+)"),
    "r6-k*": re.compile("r6-(k.+)"),
    "k*u": re.compile("(.+)u"),
    "k*s": re.compile("(k.+)s"),
}


@dataclass(frozen=True)
class Relation:
    """A label of the Paninian scheme.

    Attributes:
        label: The label itself.
        parent: The label above it in the hierarchy, or None.
        coarse: The label that stands for it in the coarse set.
        name: Its traditional name.
        gloss: What it means.
        ud: The nearest labels of Universal Dependencies.

    Example:
        >>> hdcore.relation("k1").ancestors
        ('varg', 'vmod', 'mod')
    """

    label: str
    parent: str | None
    coarse: str
    name: str
    gloss: str
    ud: str

    @property
    def ancestors(self) -> tuple[str, ...]:
        """The labels above it, from its parent upwards."""
        return (self.parent, *relations()[self.parent].ancestors) if self.parent else ()


@cache
def relations() -> Mapping[str, Relation]:
    """Return every relation of the scheme, by its label."""
    rows = table_rows("relations.tsv")
    return {label: Relation(label, None if parent == "-" else parent, *rest) for label, parent, *rest in rows}


@cache
def _ud_names() -> dict[str, str]:
    return dict(table_rows("ud-relations.tsv"))


def ud_name(label: str) -> str:
    """Return the name of a relation of Universal Dependencies v2, whatever its subtype, or "" if it is not one."""
    return _ud_names().get(label.partition(":")[0], "")


def _is_role(label: str) -> bool:
    found = relations().get(label)
    return found is not None and "*" not in label and (label == "pof" or len(found.ancestors) > 1)


@lru_cache(maxsize=1 << 12)
def relation(label: str) -> Relation | None:
    """Look up a label of the Paninian scheme.

    Args:
        label: A label such as `k1`. The members of families, such as `k7pu` and `ras-k4`, are known too.

    Returns:
        Its Relation, or None if the scheme has no such label.

    Example:
        >>> hdcore.relation("k7t").name, hdcore.relation("k7t").coarse
        ('kaladhikarana', 'k7')
    """
    label = label.replace("NEG", "neg").replace("UNDEF", "undef")  # the guidelines write these in capitals
    if found := relations().get(_ALIASES.get(label, label)):
        return found
    for family, pattern in _FAMILIES.items():
        if (match := pattern.fullmatch(label)) and _is_role(match[1]):
            return replace(relations()[family], label=label, parent=family)
    return None


def coarse_label(label: str) -> str:
    """Return the label's coarse label. One outside the scheme stays as it is."""
    found = relation(label)
    return found.coarse if found and label not in _ALIASES else label


@lru_cache(maxsize=1 << 12)
def nearest_label(misspelt: str) -> str | None:
    """Return the label that was probably meant, or None."""
    label = misspelt.lower()[:40]
    for gap in ("-", "__"):
        if relation(respelt := re.sub("[-_]+", gap, label, count=1)):
            return respelt
    # Of equally close labels, the earlier in the table is the commoner.
    known = [known for known in relations() if "*" not in known]
    best = max(known, key=lambda other: _closeness(label, other))
    return best if _closeness(label, best) >= _MIN_SIMILARITY else None


def _closeness(one: str, other: str) -> float:
    return _ANAGRAM_SIMILARITY if sorted(one) == sorted(other) else difflib.SequenceMatcher(None, one, other).ratio()
