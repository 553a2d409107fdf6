"""Attachment, tagging and chunking scores."""

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.attributes import format_attributes, parse_attributes
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.trees import inside_chunks
from hdcore.evaluation.comparison import Comparison, percent
from hdcore.evaluation.null_scores import null_scores

_COLUMN_SCORES = {"pos": "xpos", "upos": "upos", "lemma": "lemma", "feats": "feats", "vibhakti": "Vib", "tam": "Tam"}
_TITLES = {"uas": "UAS", "las": "LAS", "pos": "POS", "upos": "UPOS", "tam": "TAM", "f1": "F1", "null": "NULL"}


def title(score: str) -> str:
    """`Inter-chunk LAS` for `inter_chunk_las`."""
    text = " ".join(_TITLES.get(word, word) for word in score.split("_")).replace(" chunk", "-chunk")
    return text[0].upper() + text[1:]


def _comparable(corpus: Corpus, name: str) -> Column:
    column = corpus.column(name)
    if name == "feats":
        return column.map(lambda text: format_attributes(dict(sorted(parse_attributes(text).items()))))
    return column


def _chunk_spans(corpus: Corpus) -> tuple[Mask, Offsets]:
    """For each token: whether a chunk starts at it, and the last row of its run of like chunk names."""
    names = corpus.column("ChunkId").compact()
    starts = (corpus.ids == 1) | (np.diff(names.codes, prepend=-1) != 0)
    ends = np.append(np.flatnonzero(starts)[1:], len(starts))[np.cumsum(starts) - 1]
    return starts & names.present(), ends - 1


def _chunk_scores(pair: Comparison) -> dict[str, float]:
    (gold_starts, gold_lasts), (starts, lasts) = _chunk_spans(pair.gold), _chunk_spans(pair.system)
    same_span = gold_starts & starts[pair.matches] & (pair.matches[gold_lasts] == lasts[pair.matches])
    right = (same_span & pair.agree(pair.gold.column("Chunk"), pair.system.column("Chunk"))).sum()
    scores = {
        "chunk_precision": percent(right, starts.sum()),
        "chunk_recall": percent(right, gold_starts.sum()),
        "chunk_f1": percent(2 * right, starts.sum() + gold_starts.sum()),
    }
    inside = inside_chunks(pair.gold)
    for name, arcs in (("inter_chunk", pair.has_arc & ~inside), ("intra_chunk", pair.has_arc & inside)):
        if arcs.any():
            scores[f"{name}_uas"] = percent(pair.attached[arcs].sum(), arcs.sum())
            scores[f"{name}_las"] = percent(pair.right[arcs].sum(), arcs.sum())
    return scores


def _segmentation_scores(pair: Comparison) -> dict[str, float]:
    if pair.spans is None:
        return {}

    def overlap(ones: Offsets, others: Offsets) -> float:
        return percent(2 * len(np.intersect1d(ones, others)), len(ones) + len(others))

    gold, system = pair.spans
    return {
        "sentence_f1": overlap(gold.sentences(), system.sentences()),
        "token_f1": overlap(gold.tokens(), system.tokens()),
        "word_f1": percent(2 * pair.matched.sum(), pair.gold.token_count + pair.system.token_count),
    }


def summary(pair: Comparison) -> dict[str, float]:
    scores: dict[str, float] = {"sentences": len(pair.gold), "tokens": int(pair.counted.sum())}
    if (pair.has_arc != pair.counted).any():
        scores["arcs"] = int(pair.has_arc.sum())
    scores |= _segmentation_scores(pair)
    for score, right in {"uas": pair.attached, "las": pair.right, "label": pair.labelled}.items():
        scores[score] = pair.arc_score(right)
    for score, name in (_COLUMN_SCORES | {"chunk_head": "ChunkType"}).items():
        if (expected := _comparable(pair.gold, name)).present().any():
            right = pair.counted & pair.agree(expected, _comparable(pair.system, name))
            scores[score] = percent(2 * right.sum(), pair.counted.sum() + pair.system_counted.sum())
    if pair.gold.column("ChunkId").present().any():
        scores |= _chunk_scores(pair)
    return scores | null_scores(pair)


def evaluate(
    gold: Corpus, system: Corpus, *, punctuation: bool = True, labels: str = "full", nulls: bool = True
) -> dict[str, float]:
    """Percentages, and the counts of sentences and tokens. A score is left out if the gold lacks its column.

    `labels` is `full`, `coarse` (k7 for k7t) or `universal` (nmod for nmod:poss). With `nulls=False`, NULL nodes are
    first taken out of both sides.
    """
    return summary(Comparison(gold, system, punctuation, labels, nulls))
