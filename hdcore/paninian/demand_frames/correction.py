"""This module repairs the arcs of a parse that break its verbs' frames."""

from collections import Counter

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.column import Offsets
from hdcore.corpus.segments import Segments, concatenated_ranges
from hdcore.corpus.trees import parent_rows
from hdcore.paninian.clauses import clause_ends
from hdcore.paninian.demand_frames.notation import DESIRABLE, FrameFile
from hdcore.paninian.demand_frames.slots import Slots
from hdcore.parsing.folding.steps import OPEN
from hdcore.parsing.neural.confidence import without_stale_confidences
from hdcore.rules.attributes import AttributeTable

_UNIQUE = ("k1", "k2", "k4", "k4a")  # a verb has at most one of each
_MAX_DISTANCE = 12  # in chunks: how far on a new head is looked for


def _hangs_from(row: int, ancestor: int, parents: Offsets) -> bool:
    while row != ancestor and parents[row] != row:
        row = parents[row]
    return bool(row == ancestor)


def _candidates(chunks: Corpus, rows: Offsets, parents: Offsets) -> tuple[Offsets, Offsets]:
    """Pairs of a head and a dependent: its present head, and the chunks after it in its clause."""
    last = Segments(chunks, clause_ends(chunks)).last[rows]
    owners, heads = concatenated_ranges(rows + 1, np.minimum(last, rows + _MAX_DISTANCE) + 1)
    return np.concatenate([parents[rows], heads]), np.concatenate([rows, rows[owners]])


def _repairs(slots: Slots, chunks: Corpus) -> dict[int, tuple[int, str]]:
    """The new head and label of each chunk that moves to an empty slot."""
    parents, labels = parent_rows(chunks), chunks.column("deprel")
    rows = np.flatnonzero((chunks.heads > 0) & (np.diff(slots.bounds) > 0)[parents])
    numbers = {relation: number for number, relation in enumerate(slots.relations)}
    relations = labels.evaluate(lambda label: numbers.get(label, -1), np.int64)
    fitting = np.zeros(len(parents), bool)
    known = rows[relations[rows] >= 0]
    fitting[known] = slots.fits(parents[known], known)[np.arange(len(known)), relations[known]] > 0
    filled = Counter(zip(parents[rows].tolist(), labels.take(rows).tolist(), strict=True))

    def is_faulty(row: int) -> bool:
        if OPEN in labels[row]:  # a folded label stands for a NULL node, of which frames know nothing
            return False
        return not fitting[row] or (labels[row] in _UNIQUE and filled[parents[row], labels[row]] > 1)

    suspects = rows[~fitting[rows] | labels.is_among(_UNIQUE)[rows]].tolist()
    heads, dependents = _candidates(chunks, np.array(list(filter(is_faulty, suspects)), np.int64), parents)
    fits = slots.fits(heads, dependents)
    pairs, wanted = np.nonzero(fits >= DESIRABLE)
    heads, dependents = heads[pairs], dependents[pairs]
    # Of two chunks that fit, the karta is the earlier, and any other relation the nearer to its verb.
    place = np.where(wanted == numbers.get("k1"), chunks.ids[dependents], np.abs(heads - dependents))
    order = np.lexsort((heads, place, -fits[pairs, wanted], heads != parents[dependents]))
    repairs: dict[int, tuple[int, str]] = {}
    for head, row, number in np.column_stack([heads, dependents, wanted])[order].tolist():
        relation = slots.relations[number]
        if row not in repairs and not filled[head, relation] and is_faulty(row) and not _hangs_from(head, row, parents):
            filled[parents[row], labels[row]] -= 1
            filled[head, relation] += 1
            parents[row] = head
            repairs[row] = head, relation
    return repairs


def corrected(frames: FrameFile, corpus: Corpus) -> Corpus:
    """Repair the arcs that break frames, in trees over words or chunks with no cycle. No other arc changes."""
    if not len(corpus):
        return corpus
    chunks = Chunks(corpus)
    slots = Slots(frames, AttributeTable.of_chunks(chunks))
    if not (slots.relations and (repairs := _repairs(slots, chunks.corpus))):
        return corpus
    rows, heads = chunks.head_rows[list(repairs)], corpus.heads.copy()
    heads[rows] = corpus.ids[chunks.head_rows[[head for head, _ in repairs.values()]]]
    labels = corpus.column("deprel").updated(rows, Column.of(label for _, label in repairs.values()))
    return without_stale_confidences(corpus.with_columns(heads, deprel=labels), corpus)
