"""This module computes the attachment, tagging, chunking and segmentation scores."""

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.attributes import format_attributes, parse_attributes
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.trees import inside_chunks
from hdcore.evaluation.comparison import Comparison, percent
from hdcore.evaluation.null_scores import null_scores
from hdcore.formats.inputs import Input, corpus_of

_COLUMN_SCORES = {"pos": "xpos", "upos": "upos", "lemma": "lemma", "feats": "feats", "vibhakti": "Vib", "tam": "Tam"}
_TITLES = {"uas": "UAS", "las": "LAS", "pos": "POS", "upos": "UPOS", "tam": "TAM", "f1": "F1", "null": "NULL"}


def title(score: str) -> str:
    """Return a score's name as it is printed: `Inter-chunk LAS` for `inter_chunk_las`."""
    text = " ".join(_TITLES.get(word, word) for word in score.split("_")).replace(" chunk", "-chunk")
    return text[0].upper() + text[1:]


def _comparable(corpus: Corpus, name: str) -> Column:
    """Return a column in a form that can be compared as strings: FEATS is sorted."""
    column = corpus.column(name)
    if name == "feats":
        return column.map(lambda text: format_attributes(dict(sorted(parse_attributes(text).items()))))
    return column


def _chunk_spans(corpus: Corpus) -> tuple[Mask, Offsets]:
    """Return, for each token, whether a chunk starts at it, and the last row of its chunk."""
    chunks = Chunks(corpus)
    return chunks.starts & chunks.names.present(), chunks.bounds[chunks.chunk_of + 1] - 1


def _chunk_scores(pair: Comparison) -> dict[str, float]:
    gold_starts, gold_lasts = _chunk_spans(pair.gold)
    starts, lasts = _chunk_spans(pair.system)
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

    def f1(ones: Offsets, others: Offsets) -> float:
        return percent(2 * len(np.intersect1d(ones, others)), len(ones) + len(others))

    gold, system = pair.spans
    return {
        "sentence_f1": f1(gold.sentences(), system.sentences()),
        "token_f1": f1(gold.tokens(), system.tokens()),
        "word_f1": percent(2 * pair.matched.sum(), pair.gold.token_count + pair.system.token_count),
    }


def summary(pair: Comparison) -> dict[str, float]:
    """Return all the scores that apply, as `evaluate` describes them."""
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
    gold: Input, system: Input, *, punctuation: bool = True, labels: str = "full", nulls: bool = True
) -> dict[str, float]:
    """Score a parser's output against a treebank. `Evaluation` adds an error analysis and a significance test.

    If the two differ in their tokens or sentences, their words are aligned by characters and the scores are F1, as in
    the CoNLL 2018 shared task.

    Args:
        gold: The treebank: a path, a Corpus, a Sentence, or an iterable of batches or sentences.
        system: The parser's output for the same text, in any of those forms.
        punctuation: Whether to score punctuation. False leaves it out as `eval07.pl -p` does.
        labels: Compare labels in "full", as "coarse" Paninian ones (k7 for k7t), or as "universal" ones (nmod for
            nmod:poss).
        nulls: Whether to score NULL nodes. False first removes them from both sides.

    Returns:
        The counts "sentences" and "tokens", and percentages: "uas", "las" and "label", and scores for the tags,
        lemmas, chunks and NULL nodes that the gold has.

    Example:
        >>> scores = hdcore.evaluate(hdcore.read("tiny.conllx"), "tiny.conllx")
        >>> scores["uas"], scores["las"]
        (100.0, 100.0)
    """
    return summary(Comparison(corpus_of(gold, "path"), corpus_of(system, "path"), punctuation, labels, nulls))
