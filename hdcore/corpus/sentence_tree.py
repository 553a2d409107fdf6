"""This module holds trees as Python lists, for code that walks them node by node: one to read and one to edit."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from hdcore.corpus.chunks import Chunks
from hdcore.corpus.column import Column, Integers
from hdcore.corpus.corpus import Corpus
from hdcore.corpus.segments import concatenated_ranges
from hdcore.corpus.trees import parent_rows

ROOT = -1  # the head of a root


class Tree:
    """A read-only dependency tree or forest, whose nodes are counted from 0. It must have no cycle.

    Args:
        corpus: The batch.
        sentence: The index of one sentence. Without it, the whole batch is a forest whose nodes are its rows.
    """

    def __init__(self, corpus: Corpus, sentence: int | None = None) -> None:
        if sentence is None:
            rows = slice(None)
            heads = np.where(corpus.heads > 0, parent_rows(corpus), ROOT)
        else:
            rows = corpus.rows_of(sentence)
            heads = np.maximum(corpus.heads[rows] - 1, ROOT)
        self.heads: list[int] = heads.tolist()
        self.labels = corpus.column("deprel").take(rows).tolist()
        self.tags = corpus.column("xpos").take(rows).tolist()
        self.forms = corpus.column("form").take(rows).tolist()

    def parent(self, node: int) -> int | None:
        """Return the node's head, or None for a root."""
        return None if self.heads[node] == ROOT else self.heads[node]

    def children(self, node: int, labels: Collection[str] | None = None) -> list[int]:
        """Return the node's dependents in order, or just those with one of `labels`. Those of ROOT are the roots."""
        return [child for child in self._dependents.get(node, ()) if labels is None or self.labels[child] in labels]

    def child(self, node: int, labels: Collection[str]) -> int | None:
        """Return the node's first dependent with one of `labels`, or None."""
        return next(iter(self.children(node, labels)), None)

    def ancestors(self, node: int) -> list[int]:
        """Return the nodes above this one, the nearest first."""
        found = []
        while (node := self.heads[node]) != ROOT:
            found.append(node)
        return found

    def subtree(self, node: int) -> set[int]:
        """Return the node and all its descendants."""
        dependents, found = self._dependents, [node]
        for above in found:
            found += dependents.get(above, ())
        return set(found)

    def _index_dependents(self) -> dict[int, list[int]]:
        dependents: dict[int, list[int]] = {}
        for child, head in enumerate(self.heads):
            dependents.setdefault(head, []).append(child)
        return dependents

    @cached_property
    def _dependents(self) -> dict[int, list[int]]:
        return self._index_dependents()


@dataclass
class Null:
    """Where a NULL node stands among the words."""

    gap: int  # how many words stand before it
    follows: bool  # it stands after its main dependent, as a verb does, and not before, as a conjunction does
    rule: str = ""  # the rule that put it there, if that is to be shown


def null_chunk_tag(pos: str) -> str:
    """Return the tag of the chunk that a NULL node heads: `VGF` for the POS tag `VM`."""
    if pos.startswith("V"):
        return "VGF"
    return "CCP" if pos.startswith("CC") else "NP"


