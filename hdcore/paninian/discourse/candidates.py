"""This module finds where the lexicon's words occur in a batch with their conditions met."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Mask
from hdcore.corpus.trees import inside_chunks, parent_rows
from hdcore.paninian.clauses import clause_heads
from hdcore.paninian.discourse.lexicon import Part, Phrase
from hdcore.rules.attributes import AttributeTable

_NON_FINITE = ("VGNF", "VGNN", "VGINF")


@dataclass(frozen=True)
class Candidate:
    """An occurrence of a connective's words, which may or may not relate clauses."""

    part: Part
    words: range  # in the sentence, from 0
    suffix: str  # set if only the end of the first word is meant
    verb: int  # that a subordinator marks


def _with_conjuncts_raised(corpus: Corpus) -> Corpus:
    """Each non-finite conjunct takes the arc of its conjunction, which is the one that says what role it has."""
    raised = corpus.column("deprel").is_among(["ccof"]) & corpus.column("Chunk").is_among(_NON_FINITE)
    rows = np.where(raised, parent_rows(corpus), np.arange(corpus.token_count))
    return corpus.with_columns(corpus.heads[rows], deprel=corpus.column("deprel").take(rows))


def _by_first_word(lexicon: list[Part]) -> dict[str, list[tuple[Part, Phrase]]]:
    index = defaultdict(list)
    for part in lexicon:
        for phrase in filter(None, part.phrases):
            index[phrase[0]].append((part, phrase))
    return index


class Candidates:
    """The candidates of one batch."""

    def __init__(self, corpus: Corpus, opens_clause: Mask, lexicon: list[Part]) -> None:
        table = AttributeTable(_with_conjuncts_raised(corpus), place=Column(opens_clause, ["medial", "initial"]))
        self._index = _by_first_word(lexicon)
        self._suffixes = tuple(word[1:] for word in self._index if word[0] == "-")
        self._holds = {part: part.condition.mask(table) for part in lexicon}
        forms, tags, rows = table.column("form"), corpus.column("xpos"), np.arange(corpus.token_count)
        self._forms = forms.tolist()

        is_verb, inside = tags.is_among(["VM", "VAUX"]), inside_chunks(corpus)
        verbs = clause_heads(corpus, ~inside)[np.where(is_verb | (corpus.ids == 1), rows, rows - 1)]
        is_marker = (is_verb | np.roll(is_verb, 1)) & corpus.column("Chunk").is_among(_NON_FINITE)[verbs]
        self._verbs: list[int] = np.where(is_marker, verbs, -1).tolist()
        self._goes_on: list[bool] = [*(inside & tags.is_among(["VAUX", "PSP", "NST"])).tolist(), False]

        suffixed = is_verb & forms.evaluate(lambda form: form.endswith(self._suffixes))
        self._suffixed: list[bool] = suffixed.tolist()
        starts = np.flatnonzero(forms.is_among(self._index) | suffixed)
        self._starts = starts.tolist()
        self._bounds = starts.searchsorted(corpus.offsets).tolist()
        self._offsets: list[int] = corpus.offsets.tolist()

    def of_sentence(self, index: int) -> list[list[Candidate]]:
        """Return, for each place from the left, the readings of the longest phrase there, in the lexicon's order."""
        first, end = self._offsets[index : index + 2]
        places, free = [], 0
        for row in self._starts[self._bounds[index] : self._bounds[index + 1]]:
            if row - first >= free and (found := list(self._at(row, first, end))):
                free = max(candidate.words.stop for candidate in found)
                places.append([candidate for candidate in found if candidate.words.stop == free])
        return places

    def _at(self, row: int, first: int, end: int) -> Iterator[Candidate]:
        form, verb = self._forms[row], self._verbs[row]
        suffixes = [
            suffix for suffix in self._suffixes if self._suffixed[row] and form.endswith(suffix) and form != suffix
        ]
        for suffix in ["", *suffixes]:
            for part, phrase in self._index.get(f"-{suffix}" if suffix else form, ()):
                stop = row + len(phrase)
                if stop > end or tuple(self._forms[row + 1 : stop]) != phrase[1:]:
                    continue
                if part.kind == "subordinator":  # it ends its verb group: कर in कर लेने पर is none
                    holds = verb >= 0 and not self._goes_on[stop] and self._holds[part][verb]
                else:
                    holds = self._holds[part][row]
                if holds:
                    yield Candidate(part, range(row - first, stop - first), suffix, verb - first)
