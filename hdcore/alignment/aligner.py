"""Runs a method on pairs of documents."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from typing import NamedTuple

import numpy as np

from hdcore.alignment import auto, classic
from hdcore.alignment.bitext import Bitext
from hdcore.alignment.fit import Fit
from hdcore.alignment.lexicon import Lexicon
from hdcore.alignment.search import OnProgress, Search, Survey
from hdcore.alignment.task import LARGEST_BEAD, Outcome, Settings
from hdcore.errors import UsageError, warn
from hdcore.formats.beads import Alignment
from hdcore.formats.bitext import Document
from hdcore.parallel import thread_count

LENGTH_MODELS = ("original", "poisson")


class Method(NamedTuple):
    run: Callable[[Search, Survey, Settings], Outcome]
    stages: int
    takes: set[str]


METHODS = {
    "auto": Method(auto.align_auto, 2 + 2 * auto.PASSES, {"dictionary", "save_dictionary"}),
    "gale-church": Method(classic.align_gale_church, 2, {"length_model", "length_ratio"}),
    "brown": Method(classic.align_brown, 2, {"length_model", "length_ratio"}),
    "moore": Method(classic.align_moore, 4, {"length_ratio", "save_dictionary"}),
    "melamed": Method(classic.align_melamed, 3, {"length_ratio", "dictionary", "stop_words"}),
}


@dataclass(frozen=True)
class Filter:
    threshold: float = 0.0
    one_to_one: bool = False
    paired: bool = False

    def __post_init__(self) -> None:
        if not 0 <= self.threshold <= 1:
            raise UsageError(f"the threshold is a probability, from 0 to 1, not {self.threshold}.")

    def __call__(self, alignment: Alignment) -> Alignment:
        kept = alignment.probabilities.astype(float).round(4) >= self.threshold  # as it is shown
        if self.one_to_one:
            kept &= (alignment.shapes == 1).all(axis=1)
        if self.paired:
            kept &= alignment.paired
        if len(alignment) and not kept.any():
            warn("the filters leave no bead. Lower the threshold, or check that the texts translate each other.")
        return alignment[kept]


def check(settings: Settings, saves_dictionary: bool = False) -> None:
    if settings.method not in METHODS:
        raise UsageError(f"'{settings.method}' is not a method. Choose from: {', '.join(METHODS)}.")
    given = {field.name for field in fields(settings) if getattr(settings, field.name) is not None}
    given |= {"save_dictionary"} if saves_dictionary else set()
    for name in sorted(given - {"method", "max_bead"} - METHODS[settings.method].takes):
        takers = " or ".join(method for method in METHODS if name in METHODS[method].takes)
        raise UsageError(f"{name.replace('_', '-')} is not for the method {settings.method}. Use it with {takers}.")
    if settings.max_bead not in (None, *range(1, LARGEST_BEAD + 1)):
        raise UsageError(f"a bead's limit must be from 1 to {LARGEST_BEAD} sentences a side, not {settings.max_bead}.")
    if settings.length_model not in (None, *LENGTH_MODELS):
        raise UsageError(f"'{settings.length_model}' is not a length model. Choose from: {', '.join(LENGTH_MODELS)}.")
    if settings.length_ratio is not None and not 0.01 <= settings.length_ratio <= 100:
        raise UsageError(f"the length ratio must be from 0.01 to 100, not {settings.length_ratio}.")


def _all_unmatched(bitext: Bitext) -> Alignment:
    end = bitext.fences[-1]
    rungs = np.minimum(np.arange(end.sum() + 1, dtype=np.int32)[:, None], end)
    return Alignment.of_ladder(rungs, np.ones(end.sum(), np.float32))


def _judged(pair: tuple[Document, Document], alignment: Alignment, fit: Fit, from_words: bool) -> Alignment:
    """Warns of texts that do not match. If they may be unrelated, no pair is given more than even odds."""
    sizes, doubtful = alignment.shapes.sum(axis=0), fit.could_be_chance(from_words)
    if sizes.any() and not sizes.all():
        warn(f"{pair[sizes.argmin()].name} has no sentences, so all of {pair[sizes.argmax()].name} is unmatched.")
    elif sizes.any() and (doubtful or fit.is_poor):
        sign = "they match no better than unrelated texts" if doubtful else f"only {fit.matched:.0%} of them matches"
        warn(
            f"{pair[0].name} and {pair[1].name} do not seem to translate each other: {sign}. "
            "Check that they are the right texts, in the same order, with a sentence a line."
        )
    return replace(alignment, probabilities=alignment.probabilities / (1 + doubtful * alignment.paired))


def align_documents(
    pairs: Sequence[tuple[Document, Document]],
    settings: Settings,
    threads: int | None = None,
    on_progress: OnProgress = lambda share, title: None,
) -> tuple[list[Alignment], Lexicon | None]:
    """The beads of each pair, and the word model that they share."""
    check(settings)
    bitext, method = Bitext(pairs), METHODS[settings.method]
    search = Search(bitext, thread_count(threads), on_progress, method.stages)
    if bitext.fences[-1].all():
        survey = search.survey()
        alignment, lexicon, word_scores = method.run(search, survey, settings)
        witness, scores = (survey.alignment, survey.scores) if word_scores is None else (alignment, word_scores)
    else:
        alignment = witness = _all_unmatched(bitext)
        lexicon, word_scores, scores = None, None, np.zeros(len(alignment), np.float32)
    results = []
    for number, (part, seen) in enumerate(zip(bitext.parts(alignment), bitext.parts(witness), strict=True)):
        judged = _judged(pairs[number], alignment[part], Fit.of(witness[seen], scores[seen]), word_scores is not None)
        results.append(bitext.by_lines(judged, number))
    return results, lexicon
