"""This module pairs a system's words with the gold's, and marks which are right. Every score is counted from that."""

import unicodedata
from collections.abc import Callable

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Mask
from hdcore.corpus.scheme import coarse_label
from hdcore.corpus.trees import IN_CHUNK, null_tokens, on_cycles, parent_rows, without_nulls
from hdcore.errors import DataError, require_choice, warn
from hdcore.evaluation.matching import Spans, match_words, spans_of_one_text
from hdcore.evaluation.null_matching import NullPairs
from hdcore.evaluation.schemes import warn_of_different_schemes

LABEL_VIEWS: dict[str, Callable[[str], str]] = {
    "full": str,
    "coarse": coarse_label,
    "universal": lambda label: label.partition(":")[0],
}


def percent(part: float, whole: float) -> float:
    """Return `part` as a percentage of `whole`, or 0 if that is 0."""
    return 100 * float(part) / float(whole) if whole else 0.0


def _is_punctuation(form: str) -> bool:
    """The test that eval07.pl makes."""
    return all(unicodedata.category(character)[0] == "P" for character in form)


def _has_same_words(gold: Corpus, system: Corpus) -> bool:
    same_lengths = np.array_equal(gold.offsets, system.offsets)
    return same_lengths and bool(gold.column("form").equals(system.column("form")).all())


def _without_nulls(corpus: Corpus) -> Corpus:
    """Remove the NULL nodes, except from sentences that are not trees, where their dependents have nowhere to go."""
    faulty = corpus.any_in_sentence((corpus.heads < 0) | on_cycles(corpus))
    return without_nulls(corpus, null_tokens(corpus) & ~faulty[corpus.sentence_of])


class Comparison:
    """A system's output, word by word against the gold. The options are those of `hdcore.evaluate`.

    Attributes are arrays over the gold's words, but those named `system_*` are over the system's.

    Attributes:
        spans: Where both sides' words lie in the text; None if their words and sentences are the same.
        matches: The row of the system's word with the same span, or -1.
        matched: There is such a word.
        counted: The word is scored: it is not punctuation that was left out.
        has_arc: The word is scored, and the gold gives it an arc.
        attached: Its head is right (UAS).
        labelled: Its label is right (label accuracy).
        right: Both are (LAS).
    """

    def __init__(
        self, gold: Corpus, system: Corpus, punctuation: bool = True, labels: str = "full", nulls: bool = True
    ) -> None:
        require_choice("labels", labels, LABEL_VIEWS)
        if not len(gold):
            raise DataError("the gold has no sentences, so there is nothing to score.")
        if not nulls:
            gold, system = _without_nulls(gold), _without_nulls(system)
        self.spans: tuple[Spans, Spans] | None = (
            None if _has_same_words(gold, system) else spans_of_one_text(gold, system)
        )
        warn_of_different_schemes(gold, system)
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

        system_rows = self.matches.clip(0)
        system_heads = system.heads[system_rows]
        system_parents = parent_rows(system)[system_rows]
        same_parent = (system_heads > 0) & (self.matches[parent_rows(gold)] == system_parents)
        self.attached: Mask = self.has_arc & self.matched & np.where(gold.heads == 0, system_heads == 0, same_parent)
        self.labelled: Mask = self.has_arc & self.agree(self.gold.column("deprel"), self.system.column("deprel"))
        self.right: Mask = self.attached & self.labelled

    def _counted(self, punctuation: bool) -> Mask:
        return np.asarray(punctuation | ~self.gold.column("form").evaluate(_is_punctuation))

    def _annotated(self) -> Mask:
        headless = np.flatnonzero(self.gold.heads < 0)
        if len(headless) == self.gold.token_count:
            raise self.gold.error_at(0, "the gold has no head here.", remedy="Give a treebank as the gold.")
        if len(headless):
            cause = f"the gold has no head here, so this arc is not scored ({len(headless)} in all)."
            warn(self.gold.error_at(headless[0], cause))
        return np.asarray((self.gold.heads >= 0) & ~self.gold.column("deprel").evaluate(IN_CHUNK.__eq__))

    def _for_system(self, mask: Mask, punctuation: bool) -> Mask:
        """A word is scored if its gold word is. One that has none is judged by its own form."""
        scored: Mask = punctuation | ~self.system.column("form").evaluate(_is_punctuation)
        scored[self.matches[self.matched]] = mask[self.matched]
        return scored

    def agree(self, gold_column: Column, system_column: Column) -> Mask:
        """Return the gold's words whose system word has the same value."""
        return self.matched & gold_column.equals(system_column.take(self.matches.clip(0)))

    def on_system(self, mask: Mask) -> Mask:
        """Return the system's words whose gold words are in `mask`."""
        moved = np.zeros(self.system.token_count, bool)
        moved[self.matches[mask & self.matched]] = True
        return moved

    def arc_score(self, right: Mask) -> float:
        """Return F1, which is plain accuracy when the words are the same."""
        return percent(2 * right.sum(), self.has_arc.sum() + self.system_has_arc.sum())
