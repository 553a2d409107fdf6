"""The clauses round a word, in one sentence's tree. Words are counted from 0."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

_COMPLEMENTS = ("k1", "k2", "k1s", "k2s", "rs")


@dataclass(frozen=True)
class Tree:
    parents: list[int]  # -1 for a root
    labels: list[str]
    tags: list[str]
    finite: list[bool]
    linker: list[bool]  # a conjunction over finite clauses
    opens_clause: list[bool]
    silent: list[bool]  # a mark or a NULL node

    @cached_property
    def children(self) -> list[list[int]]:
        """The last list has the roots."""
        children: list[list[int]] = [[] for _ in range(len(self.parents) + 1)]
        for word, parent in enumerate(self.parents):
            children[parent].append(word)
        return children

    def subtree(self, word: int) -> set[int]:
        found = [word]
        for above in found:
            found += self.children[above]
        return set(found)

    def ancestors(self, word: int) -> Iterator[int]:
        while (word := self.parents[word]) >= 0:
            yield word

    def conjuncts(self, word: int) -> list[int]:
        return [child for child in self.children[word] if self.labels[child] == "ccof"]

    def subjects(self, verb: int) -> list[int]:
        return [child for child in self.children[verb] if self.labels[child] == "k1"]

    def is_clause(self, word: int) -> bool:
        return self.finite[word] or self.linker[word]

    def verbs_between(self, start: int, stop: int) -> list[int]:
        return [word for word in range(start, stop) if self.finite[word]]

    def clause_start(self, word: int) -> int:
        """Where the clause round a word begins, after any conjunctions before it."""
        while not self.opens_clause[word]:
            word -= 1
        return word

    def top_of_clause(self, words: range) -> int | None:
        """The head of the clause that a connective introduces or stands in."""
        below = [child for word in words for child in self.conjuncts(word) if child >= words.stop]
        if below and self.is_clause(below[0]):
            return below[0]
        if (parent := self.parents[words.start]) >= words.stop and self.linker[parent] and not below:
            return parent  # an adverbial over several clauses
        above = next((word for word in self.ancestors(words.start) if self.finite[word]), -1)
        if above >= words.stop or (above >= 0 and not self.opens_clause[words.start]):
            return above
        return next(iter(self.verbs_between(words.stop, len(self.parents)) + below), None)

    def own_clause(self, words: range) -> set[int]:
        top, start = self.top_of_clause(words), self.clause_start(words.start)
        if top is None or not self.is_clause(top):  # its verb is gapped
            return set(range(start, len(self.parents)))
        return {word for word in self.subtree(top) if word >= min(start, top)}

    def top_before(self, word: int) -> int | None:
        """The head of the largest clause that ends where the clause of `word` begins."""
        start = self.clause_start(word)
        verbs = self.verbs_between(0, start)
        if not verbs or any(self._subordinates(opener) for opener in range(verbs[-1], start) if self.linker[opener]):
            return None
        top, shared = verbs[-1], {word, *self.ancestors(word)}
        for above in self.ancestors(top):
            if above >= start or (top in shared and self.finite[top]) or (above in shared and self.linker[above]):
                break
            top = above
        return top

    def clause_before(self, word: int) -> set[int]:
        top, start = self.top_before(word), self.clause_start(word)
        return set() if top is None else {below for below in self.subtree(top) if below < start}

    def _subordinates(self, conjunction: int) -> bool:
        """As कि does, whose clause starts afresh."""
        return self.labels[conjunction] in _COMPLEMENTS and self.conjuncts(conjunction)[0] > conjunction
