"""This module turns the feature templates of the soft constraints into a hash for each template and arc.

A template joins atoms with `+`. An atom describes one end of the arc (`d.vib`, `h.next_verb.lemma`: the dependent or
the head, any steps, then an attribute) or the pair (`distance`, `verbs`). In every array here, one row past the last
chunk stands for the root, and for whatever lies outside a sentence.
"""

import re
import zlib
from collections.abc import Sequence
from functools import partial

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Integers, Mask, Offsets
from hdcore.parsing.linear.token_table import Hashes, hashed
from hdcore.rules.attributes import NO_ROW, AttributeTable

_PAIR_VALUES = 32  # every feature of a pair is a number below this
_MAX_COUNT = 3  # larger counts are not told apart
_DISTANCE_BUCKETS = np.array([0, 1, 2, 3, 4, 5, 6, 6, 7, 7, 7, 8, 8, 8, 8, 9])  # by distance in chunks
_ATTRIBUTES = ("form", "lemma", "pos", "chunk", "vib", "tam", "voice", "gender", "number", "person", "case")
_CORE_LABELS = ("k1", "k2", "k1s", "pof", "ccof")
_DIGIT = re.compile(r"\d")

# Model files hold their templates, so the names in them are fixed. These differ from the attribute table's.
_WORD_CLASSES = {
    "verb": "verb_chunk",
    "noun": "noun_chunk",
    "conjunction": "conjunction_chunk",
    "phrase": "non_genitive",
    "marked": "case_marked",
    "open": "root",
}
_LINKS = {"head": "parent", "top": "root", "left": "left_sibling", "right": "right_sibling"}


def normalised_chunks(table: AttributeTable) -> Corpus:
    """Return the chunks with a column for each attribute, so that these are computed once for all partial parses.

    Words are spelt in WX, so a model reads either script.
    """
    columns = {name: table.column(name) for name in _ATTRIBUTES}
    for name in ("form", "lemma"):
        columns[name] = Column(columns[name].codes, columns[name].vocabulary.transform(partial(_DIGIT.sub, "0")))
    columns["ending"] = columns["form"].map(lambda form: form[-4:])
    chunks = table.corpus
    kept = {name: chunks.column(name).compact() for name in ("misc", "deprel")}
    return Corpus(chunks.offsets, columns | kept, {"head": chunks.heads})


def feature_table(chunks: Corpus) -> AttributeTable:
    """Return the table of `normalised_chunks` with the arcs that are known or guessed so far. Other heads are 0."""
    return AttributeTable(chunks, spellings={})


def _members(table: AttributeTable, word_class: str) -> Mask:
    return table.mask(_WORD_CLASSES.get(word_class, word_class))


def _step(table: AttributeTable, name: str) -> Offsets:
    """For each row, the row that a step such as `next`, `prev_verb` or `last_child` leads to."""
    direction, _, word_class = name.partition("_")
    if not word_class:
        rows = table.link(_LINKS.get(name, name))
    elif direction in ("first", "last"):
        children = ~table.mask("root") if word_class == "child" else _members(table, word_class)
        rows = table.outermost_child(children, last=direction == "last")
    else:
        rows = {"next": table.following, "prev": table.preceding}[direction](_members(table, word_class))
    return np.append(np.where(rows == NO_ROW, len(table), rows), len(table))


def _values(table: AttributeTable, name: str) -> Hashes:
    """For each row, an attribute's hash; or `is_C`, `has_C` (children) or `holds_C` (descendants) of a class."""
    relation, _, word_class = name.partition("_")
    attached = ~table.mask("root")
    values: Integers | Mask
    if relation == "is":
        values = _members(table, word_class)
    elif relation == "has":
        values = table.count_children(_members(table, word_class)).clip(max=_MAX_COUNT)
    elif relation == "holds":
        roots = table.link("root")[_members(table, word_class) & attached]
        values = np.bincount(roots, minlength=len(table)).clip(max=_MAX_COUNT)
    elif name == "label":
        values = hashed(table.column("label")) * attached
    elif name == "karakas":  # the set of its children's core labels, as bits
        values = np.zeros(len(table), np.int64)
        for bit, label in enumerate(_CORE_LABELS):
            values[table.count_children(table.is_among("label", label)) > 0] |= 1 << bit
    else:
        values = hashed(table.corpus.columns[name])
    return np.append(values.astype(np.uint32) + np.uint32(1), np.uint32(0))


