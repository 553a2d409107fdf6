"""Cuts finite clauses out of Paninian trees, and writes them back as short sentences."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.attributes import format_attributes
from hdcore.corpus.trees import inside_chunks

CORE_ARGUMENTS = frozenset(["k1", "k1s", "k2", "k2p", "k2s", "k4", "k4a", "pof", "pk1", "jk1", "r6v"])
_ADJUNCTS = frozenset(["k3", "k5", "k7", "k7p", "k7t", "adv", "rt", "rh", "rd", "ras-k1"])
_PHRASE_CHUNKS = ("NP", "JJP", "RBP")
_RELATIVE_LEMMAS = frozenset(["जो", "जब", "जहाँ", "जहां", "जैसा", "जैसे", "जितना", "जिधर"])
_FEATURES = ("Cat", "Gender", "Number", "Person", "Case", "Vib", "Tam", "VoiceType")
_VERB_GROUP_LABELS = ("lwg__vaux", "lwg__vaux_cont", "lwg__neg")


@dataclass
class Node:
    """A word, with its dependents on each side in order."""

    form: str
    lemma: str
    xpos: str
    upos: str
    features: dict[str, str]  # with the word's own Vib and Tam
    label: str
    chunk: str  # the tag of the chunk that it heads, or "" inside a chunk
    left: list["Node"] = field(default_factory=list)
    right: list["Node"] = field(default_factory=list)

    @property
    def children(self) -> list["Node"]:
        return [*self.left, *self.right]

    def walk(self, parent: "Node | None" = None) -> Iterator[tuple["Node", "Node | None"]]:
        """Yield the subtree's words in order, each with its parent."""
        for child in self.left:
            yield from child.walk(self)
        yield self, parent
        for child in self.right:
            yield from child.walk(self)

    def words(self) -> list["Node"]:
        """Return the subtree's words in order."""
        return [node for node, _ in self.walk()]


@dataclass
class Clause:
    """A finite verb and the phrases that depend on it."""

    phrases: list[Node]  # the verb's arguments and adjuncts
    verb: Node  # with its negation and auxiliaries


def _nodes(corpus: Corpus) -> Iterator[Node]:
    names = ("form", "lemma", "xpos", "upos", "deprel", "Chunk", *_FEATURES)
    rows = list(zip(*(corpus.column(name).tolist() for name in names), inside_chunks(corpus).tolist(), strict=True))
    heads = corpus.heads.tolist()
    for start, end in pairwise(corpus.offsets.tolist()):
        nodes = []
        for form, lemma, xpos, upos, label, chunk, *values, is_inside in rows[start:end]:
            features = dict(zip(_FEATURES, values, strict=True))
            nodes.append(Node(form, lemma, xpos, upos, features, label, "" if is_inside else chunk))
        for place, (node, head) in enumerate(zip(nodes, heads[start:end], strict=True), 1):
            if head:
                (nodes[head - 1].left if place < head else nodes[head - 1].right).append(node)
        yield from nodes


def _is_phrase(node: Node) -> bool:
    if node.chunk == "CCP":
        conjuncts = [child for child in node.children if child.label == "ccof"]
        return len(conjuncts) == 2 and all(child.chunk in _PHRASE_CHUNKS for child in conjuncts)
    return node.chunk in _PHRASE_CHUNKS and node.xpos != "SYM"


def finite_clauses(corpus: Corpus) -> Iterator[Clause]:
    """Yield the clauses that can stand alone: none has a clause for an argument, or a relative pronoun.

    Each word's Vib must be its own suffix alone.
    """
    for verb in _nodes(corpus):
        if verb.chunk != "VGF" or verb.xpos != "VM":
            continue
        arguments = [child for child in verb.children if child.label in CORE_ARGUMENTS]
        phrases = [child for child in verb.children if child.label in CORE_ARGUMENTS | _ADJUNCTS and _is_phrase(child)]
        is_relative = any(word.lemma in _RELATIVE_LEMMAS for phrase in phrases for word in (phrase, *phrase.left))
        has_repeats = len({child.label for child in arguments}) < len(arguments)
        if phrases and all(map(_is_phrase, arguments)) and not is_relative and not has_repeats:
            left, right = (
                [word for word in side if word.label in _VERB_GROUP_LABELS] for side in (verb.left, verb.right)
            )
            yield Clause(phrases, replace(verb, left=left, right=right))


def to_corpus(roots: Iterable[Node]) -> Corpus:
    """Return a sentence for each tree. Each word's Vib is its own suffix alone."""
    rows, heads, offsets = [], [], [0]
    for root in roots:
        pairs = list(root.walk())
        ids = {id(node): place for place, (node, _) in enumerate(pairs, 1)}
        parents = {id(node): parent for node, parent in pairs}
        counts: Counter[str] = Counter()
        chunk_ids = {}
        for node, _ in pairs:
            if node.chunk:
                counts[node.chunk] += 1
                chunk_ids[id(node)] = f"{node.chunk}{counts[node.chunk]}".removesuffix("1")
        for node, parent in pairs:
            chunk_head = node
            while not chunk_head.chunk:
                chunk_head = parents[id(chunk_head)] or root
            features = dict(sorted((name, value) for name, value in node.features.items() if value))
            misc = {"ChunkId": chunk_ids[id(chunk_head)], "ChunkType": "head" if node.chunk else "child"}
            misc |= {name: features.pop(name) for name in ("Stype", "Tam", "Vib", "VoiceType") if name in features}
            attributes = format_attributes(features), format_attributes(misc)
            rows.append((node.form, node.lemma, node.xpos, node.upos, node.label, *attributes))
            heads.append(ids[id(parent)] if parent else 0)
        offsets.append(len(rows))
    names = ("form", "lemma", "xpos", "upos", "deprel", "feats", "misc")
    columns = {name: Column.of(row[place] for row in rows) for place, name in enumerate(names)}
    return Corpus(np.array(offsets, np.int64), columns, {"head": np.array(heads, np.int32)})
