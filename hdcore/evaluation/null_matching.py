"""This module pairs the NULL nodes of two analyses of one text: by sentence and type, and then nearest first."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.attributes import plain_chunk_tag
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.trees import null_tokens
from hdcore.evaluation.matching import Spans

_MAX_NEIGHBOURS = 50  # how many of the nearest NULL nodes on each side are tried, which bounds the work


def null_type(chunk_tag: str) -> str:
    """Return the type of a NULL node from its chunk's tag: `VG` for `NULL__VGF`, `NP` for `NULL__NP`, and so on."""
    tag = plain_chunk_tag(chunk_tag)
    return "VG" if tag.startswith("VG") else tag or "NULL"


@dataclass(frozen=True)
class NullPairs:
    """The NULL nodes of both sides, and which of them correspond."""

    gold: Mask  # which tokens are NULL nodes
    system: Mask
    matches: Offsets  # for each of the gold's tokens, the row of the system's NULL, or -1
    in_place: Mask  # for each of the gold's tokens, whether that NULL stands between the same two words

    @classmethod
    def of(cls, gold: Corpus, system: Corpus) -> "NullPairs":
        """Pair the nodes greedily."""
        gold_nulls = null_tokens(gold)
        system_nulls = null_tokens(system)
        matches = np.full(gold.token_count, -1)
        in_place = np.zeros(gold.token_count, bool)
        if gold_nulls.any() and system_nulls.any():
            gold_spans = Spans.of(gold, with_nulls=False)
            gold_groups = _groups(gold_spans, gold_nulls, gold_spans)
            system_groups = _groups(Spans.of(system, with_nulls=False), system_nulls, gold_spans)
            taken = set()
            for distance, row, system_row in _candidates(gold_groups, system_groups):
                if matches[row] < 0 and system_row not in taken:
                    matches[row] = system_row
                    in_place[row] = distance == 0
                    taken.add(system_row)
        return cls(gold_nulls, system_nulls, matches, in_place)


_Groups = dict[tuple[int, str], list[tuple[int, int]]]


def _groups(side: Spans, nulls: Mask, gold: Spans) -> _Groups:
    """Return the offsets and rows of the NULL nodes, by the gold's sentence and by type."""
    corpus = side.corpus
    rows = np.flatnonzero(nulls)
    offsets = side.starts[rows]
    # A NULL that ends a sentence has the same offset as the next one's start, so it is looked up one byte earlier.
    ends_sentence = offsets == side.ends[corpus.offsets[corpus.sentence_of[rows] + 1] - 1]
    sentences = np.searchsorted(gold.ends[gold.corpus.offsets[1:] - 1], offsets - ends_sentence, side="right")
    types = corpus.column("Chunk").take(rows).map(null_type).tolist()
    groups: _Groups = {}
    for sentence, kind, offset, row in zip(sentences.tolist(), types, offsets.tolist(), rows.tolist(), strict=True):
        groups.setdefault((sentence, kind), []).append((offset, row))
    return groups


def _candidates(ours: _Groups, theirs: _Groups) -> list[tuple[int, int, int]]:
    """Return (distance, gold row, system row) for the nodes that could be paired, nearest first."""
    found = []
    for key in ours.keys() & theirs.keys():
        for offset, row in ours[key]:
            middle = bisect_left(theirs[key], (offset, 0))
            nearby = theirs[key][max(middle - _MAX_NEIGHBOURS, 0) : middle + _MAX_NEIGHBOURS]
            found += [(abs(offset - their_offset), row, their_row) for their_offset, their_row in nearby]
    return sorted(found)
