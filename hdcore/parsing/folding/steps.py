"""The notation of folded labels.

One dependent of each NULL, its heir, takes the NULL's arc, and the others hang from the heir:

    k2⟨VM>⟩ccof     the heir: it is the k2 of a NULL verb to its right, which is a ccof
    rs⟨PRP<+1⟩k1    likewise to its left, and one word later than is usual
    k1⟨VM⟩          a fellow: it is the k1 of the NULL verb that its head is heir to

A label has one such step for each NULL above its word. The last conjunct of a NULL conjunction needs no step, since
its fellows give it away.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

from hdcore.corpus.sentence_tree import ROOT, EditableTree

OPEN = "⟨"
_STEP = re.compile(r"⟨([^⟨⟩<>]*)([<>]?)([+-]\d+)?⟩([^⟨]*)")


@dataclass(frozen=True)
class Step:
    tag: str
    side: str = ""  # none for a fellow
    shift: int = 0
    label: str = ""

    def __str__(self) -> str:
        return f"⟨{self.tag}{self.side}{f'{self.shift:+}' if self.shift else ''}⟩{self.label}"


@lru_cache(maxsize=1 << 12)
def steps_of(label: str) -> tuple[Step, ...]:
    return tuple(Step(tag, side, int(shift or 0), above) for tag, side, shift, above in _STEP.findall(label))


def plain_labels(label: str) -> list[str]:
    """The word's own label, and those of the NULL nodes that it is heir to."""
    return [label.partition(OPEN)[0], *(step.label for step in steps_of(label) if step.side)]


def usual_gap(tree: EditableTree, null: int, heir: int, word: int) -> int:
    """Beside the heir, which is `word` or stands for it. But a pronoun for a later clause goes before the predicate."""
    follows, head = tree.nulls[null].follows, tree.heads[null]
    if not follows and tree.labels[heir] == "rs" and ROOT < head < word:
        parts = [child for child in tree.children(head) if child < head and tree.labels[child] in ("k1s", "pof")]
        return tree.edge(parts[-1], parts[-1], False) if parts else head
    return tree.edge(heir, word, follows)
