"""This module runs a method on pairs of documents, warns of texts that do not match, and filters the beads."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hdcore.alignment import auto, classic
from hdcore.alignment.bitext import Bitext, DocumentPair, running_total
from hdcore.alignment.fit import Fit
from hdcore.alignment.search import OnProgress, Search, no_progress
from hdcore.alignment.settings import Settings
from hdcore.alignment.word_model import WordModel
from hdcore.errors import warn
from hdcore.formats.beads import Alignment
from hdcore.formats.bitext import Document
from hdcore.formats.dictionary import write_dictionary
from hdcore.parallel import thread_count

# Each method's function, and how many stages it reports to the progress bar.
_METHODS = {
    "auto": (auto.align_auto, 2 + 2 * auto.PASSES),
    "gale-church": (classic.align_gale_church, 2),
    "brown": (classic.align_brown, 2),
    "moore": (classic.align_moore, 4),
    "melamed": (classic.align_melamed, 3),
}


def filtered(alignment: Alignment, source: Document, target: Document, settings: Settings) -> Alignment:
    """Return the beads that pass the filters. A pair of paragraph marks is not a pair of sentences."""
    if not settings.filters:
        return alignment
    kept = alignment.probabilities.astype(float).round(4) >= settings.threshold  # as it is shown
    for side, document in enumerate((source, target)):
        sentences = alignment.sums(side, running_total(document.is_sentence))
        if settings.one_to_one:
            kept &= sentences == 1
        if settings.paired:
            kept &= sentences > 0
    if len(alignment) and not kept.any():
        warn("the filters leave no bead.", remedy="Lower the threshold, or check that the texts translate each other.")
    return alignment[kept]


def save_word_model(word_model: WordModel | None, settings: Settings) -> None:
    """Write the learnt dictionary, if the settings ask for it."""
    if settings.save_dictionary is not None:
        write_dictionary(word_model.entries() if word_model else [], settings.save_dictionary)


def _all_unmatched(bitext: Bitext) -> Alignment:
    end = bitext.fences[-1]
    rungs = np.minimum(np.arange(end.sum() + 1, dtype=np.int32)[:, None], end)
    return Alignment.of_ladder(rungs, np.ones(end.sum(), np.float32))


def _judged(pair: DocumentPair, alignment: Alignment, fit: Fit, from_words: bool) -> Alignment:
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
    pairs: Sequence[DocumentPair], settings: Settings, on_progress: OnProgress = no_progress
) -> tuple[list[Alignment], WordModel | None]:
    """Return the beads of each pair that pass the filters, and the word model that the pairs share."""
    bitext = Bitext(pairs)
    method, stages = _METHODS[settings.method]
    search = Search(bitext, thread_count(settings.threads), on_progress, stages)
    if bitext.fences[-1].all():
        survey = search.survey()
        alignment, lexicon, word_scores = method(search, survey, settings)
        witness, scores = (survey.alignment, survey.scores) if word_scores is None else (alignment, word_scores)
    else:
        alignment = witness = _all_unmatched(bitext)
        lexicon, word_scores, scores = None, None, np.zeros(len(alignment), np.float32)
    results = []
    for number, (part, seen) in enumerate(zip(bitext.parts(alignment), bitext.parts(witness), strict=True)):
        judged = _judged(pairs[number], alignment[part], Fit.of(witness[seen], scores[seen]), word_scores is not None)
        results.append(filtered(bitext.by_lines(judged, number), *pairs[number][:2], settings))
    return results, lexicon
