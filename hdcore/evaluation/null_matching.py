"""Pairs the NULL nodes of two analyses of one text: by sentence and type, and of those the nearest first."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.trees import null_tokens
from hdcore.evaluation.matching import Spans

_REACH = 50  # how many of the nearest NULL nodes on each side are tried, which bounds the work


def null_type(chunk_tag: str) -> str:
    """`VG` for `NULL__VGF`; also `NP` and `CCP`."""
    tag = chunk_tag.removeprefix("NULL").lstrip("_")
    return "VG" if tag.startswith("VG") else tag or "NULL"


@dataclass(frozen=True)
class NullPairs:
    gold: Mask  # which tokens are NULL nodes
    system: Mask
    matches: Offsets  # for each of the gold's tokens, the row of the system's NULL, or -1
    in_place: Mask  # for each of the gold's tokens, whether that NULL stands between the same two words

    @classmethod
    def of(cls, gold: Corpus, system: Corpus) -> "NullPairs":
        nulls = null_tokens(gold), null_tokens(system)
        matches, in_place = np.full(gold.token_count, -1), np.zeros(gold.token_count, bool)
        if nulls[0].any() and nulls[1].any():
            ours, theirs = Spans.of(gold, with_nulls=False), Spans.of(system, with_nulls=False)
            taken = set()
            for distance, row, their_row in _candidates(_groups(ours, nulls[0], ours), _groups(theirs, nulls[1], ours)):
                if matches[row] < 0 and their_row not in taken:
                    matches[row], in_place[row] = their_row, distance == 0
                    taken.add(their_row)
        return cls(*nulls, matches, in_place)


_Groups = dict[tuple[int, str], list[tuple[int, int]]]


def _groups(side: Spans, nulls: Mask, gold: Spans) -> _Groups:
    """The offsets and rows of the NULL nodes, by the gold's sentence and by type."""
    corpus, rows = side.corpus, np.flatnonzero(nulls)
    offsets = side.starts[rows]
    ends_sentence = offsets == side.ends[corpus.offsets[corpus.sentence_of[rows] + 1] - 1]
    sentences = np.searchsorted(gold.ends[gold.corpus.offsets[1:] - 1], offsets - ends_sentence, side="right")
    types = corpus.column("Chunk").take(rows).map(null_type).tolist()
    groups: _Groups = {}
    for sentence, kind, offset, row in zip(sentences.tolist(), types, offsets.tolist(), rows.tolist(), strict=True):
        groups.setdefault((sentence, kind), []).append((offset, row))
    return groups


def _candidates(ours: _Groups, theirs: _Groups) -> list[tuple[int, int, int]]:
    found = []
    for key in ours.keys() & theirs.keys():
        for offset, row in ours[key]:
            middle = bisect_left(theirs[key], (offset, 0))
            nearby = theirs[key][max(middle - _REACH, 0) : middle + _REACH]
            found += [(abs(offset - their_offset), row, their_row) for their_offset, their_row in nearby]
    return sorted(found)
