"""Attachment, tagging and chunking scores. Punctuation counts, and labels must match in full."""

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.attributes import format_attributes, parse_attributes
from hdcore.corpus.column import Mask, Offsets
from hdcore.errors import DataError

_COLUMN_SCORES = {"pos": "xpos", "upos": "upos", "lemma": "lemma", "feats": "feats", "vibhakti": "Vib", "tam": "Tam"}


def _require_same_words(gold: Corpus, system: Corpus) -> None:
    shared = slice(min(gold.token_count, system.token_count))
    gold_forms, forms = gold.column("form").take(shared), system.column("form").take(shared)
    remedy = "Parse the gold file itself, so that the tokens are the same."
    for row in np.flatnonzero(~gold_forms.equals(forms) | (gold.ids[shared] != system.ids[shared]))[:1].tolist():
        expected = f"word {gold.ids[row]} '{gold_forms[row]}' of sentence {gold.sentence_of[row] + 1}"
        raise system.error_at(
            row, f"found word {system.ids[row]} '{forms[row]}', but the gold has {expected}. {remedy}"
        )
    if gold.token_count != system.token_count:
        longer, name = (gold, "system's output") if gold.token_count > system.token_count else (system, "gold")
        raise longer.error_at(shared.stop, f"the {name} ends before this word. {remedy}")


def _percent(part: float, whole: float) -> float:
    return 100 * float(part) / float(whole) if whole else 0.0


def _comparable(corpus: Corpus, name: str) -> Column:
    column = corpus.column(name)
    if name == "feats":
        return column.map(lambda text: format_attributes(dict(sorted(parse_attributes(text).items()))))
    return column


def _chunk_spans(corpus: Corpus) -> tuple[Mask, Offsets]:
    """For each token: whether a chunk starts at it, and where its run of like chunk names ends."""
    names = corpus.column("ChunkId").compact()
    starts = (corpus.ids == 1) | (np.diff(names.codes, prepend=-1) != 0)
    ends = np.append(np.flatnonzero(starts)[1:], len(starts))[np.cumsum(starts) - 1]
    return starts & names.present(), ends


def _chunk_scores(gold: Corpus, system: Corpus) -> dict[str, float]:
    (gold_starts, gold_ends), (starts, ends) = _chunk_spans(gold), _chunk_spans(system)
    right = (gold_starts & starts & (gold_ends == ends) & gold.column("Chunk").equals(system.column("Chunk"))).sum()
    return {
        "chunk_precision": _percent(right, starts.sum()),
        "chunk_recall": _percent(right, gold_starts.sum()),
        "chunk_f1": _percent(2 * right, starts.sum() + gold_starts.sum()),
    }


def evaluate(gold: Corpus, system: Corpus) -> dict[str, float]:
    """Percentages, and the counts of sentences and tokens. A score is left out if the gold lacks its column."""
    if not len(gold):
        raise DataError("the gold has no sentences, so there is nothing to score.")
    _require_same_words(gold, system)
    for row in np.flatnonzero(gold.heads < 0)[:1].tolist():
        raise gold.error_at(row, "the gold has no head here. Give a treebank as the gold.")
    attached, labelled = gold.heads == system.heads, gold.column("deprel").equals(system.column("deprel"))
    right = {"uas": attached, "las": attached & labelled, "label": labelled}
    for score, name in (_COLUMN_SCORES | {"chunk_head": "ChunkType"}).items():
        if (expected := _comparable(gold, name)).present().any():
            right[score] = expected.equals(_comparable(system, name))
    scores = {score: _percent(mask.sum(), len(mask)) for score, mask in right.items()}
    if gold.column("ChunkId").present().any():
        scores |= _chunk_scores(gold, system)
    return {"sentences": len(gold), "tokens": gold.token_count, **scores}