def _murmur_mix(values: Hashes) -> Hashes:
    """The finaliser of MurmurHash3."""
    values = (values ^ values >> 16) * np.uint32(0x85EBCA6B)
    values = (values ^ values >> 13) * np.uint32(0xC2B2AE35)
    return np.asarray(values ^ values >> 16, np.uint32)


class Features:
    """Hashes the templates for arcs among the chunks of a `feature_table`.

    Each atom is hashed once for each chunk or value, so that an arc costs only a few row look-ups.
    """

    def __init__(self, templates: Sequence[str], table: AttributeTable) -> None:
        self._table = table
        self._sentence_ends = table.corpus.offsets[1:][table.corpus.sentence_of]
        self._pair_hashes: dict[str, Hashes] = {}
        ends = {end: np.zeros((len(templates), len(table) + 1), np.uint32) for end in "dh"}
        for place, template in enumerate(templates):
            for atom in ["side", *template.split("+")]:
                salt = np.uint32(zlib.crc32(f"{template} {atom}".encode()))
                end, *path = atom.split(".")
                if path:
                    values = self._values(path[-1])
                    for step in reversed(path[:-1]):
                        values = values[self._step(step)]
                    ends[end][place] = _murmur_mix(ends[end][place] + (values ^ salt))
                else:
                    hashes = self._pair_hashes.setdefault(atom, np.zeros((_PAIR_VALUES, len(templates)), np.uint32))
                    hashes[:, place] = _murmur_mix(np.arange(_PAIR_VALUES, dtype=np.uint32) + salt)
        self._dependents = np.ascontiguousarray(ends["d"].T)
        self._heads = np.ascontiguousarray(ends["h"].T)

    def __call__(self, dependents: Offsets, heads: Offsets) -> Hashes:
        """Return `hashes[arc, template]` for the arcs between these rows."""
        hashes = self._dependents.take(dependents, 0)
        hashes ^= self._heads.take(heads, 0)
        for name, by_value in self._pair_hashes.items():
            hashes ^= by_value.take(self._of_pairs(name, dependents, heads), 0)
        return hashes

    def _values(self, name: str) -> Hashes:
        return self._table.cached(("values", name), lambda: _values(self._table, name))

    def _step(self, name: str) -> Offsets:
        return self._table.cached(("step", name), lambda: _step(self._table, name))

    def _of_pairs(self, name: str, dependents: Offsets, heads: Offsets) -> Integers:
        """The root counts as standing at the sentence's end."""
        table = self._table
        at_root = heads == len(table)
        places = np.where(at_root, self._sentence_ends[dependents], heads)
        if name == "side":
            return np.where(at_root, 0, 1 + (heads > dependents))
        if name == "distance":
            return _DISTANCE_BUCKETS.take(np.abs(places - dependents), mode="clip")
        if name == "agreement":
            tests = ("same_gender", "same_number", "same_person")
            gender, number, person = (self._of_pairs(test, dependents, heads) for test in tests)
            return gender + 2 * number + 4 * person
        if name == "own":  # the head lies under the dependent
            return np.asarray(self._step("top")[heads] == dependents, np.int64)
        if name.startswith("same_"):
            values = self._values(name.removeprefix("same_"))
            return np.asarray(values[dependents] == values[heads], np.int64)
        # A plural, such as `verbs`, counts that word class between the two.
        before = table.cached(("before", name), lambda: np.append(0, np.cumsum(_members(table, name[:-1]))))
        between = before[np.maximum(places, dependents)] - before[np.minimum(places, dependents) + 1]
        return np.asarray(between.clip(0, _MAX_COUNT))
