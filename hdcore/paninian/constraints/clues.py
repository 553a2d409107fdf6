"""What the soft constraints can ask about a chunk, or about a pair of chunks, for a whole batch at once.

One row past the last chunk stands for the root, and for whatever lies outside a sentence.
"""

import re
from functools import cache, cached_property, partial
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Integers, Mask, Offsets
from hdcore.corpus.trees import parent_rows
from hdcore.native import core
from hdcore.paninian.clauses import finite_verbs
from hdcore.parsing.linear.word_facts import Words
from hdcore.rules.facts import ATTRIBUTES, Facts
from hdcore.text.normalise import Normaliser

Hashes: TypeAlias = NDArray[np.uint32]

SPAN_VALUES = 32  # a fact about a pair is a number below this
_DISTANCE_CLASSES = np.array([0, 1, 2, 3, 4, 5, 6, 6, 7, 7, 7, 8, 8, 8, 8, 9])
_RELATIVE = ("jo", "jahAM", "jaba", "jEsA", "jEse", "jiwanA", "jiXara")
_DEMONSTRATIVE = ("yaha", "vaha", "EsA", "yahI", "vahI", "iwanA", "isalie", "vahAM", "waba")
_ATTRIBUTES = ("form", "lemma", "pos", "chunk", "vib", "tam", "voice", "gender", "number", "person", "case")
_AGREEING = ("gender", "number", "person")
_DIGIT = re.compile(r"\d")


def plain_chunks(facts: Facts) -> Corpus:
    """The chunks, with a column for each attribute. Words are spelt in WX, so a model reads either script."""
    columns = {name: facts.column(ATTRIBUTES[name]) for name in _ATTRIBUTES}
    for name in ("form", "lemma"):
        columns[name] = Column(columns[name].codes, columns[name].vocabulary.transform(partial(_DIGIT.sub, "0")))
    columns["ending"] = columns["form"].map(lambda form: form[-4:])
    chunks = facts.corpus
    kept = {name: chunks.column(name).compact() for name in ("misc", "deprel")}
    return Corpus(chunks.offsets, columns | kept, {"head": chunks.heads})


def hashed(strings: Column) -> Hashes:
    return core.linear.hash_strings(strings.vocabulary.data).take(strings.codes)


