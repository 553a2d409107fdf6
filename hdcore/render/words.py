"""This module turns a batch into what a picture shows: for each sentence, a list of words with their arcs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.attributes import attribute
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.column import Mask
from hdcore.corpus.scheme import relation, ud_name
from hdcore.corpus.trees import null_tokens, parent_rows
from hdcore.errors import phrase
from hdcore.evaluation.comparison import Comparison
from hdcore.paninian.suitability import universal_rows

MAX_WORDS = 1000  # in a picture of one sentence, which bounds its size and the time to lay it out


@dataclass(frozen=True)
class Arc:
    """The arc into a word. `head` is a word's number, 0 for the root, or -1 if the sentence has no such word."""

    head: int
    label: str
    is_ud: bool = False

    @property
    def name(self) -> str:
        """The relation's name, such as "karta", or "" if its scheme has no such label."""
        if self.is_ud:
            return ud_name(self.label)
        found = relation(self.label)
        return found.name if found else ""

    @property
    def gloss(self) -> str:
        """The name and, for a Paninian relation, what it means."""
        found = None if self.is_ud else relation(self.label)
        return f"{found.name}: {found.gloss}" if found else self.name


@dataclass(frozen=True)
class Word:
    """A node of a picture: a word, or a whole chunk if chunks are shown alone."""

    id: int
    form: str
    tag: str
    chunk: str
    arc: Arc
    gold: Arc | None  # set only where the gold differs
    karaka: str  # in a UD tree, the Paninian label that the word kept
    is_null: bool
    is_marked: bool


def _gold_arcs(comparison: Comparison) -> dict[int, Arc]:
    """Return the gold's arcs where the system's differ, by the system's rows and with its word numbers."""
    system = comparison.system
    labels = comparison.gold.column("deprel")
    unmatched = np.flatnonzero(~comparison.on_system(comparison.matched))
    arcs = dict.fromkeys(unmatched.tolist(), Arc(-1, "no such word"))
    system_parents = comparison.matches[parent_rows(comparison.gold)]
    for gold_row in np.flatnonzero(comparison.matched & comparison.has_arc & ~comparison.right).tolist():
        row = int(comparison.matches[gold_row])
        parent = system_parents[gold_row]
        if comparison.gold.heads[gold_row] == 0:
            head = 0
        elif parent >= 0 and system.sentence_of[parent] == system.sentence_of[row]:
            head = int(system.ids[parent])
        else:
            head = -1
        arcs[row] = Arc(head, labels[gold_row])
    return arcs


def _as_chunks(words: list[Word], chunk_numbers: list[int], head_ids: list[int]) -> list[Word]:
    """Return a node for each chunk, with all its words and the arc of its head.

    Args:
        words: The sentence.
        chunk_numbers: For each word, its chunk's number in the sentence, from 1.
        head_ids: For each chunk, the `id` of its head.
    """

    def between_chunks(arc: Arc) -> Arc:
        return replace(arc, head=chunk_numbers[arc.head - 1]) if arc.head > 0 else arc

    members: list[list[Word]] = [[] for _ in head_ids]
    for word, number in zip(words, chunk_numbers, strict=True):
        members[number - 1].append(word)
    nodes = []
    for number, (head_id, own) in enumerate(zip(head_ids, members, strict=True), 1):
        head = words[head_id - 1]
        arc = between_chunks(head.arc)
        gold = between_chunks(head.gold) if head.gold else None
        form = " ".join(word.form for word in own)
        nodes.append(replace(head, id=number, form=form, tag="", arc=arc, gold=None if gold == arc else gold))
    return nodes


def drawn_sentences(
    shown: Corpus | Comparison, indices: Iterable[int] | None = None, *, chunks: bool = False, marks: Mask | None = None
) -> Iterator[list[Word]]:
    """Yield the nodes of each sentence. UD trees get universal POS tags, and no chunks.

    Args:
        shown: A batch, or a comparison whose system is drawn with the gold's arcs where they differ.
        indices: The sentences to draw. By default, all.
        chunks: Whether to give a node for each chunk, in place of one for each word.
        marks: For each token, whether to highlight it.
    """
    corpus = shown if isinstance(shown, Corpus) else shown.system
    gold_arcs = {} if isinstance(shown, Corpus) else _gold_arcs(shown)
    forms, xpos, upos, chunk_ids, labels = map(corpus.column, ("form", "xpos", "upos", "ChunkId", "deprel"))
    karakas = attribute(corpus.column("misc"), "Karaka")
    heads = corpus.heads
    nulls = null_tokens(corpus)
    ud_sentences = set(corpus.sentence_of[universal_rows(corpus)].tolist())
    layout = Chunks(corpus) if chunks else None

    def word_at(row: int, is_ud: bool) -> Word:
        gold = gold_arcs.get(row)
        return Word(
            id=int(corpus.ids[row]),
            form=forms[row],
            tag=(upos[row] or xpos[row]) if is_ud else (xpos[row] or upos[row]),
            chunk="" if is_ud and not chunks else chunk_ids[row],
            arc=Arc(int(heads[row]), labels[row], is_ud),
            gold=replace(gold, is_ud=is_ud) if gold else None,
            karaka=karakas[row],
            is_null=bool(nulls[row]),
            is_marked=marks is not None and bool(marks[row]),
        )

    for index in range(len(corpus)) if indices is None else indices:
        start, end = corpus.offsets[index : index + 2].tolist()
        if end - start > MAX_WORDS:
            raise corpus.error_at(
                start,
                f"the sentence has {end - start} words, over the limit of {MAX_WORDS} for a picture.",
                remedy=f"Choose others with {phrase('--sentences', 'a slice')}.",
            )
        is_ud = index in ud_sentences or all(ud_name(labels[row]) for row in range(start, end))
        words = [word_at(row, is_ud) for row in range(start, end)]
        if layout:
            own = layout.chunk_of[start:end]
            head_rows = layout.head_rows[own[0] : own[-1] + 1]
            words = _as_chunks(words, (own - own[0] + 1).tolist(), corpus.ids[head_rows].tolist())
        yield words