class EditableTree(Tree):
    """One sentence's tree, whose arcs can be changed and to which NULL nodes can be added.

    Nodes 0 to `size - 1` are the words, in order, and have the `forms`. The NULL nodes come after them, in any order.

    Attributes:
        nulls: The place of each NULL node.
        chunk_tags: For each node that heads a chunk, the chunk's tag. The words have them only from `with_chunks`.
        chunk_starts: For each word, the first word of its chunk, from `with_chunks`.
        chunk_ends: For each word, the gap after its chunk, from `with_chunks`.
    """

    def __init__(self, corpus: Corpus, sentence: int) -> None:
        super().__init__(corpus, sentence)
        self.size = len(self.forms)
        self.nulls: dict[int, Null] = {}
        self.chunk_tags: dict[int, str] = {}
        self.chunk_starts: list[int] = []
        self.chunk_ends: list[int] = []

    @classmethod
    def with_chunks(cls, chunks: Chunks, sentences: Integers) -> Iterator["EditableTree"]:
        """Yield the trees of these sentences, which also know their chunks.

        It cuts up one list for each column, which is several times faster than `__init__` for each sentence.
        """
        words = chunks.words
        owners, rows = concatenated_ranges(words.offsets[sentences], words.offsets[sentences + 1])
        firsts, indices = words.offsets[sentences][owners], chunks.chunk_of[rows]
        columns: dict[str, Column | Integers] = {
            "heads": np.maximum(words.heads[rows] - 1, ROOT),
            "labels": words.column("deprel").take(rows),
            "tags": words.column("xpos").take(rows),
            "forms": words.column("form").take(rows),
            "chunk_starts": chunks.bounds[indices] - firsts,
            "chunk_ends": chunks.bounds[indices + 1] - firsts,
        }
        lists = {name: values.tolist() for name, values in columns.items()}
        tags = chunks.tags.or_else("NP").filled(~chunks.is_head, "").take(rows).tolist()
        for first, end in pairwise([0, *np.cumsum(words.lengths[sentences]).tolist()]):
            tree = object.__new__(cls)
            vars(tree).update({name: values[first:end] for name, values in lists.items()}, size=end - first, nulls={})
            tree.chunk_tags = {word: tag for word, tag in enumerate(tags[first:end]) if tag}
            yield tree

    @property
    def _dependents(self) -> dict[int, list[int]]:  # not cached, since callers change `heads`
        return self._index_dependents()

    def children(self, node: int, labels: Collection[str] | None = None) -> list[int]:
        found = [child for child, head in enumerate(self.heads) if head == node]
        return found if labels is None else [child for child in found if self.labels[child] in labels]

    def attach(self, node: int, head: int, label: str) -> None:
        """Give the node a new head and label."""
        self.heads[node] = head
        self.labels[node] = label

    def add(self, tag: str, null: Null, head: int, label: str, children: Iterable[tuple[int, str]] = ()) -> int:
        """Add a NULL node with the POS `tag`, and return it. Each of `children` comes with its new label."""
        node = len(self.heads)
        self.heads.append(head)
        self.labels.append(label)
        self.tags.append(tag)
        self.nulls[node] = null
        self.chunk_tags[node] = null_chunk_tag(tag)
        for child, child_label in children:
            self.attach(child, node, child_label)
        return node

    def insert(self, tag: str, null: Null, head: int, label: str, children: Iterable[tuple[int, str]]) -> int:
        """Add a NULL node as `add` does, but so that the result is always a tree.

        If `head` lies under one of `children`, the NULL takes that child's arc. A new root takes the final mark.
        """
        labels = dict(children)
        for above in [head, *self.ancestors(head)] if head != ROOT else []:
            if above in labels:
                head, label = self.heads[above], self.labels[above]
        if roots := [child for child in labels if self.heads[child] == ROOT]:
            head, label = ROOT, self.labels[roots[0]]
        last = self.size - 1
        if head == ROOT and self.labels[last] == "rsym" and self.heads[last] in labels and self.is_a(last, "BLK"):
            labels.setdefault(last, "rsym")
        return self.add(tag, null, head, label, labels.items())

    def words_under(self, node: int) -> set[int]:
        """Return the words of the node's subtree."""
        return {below for below in self.subtree(node) if below < self.size}

    def edge(self, node: int, word: int, right: bool) -> int:
        """Return the gap at one end of the unbroken run of words around `word` that are under `node`."""
        under = self.words_under(node)
        step = 1 if right else -1
        while word + step in under:
            word += step
        return word + 1 if right else word

    def place(self, node: int) -> float:
        """Return the node's position in the sentence. A NULL node lies halfway between two words."""
        return self.nulls[node].gap - 0.5 if node in self.nulls else node

    def in_order(self) -> list[int]:
        """Return the nodes from left to right. Of the NULL nodes in one gap, the lower stand nearer to their words."""

        def key(node: int) -> tuple[float, int]:
            depth = 1 + len(self.ancestors(node))
            return self.place(node), -depth if self.nulls[node].follows else depth

        order = list(range(self.size))
        for node in sorted(self.nulls, key=key)[::-1]:
            order.insert(self.nulls[node].gap, node)
        return order

    def is_a(self, node: int, *chunk_tags: str) -> bool:
        """Return whether the node heads a chunk with one of these tags."""
        return self.chunk_tags.get(node) in chunk_tags

    def first_after(self, word: int, *chunk_tags: str) -> int | None:
        """Return the next word that heads a chunk with one of these tags, or None."""
        return next((head for head in range(word + 1, self.size) if self.is_a(head, *chunk_tags)), None)

    def last_before(self, word: int, *chunk_tags: str) -> int | None:
        """Return the nearest earlier word that heads a chunk with one of these tags, or None."""
        return next((head for head in reversed(range(word)) if self.is_a(head, *chunk_tags)), None)

    def end_of_words(self, word: int) -> int:
        """Return the gap after the word's chunk, but before any punctuation that ends it."""
        end = self.chunk_ends[word]
        while end - 1 > word and self.tags[end - 1] == "SYM":
            end -= 1
        return end