class Clues:
    """`corpus` is from `plain_chunks`, with the arcs that are known or guessed so far. The other heads are 0."""

    def __init__(self, corpus: Corpus) -> None:
        self.corpus, self.root = corpus, corpus.token_count
        self._words = Words(corpus, corpus.offsets, Normaliser())
        self._rows, self._parents = self._words.rows, parent_rows(corpus)
        self._ends = corpus.offsets[1:][corpus.sentence_of]
        self.attribute, self.step, self._before = cache(self._attribute), cache(self._step), cache(self._count_before)

    @cached_property
    def _kinds(self) -> dict[str, Mask]:
        lemmas, vibhaktis, cases = map(self.corpus.column, ("lemma", "vib", "case"))
        chunks = self.corpus.column("chunk").map(lambda tag: tag.removeprefix("NULL__"))
        is_noun, is_genitive = chunks.is_among(["NP"]), vibhaktis.evaluate(lambda vib: vib.split("_")[-1] == "kA")
        return {
            "verb": chunks.evaluate(lambda tag: tag.startswith("VG")),
            "finite": finite_verbs(self.corpus),
            "conjunction": chunks.is_among(["CCP"]),
            "noun": is_noun,
            "bare": is_noun & vibhaktis.is_among(["", "0"]) & ~cases.is_among(["o"]),
            "ergative": vibhaktis.is_among(["ne", "0_ne"]),
            "dative": vibhaktis.is_among(["ko", "0_ko"]),
            "phrase": ~is_genitive,  # a genitive leans on what follows it
            "marked": ~is_genitive & ~vibhaktis.is_among(["", "0"]),
            "relative": lemmas.is_among(_RELATIVE),
            "demonstrative": lemmas.is_among(_DEMONSTRATIVE),
            "open": np.asarray(self._parents == self._rows),
        }

    def _step(self, name: str) -> Offsets:
        """For each row, the row that a step such as `next`, `prev_verb` or `last_child` leads to."""
        rows, parents, kinds = self._rows, self._parents, self._kinds
        way, _, kind = name.partition("_")
        if way in ("next", "prev"):
            wanted = kinds[kind] if kind else np.ones(self.root, bool)
            found = self._words.following(wanted) if way == "next" else self._words.preceding(wanted)
        elif way in ("first", "last"):
            children = np.flatnonzero(~kinds["open"] & (True if kind == "child" else kinds[kind]))
            found = np.full(self.root, self.root if way == "first" else -1)
            (np.minimum if way == "first" else np.maximum).at(found, parents[children], children)
        elif way in ("left", "right"):  # the sibling on that side
            order = np.lexsort((rows, np.where(kinds["open"], -1 - rows, parents)))[:: 1 if way == "right" else -1]
            found = np.full(self.root, -1)
            pairs = (parents[order[1:]] == parents[order[:-1]]) & ~kinds["open"][order[1:]] & ~kinds["open"][order[:-1]]
            found[order[:-1][pairs]] = order[1:][pairs]
        else:
            found = {"head": np.where(kinds["open"], -1, parents), "top": self._tops}[name]
        return np.append(np.where(self._words.numbers(found) > 0, found, self.root), self.root)

    @cached_property
    def _tops(self) -> Offsets:
        tops = self._parents
        for _ in range(int(self.corpus.lengths.max()).bit_length()):
            tops = tops[tops]
        return tops

    def _attribute(self, name: str) -> Hashes:
        """`is_K`, and how many of the kind K are its children (`has_K`) or under it (`holds_K`); or a column."""
        way, _, kind = name.partition("_")
        values: Integers | Mask
        if way == "is":
            values = self._kinds[kind]
        elif way in ("has", "holds"):
            owners = (self._parents if way == "has" else self._tops)[self._kinds[kind] & ~self._kinds["open"]]
            values = np.bincount(owners, minlength=self.root).clip(max=3)
        elif name == "label":
            values = hashed(self.corpus.column("deprel")) * ~self._kinds["open"]
        elif name == "karakas":  # the set of its children's core labels
            labels, values = self.corpus.column("deprel"), np.zeros(self.root, np.int64)
            for bit, label in enumerate(("k1", "k2", "k1s", "pof", "ccof")):
                values[self._parents[labels.is_among([label]) & ~self._kinds["open"]]] |= 1 << bit
        else:
            values = hashed(self.corpus.columns[name])
        return np.append(values.astype(np.uint32) + np.uint32(1), np.uint32(0))

    def _count_before(self, kind: str) -> Offsets:
        return np.append(0, np.cumsum(self._kinds[kind]))

    def span(self, name: str, dependents: Offsets, heads: Offsets) -> Integers:
        """A fact about each pair. The root counts as standing at the sentence's end."""
        at_root = heads == self.root
        places = np.where(at_root, self._ends[dependents], heads)
        if name == "side":
            return np.where(at_root, 0, 1 + (heads > dependents))
        if name == "distance":
            return _DISTANCE_CLASSES.take(np.abs(places - dependents), mode="clip")
        if name == "agreement":
            gender, number, person = (self.span(f"same_{fact}", dependents, heads) for fact in _AGREEING)
            return gender + 2 * number + 4 * person
        if name == "own":  # the head lies under the dependent
            return np.asarray(self.step("top")[heads] == dependents, np.int64)
        if name.startswith("same_"):
            values = self.attribute(name.removeprefix("same_"))
            return np.asarray(values[dependents] == values[heads], np.int64)
        before = self._before(name.removesuffix("s"))
        between = before[np.maximum(places, dependents)] - before[np.minimum(places, dependents) + 1]
        return np.asarray(between.clip(0, 3))
