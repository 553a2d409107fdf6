"""Turns the templates of the soft constraints into a hash for each template and arc."""

import zlib
from collections.abc import Sequence

import numpy as np

from hdcore.corpus.column import Offsets
from hdcore.paninian.constraints.clues import SPAN_VALUES, Clues, Hashes


def _mixed(values: Hashes) -> Hashes:
    """The finaliser of MurmurHash3."""
    values = (values ^ values >> 16) * np.uint32(0x85EBCA6B)
    values = (values ^ values >> 13) * np.uint32(0xC2B2AE35)
    return np.asarray(values ^ values >> 16, np.uint32)


class Features:
    """A template such as `d.vib+h.next.lemma+verbs` has a part for each end of the arc, and parts for the pair.

    Each part is hashed once for each chunk or value, so that an arc costs only a few row look-ups.
    """

    def __init__(self, templates: Sequence[str], clues: Clues) -> None:
        self._clues = clues
        ends = {end: np.zeros((len(templates), clues.root + 1), np.uint32) for end in "dh"}
        self._spans: dict[str, Hashes] = {}
        for place, template in enumerate(templates):
            for atom in ["side", *template.split("+")]:
                salt = np.uint32(zlib.crc32(f"{template} {atom}".encode()))
                end, *path = atom.split(".")
                if path:
                    values = clues.attribute(path[-1])
                    for step in reversed(path[:-1]):
                        values = values[clues.step(step)]
                    ends[end][place] = _mixed(ends[end][place] + (values ^ salt))
                else:
                    table = self._spans.setdefault(atom, np.zeros((SPAN_VALUES, len(templates)), np.uint32))
                    table[:, place] = _mixed(np.arange(SPAN_VALUES, dtype=np.uint32) + salt)
        self._dependents, self._heads = (np.ascontiguousarray(ends[end].T) for end in "dh")

    def __call__(self, dependents: Offsets, heads: Offsets) -> Hashes:
        """hashes[arc, template]"""
        hashes = self._dependents.take(dependents, 0)
        hashes ^= self._heads.take(heads, 0)
        for name, table in self._spans.items():
            hashes ^= table.take(self._clues.span(name, dependents, heads), 0)
        return hashes
