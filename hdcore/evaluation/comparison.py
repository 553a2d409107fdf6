"""A system's words, paired with the gold's. Every score is counted from this."""

import unicodedata
from collections.abc import Callable

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Mask
from hdcore.corpus.scheme import coarse_label
from hdcore.corpus.trees import IN_CHUNK, null_tokens, on_cycles, parent_rows, without_nulls
from hdcore.errors import DataError, UsageError, warn
from hdcore.evaluation.matching import Spans, match_words, spans_of_one_text
from hdcore.evaluation.null_matching import NullPairs

LABEL_VIEWS: dict[str, Callable[[str], str]] = {
    "full": str,
    "coarse": coarse_label,
    "universal": lambda label: label.partition(":")[0],
}


def percent(part: float, whole: float) -> float:
    return 100 * float(part) / float(whole) if whole else 0.0


def _is_punctuation(form: str) -> bool:
    """The test that eval07.pl makes."""
    return all(unicodedata.category(character)[0] == "P" for character in form)


def _has_same_words(gold: Corpus, system: Corpus) -> bool:
    return np.array_equal(gold.offsets, system.offsets) and bool(
        gold.column("form").equals(system.column("form")).all()
    )


def _without_nulls(corpus: Corpus) -> Corpus:
    """A sentence that is no tree keeps them, since their dependents would have nowhere to go."""
    faulty = corpus.any_in_sentence((corpus.heads < 0) | on_cycles(corpus))
    return without_nulls(corpus, null_tokens(corpus) & ~faulty[corpus.sentence_of])


class Comparison:
    """Masks are over the gold's words unless their name says otherwise."""

    def __init__(
        self, gold: Corpus, system: Corpus, punctuation: bool = True, labels: str = "full", nulls: bool = True
    ) -> None:
        if labels not in LABEL_VIEWS:
            raise UsageError(f"labels must be one of {', '.join(LABEL_VIEWS)}, not {labels!r}.")
        if not len(gold):
            raise DataError("the gold has no sentences, so there is nothing to score.")
        if not nulls:
            gold, system = _without_nulls(gold), _without_nulls(system)
        self.spans: tuple[Spans, Spans] | None = (
            None if _has_same_words(gold, system) else spans_of_one_text(gold, system)
        )
        self.matches = match_words(*self.spans) if self.spans else np.arange(gold.token_count)
        self.nulls = NullPairs.of(gold, system)
        if self.spans and not self.spans[0].has_nulls:  # then a NULL has no text to be matched by
            self.matches = np.where(self.nulls.gold, self.nulls.matches, self.matches)
        self.matched: Mask = self.matches >= 0
        self.gold, self.system = (
            side.with_columns(deprel=side.column("deprel").map(LABEL_VIEWS[labels])) for side in (gold, system)
        )
        self.counted = self._counted(punctuation)
        self.has_arc = self.counted & self._annotated()
        self.system_counted = self._for_system(self.counted, punctuation)
        self.system_has_arc = self._for_system(self.has_arc, punctuation)

        their_rows = self.matches.clip(0)
        their_heads, their_parents = system.heads[their_rows], parent_rows(system)[their_rows]
        same_parent = (their_heads > 0) & (self.matches[parent_rows(gold)] == their_parents)
        self.attached: Mask = self.has_arc & self.matched & np.where(gold.heads == 0, their_heads == 0, same_parent)
        self.labelled: Mask = self.has_arc & self.agree(self.gold.column("deprel"), self.system.column("deprel"))
        self.right: Mask = self.attached & self.labelled

    def _counted(self, punctuation: bool) -> Mask:
        return np.asarray(punctuation | ~self.gold.column("form").evaluate(_is_punctuation))

    def _annotated(self) -> Mask:
        headless = np.flatnonzero(self.gold.heads < 0)
        if len(headless) == self.gold.token_count:
            raise self.gold.error_at(0, "the gold has no head here. Give a treebank as the gold.")
        if len(headless):
            cause = f"the gold has no head here, so this arc is not scored ({len(headless)} in all)."
            warn(str(self.gold.error_at(headless[0], cause)))
        return np.asarray((self.gold.heads >= 0) & ~self.gold.column("deprel").evaluate(IN_CHUNK.__eq__))

    def _for_system(self, mask: Mask, punctuation: bool) -> Mask:
        """A word is scored if its gold word is. One that has none is judged by its own form."""
        scored: Mask = punctuation | ~self.system.column("form").evaluate(_is_punctuation)
        scored[self.matches[self.matched]] = mask[self.matched]
        return scored

    def agree(self, gold_column: Column, system_column: Column) -> Mask:
        return self.matched & gold_column.equals(system_column.take(self.matches.clip(0)))

    def on_system(self, mask: Mask) -> Mask:
        """The system's words whose gold words are in `mask`."""
        moved = np.zeros(self.system.token_count, bool)
        moved[self.matches[mask & self.matched]] = True
        return moved

    def arc_score(self, right: Mask) -> float:
        """F1, which is plain accuracy when the words are the same."""
        return percent(2 * right.sum(), self.has_arc.sum() + self.system_has_arc.sum())
