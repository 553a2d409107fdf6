"""This module defines the notation of folded labels.

One dependent of each NULL is promoted: it takes the NULL's arc, and its siblings hang from it.

    k2⟨VM>⟩ccof     promoted: it is the k2 of a NULL verb to its right, which is a ccof
    rs⟨PRP<+1⟩k1    likewise to its left, and one word later than is usual
    k1⟨VM⟩          a sibling: it is the k1 of the NULL verb that its head is promoted for

A label has one such step for each NULL above its word. The last conjunct of a NULL conjunction needs no step, since
its siblings give it away.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

from hdcore.corpus.sentence_tree import ROOT, EditableTree

OPEN = "⟨"
_STEP = re.compile(r"⟨([^⟨⟩<>]*)([<>]?)([+-]\d+)?⟩([^⟨]*)")


@dataclass(frozen=True)
class Step:
    """The part of a folded label that tells of one NULL node."""

    tag: str
    side: str = ""  # none for a sibling
    shift: int = 0
    label: str = ""

    def __str__(self) -> str:
        return f"⟨{self.tag}{self.side}{f'{self.shift:+}' if self.shift else ''}⟩{self.label}"


@lru_cache(maxsize=1 << 12)
def steps_of(label: str) -> tuple[Step, ...]:
    """Return the steps of a folded label, the lowest NULL first."""
    return tuple(Step(tag, side, int(shift or 0), above) for tag, side, shift, above in _STEP.findall(label))


def plain_labels(label: str) -> list[str]:
    """Return the word's own label, and those of the NULL nodes that it is promoted for."""
    return [label.partition(OPEN)[0], *(step.label for step in steps_of(label) if step.side)]


def usual_gap(tree: EditableTree, null: int, promoted: int, word: int) -> int:
    """Return the gap beside the promoted node, which is `word` or stands for it.

    A pronoun for a later clause goes before the predicate instead.
    """
    follows = tree.nulls[null].follows
    head = tree.heads[null]
    if not follows and tree.labels[promoted] == "rs" and ROOT < head < word:
        parts = [child for child in tree.children(head, ["k1s", "pof"]) if child < head]
        return tree.edge(parts[-1], parts[-1], False) if parts else head
    return tree.edge(promoted, word, follows)
