"""This module runs a method on pairs of documents, warns of texts that do not match, and filters the beads."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hdcore.alignment import auto
from hdcore.alignment.bitext import Bitext, DocumentPair, running_total
from hdcore.alignment.classic import ClassicMethods
from hdcore.alignment.embeddings import Similarity
from hdcore.alignment.length_pass import length_hypotheses
from hdcore.alignment.relatedness import Fit
from hdcore.alignment.search import Decoded, OnProgress, Search, no_progress
from hdcore.alignment.settings import Settings
from hdcore.alignment.word_model import WordModel
from hdcore.errors import warn
from hdcore.formats.beads import Alignment
from hdcore.formats.bitext import Document
from hdcore.formats.dictionary import write_dictionary
from hdcore.parallel import thread_count

# How many stages each method reports to the progress bar.
_STAGES = {"auto": 2 + 2 * auto.PASSES, "gale-church": 2, "brown": 2, "moore": 4, "melamed": 3}
_ENCODING_SHARE = 0.95  # of the bar, if there is an encoder
_MAX_SECOND_OPINION = 5000  # sentences in a document. Past that, lengths alone can tell a translation from chance.
_Verdict = tuple[Fit, bool]  # a pair's fit, and whether that could be chance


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


def _fits(bitext: Bitext, decoded: Decoded) -> list[Fit]:
    return [Fit.of(decoded.alignment[part], decoded.scores[part]) for part in bitext.parts(decoded.alignment)]


def _run_method(
    bitext: Bitext, settings: Settings, on_progress: OnProgress
) -> tuple[Alignment, list[_Verdict], WordModel | None]:
    """Return the method's alignment, the verdict on each pair of documents, and the word model."""
    threads = thread_count(settings.threads)
    start = 0 if settings.encoder is None else _ENCODING_SHARE
    similarity = Similarity.of(bitext, settings.encoder, lambda share, title: on_progress(start * share, title))
    stages = _STAGES[settings.method]
    search = Search(bitext, threads, lambda share, title: on_progress(start + (1 - start) * share, title), stages)
    hypotheses = length_hypotheses(search)
    word_model: WordModel | None
    if settings.method == "auto":
        decoded, word_model = auto.align_auto(search, hypotheses, settings, similarity)
        alignment = decoded.alignment
    else:
        method = getattr(ClassicMethods(search, hypotheses[0], settings), settings.method.replace("-", "_"))
        alignment, word_model = method()
        verdicts = [(fit, fit.could_be_chance_by_length) for fit in _fits(bitext, hypotheses[0].decoded)]
        doubted = [fit.sentences for fit, is_chance in verdicts if is_chance or fit.is_poor]
        if not doubted or max(doubted) > _MAX_SECOND_OPINION:
            return alignment, verdicts, word_model
        decoded, _ = auto.align_auto(search, hypotheses, Settings(lexicon=settings.lexicon), None)  # ask the words
    verdicts = [(fit, fit.could_be_chance) for fit in _fits(bitext, decoded)]
    return alignment, verdicts, word_model


def _judged(pair: DocumentPair, alignment: Alignment, fit: Fit, is_chance: bool) -> Alignment:
    """Warn of texts that do not match. If they may be unrelated, no pair is given more than even odds."""
    if not fit.sentences:
        if len(alignment):
            empty, other = pair[:2] if pair.target.is_sentence.any() else (pair.target, pair.source)
            warn(f"{empty.name} has no sentences, so all of {other.name} is unmatched.")
        return alignment
    if pair.anchors or not (is_chance or fit.is_poor):  # whoever fixed some pairs has seen that the texts are related
        return alignment
    sign = "they match no better than unrelated texts" if is_chance else f"only {fit.matched:.0%} of them matches"
    warn(
        f"{pair.source.name} and {pair.target.name} do not seem to translate each other: {sign}.",
        remedy="Check that they are the right texts, in the same order, with a sentence a line.",
        kind="unrelated",
    )
    halved = np.where(alignment.paired, alignment.probabilities / 2, alignment.probabilities)
    return replace(alignment, probabilities=halved) if is_chance else alignment


def align_documents(
    pairs: Sequence[DocumentPair], settings: Settings, on_progress: OnProgress = no_progress
) -> tuple[list[Alignment], WordModel | None]:
    """Return the beads of each pair that pass the filters, and the word model that the pairs share."""
    bitext = Bitext(pairs)
    end = bitext.corners[-1]
    if end.all():
        whole, verdicts, word_model = _run_method(bitext, settings, on_progress)
    else:  # one side is empty, so all of the other is unmatched
        rungs = np.minimum(np.arange(end.sum() + 1, dtype=np.int32)[:, None], end)
        whole = Alignment.of_ladder(rungs, np.ones(end.sum(), np.float32))
        verdicts = [(Fit(0, 0, 0), False)] * len(pairs)
        word_model = None
    results = []
    for number, (pair, part) in enumerate(zip(pairs, bitext.parts(whole), strict=True)):
        alignment = bitext.by_lines(_judged(pair, whole[part], *verdicts[number]), number)
        results.append(filtered(alignment, pair.source, pair.target, settings))
    return results, word_model
