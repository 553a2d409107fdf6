"""What a picture shows of each word."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.scheme import relation
from hdcore.corpus.trees import null_tokens, parent_rows
from hdcore.evaluation.comparison import Comparison
from hdcore.render.markup import printable

LONGEST_DRAWN = 1000  # words

__all__ = ["printable"]  # TRANSITIONAL


@dataclass(frozen=True)
class Arc:
    head: int  # 0 for the root; -1 if there is none in this sentence
    label: str

    @property
    def name(self) -> str:
        found = relation(self.label)
        return found.name if found else ""

    @property
    def gloss(self) -> str:
        found = relation(self.label)
        return f"{found.name}: {found.gloss}" if found else ""


@dataclass(frozen=True)
class Word:
    id: int
    form: str
    tag: str
    chunk: str
    is_null: bool
    arc: Arc
    gold: Arc | None = None  # set only where the gold differs


def _gold_arcs(pair: Comparison) -> dict[int, Arc]:
    """By the system's rows, and with its word numbers."""
    system, labels = pair.system, pair.gold.column("deprel")
    arcs = dict.fromkeys(np.flatnonzero(~pair.on_system(pair.matched)).tolist(), Arc(-1, "no such word"))
    parents = pair.matches[parent_rows(pair.gold)]
    for row in np.flatnonzero(pair.matched & pair.has_arc & ~pair.right).tolist():
        word, parent = int(pair.matches[row]), parents[row]
        in_sentence = parent >= 0 and system.sentence_of[parent] == system.sentence_of[word]
        arcs[word] = Arc(
            0 if pair.gold.heads[row] == 0 else int(system.ids[parent]) if in_sentence else -1, labels[row]
        )
    return arcs


def drawn_sentences(shown: Corpus | Comparison, indices: Iterable[int] | None = None) -> Iterator[list[Word]]:
    corpus, gold = (shown, {}) if isinstance(shown, Corpus) else (shown.system, _gold_arcs(shown))
    forms, xpos, chunks, labels = map(corpus.column, ("form", "xpos", "ChunkId", "deprel"))
    tags, nulls, heads = xpos.where(xpos.present(), corpus.column("upos")), null_tokens(corpus), corpus.heads
    for index in range(len(corpus)) if indices is None else indices:
        rows = range(*corpus.offsets[index : index + 2].tolist())
        if len(rows) > LONGEST_DRAWN:
            cause = f"the sentence has {len(rows)} words, over the limit of {LONGEST_DRAWN} for a picture."
            raise corpus.error_at(rows[0], f"{cause} Choose others with --sentences.")
        yield [
            Word(n, forms[r], tags[r], chunks[r], bool(nulls[r]), Arc(int(heads[r]), labels[r]), gold.get(r))
            for n, r in enumerate(rows, 1)
        ]
