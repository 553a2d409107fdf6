"""One sentence's tree as lists, to which NULL nodes can be added. Few sentences have any, so speed matters little."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from hdcore.corpus.corpus import Corpus

ROOT = -1


@dataclass
class Null:
    gap: int  # how many words stand before it
    follows: bool  # it stands after its main dependent, as a verb does, and not before, as a conjunction does
    rule: str = ""  # the rule that put it there, if that is to be shown


@dataclass
class Draft:
    """Nodes 0 to `size - 1` are the words, in order. The NULL nodes come after them, in any order."""

    size: int
    heads: list[int]
    labels: list[str]
    tags: list[str]
    nulls: dict[int, Null] = field(default_factory=dict)

    @classmethod
    def of(cls, corpus: Corpus, sentence: int) -> "Draft":
        """Every token counts as a word."""
        rows = slice(*corpus.offsets[sentence : sentence + 2].tolist())
        heads = [max(head, 0) - 1 for head in corpus.heads[rows].tolist()]
        labels, tags = (corpus.column(name).take(rows).tolist() for name in ("deprel", "xpos"))
        return cls(len(heads), heads, labels, tags)

    def children(self, node: int) -> list[int]:
        return [child for child, head in enumerate(self.heads) if head == node]

    def ancestors(self, node: int) -> list[int]:
        """The nearest first."""
        found = []
        while (node := self.heads[node]) != ROOT:
            found.append(node)
        return found

    def words_under(self, node: int) -> set[int]:
        children: dict[int, list[int]] = {}
        for child, head in enumerate(self.heads):
            children.setdefault(head, []).append(child)
        found = [node]
        for above in found:
            found += children.get(above, [])
        return {below for below in found if below < self.size}

    def edge(self, node: int, word: int, right: bool) -> int:
        """The gap at one end of the unbroken run of words around `word` that are under `node`."""
        under, step = self.words_under(node), 1 if right else -1
        while word + step in under:
            word += step
        return word + right

    def add(self, tag: str, null: Null, head: int, label: str, children: Iterable[tuple[int, str]] = ()) -> int:
        """A new NULL node. Each of `children` comes with its new label."""
        node = len(self.heads)
        self.heads.append(head)
        self.labels.append(label)
        self.tags.append(tag)
        self.nulls[node] = null
        for child, child_label in children:
            self.heads[child], self.labels[child] = node, child_label
        return node

    def place(self, node: int) -> float:
        """A NULL node lies halfway between two words."""
        return self.nulls[node].gap - 0.5 if node in self.nulls else node

    def in_order(self) -> list[int]:
        """Of the NULL nodes in one gap, the lower stand nearer to their words."""

        def key(node: int) -> tuple[float, int]:
            if node not in self.nulls:
                return node, 0
            depth = 1 + len(self.ancestors(node))
            return self.place(node), -depth if self.nulls[node].follows else depth

        return sorted(range(len(self.heads)), key=key)
