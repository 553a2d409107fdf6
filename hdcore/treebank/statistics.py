"""This module counts what a treebank holds."""

import re
from collections import Counter
from typing import Any

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.column import Mask
from hdcore.corpus.counts import count_pairs, count_values
from hdcore.corpus.trees import non_projective, null_tokens
from hdcore.formats.inputs import Input, batches_of
from hdcore.treebank.karta import KartaCounts
from hdcore.treebank.word_table import full_vibhakti

_is_karaka = re.compile(r"[pjm]?k\d\w*").fullmatch


def _markers(vibhakti: Column, is_verb: Mask) -> Column:
    """`ने` for `0_ने`, and `0` for none. A verb's first suffix is its TAM, not a case marker."""
    of_verbs = vibhakti.map(lambda value: value.partition("_")[2] or "0")
    return of_verbs.where(is_verb, vibhakti.map(lambda value: value.removeprefix("0_") or "0"))


def _sizes(corpus: Corpus, nulls: Mask, crossing: Mask) -> dict[str, int]:
    chunks = Chunks(corpus)
    counts = {
        "sentences": len(corpus),
        "tokens": corpus.token_count,
        "chunks": (chunks.names.present() & chunks.starts).sum(),
        "non_projective_arcs": crossing.sum(),
        "non_projective_sentences": corpus.any_in_sentence(crossing).sum(),
        "nulls": nulls.sum(),
        "sentences_with_nulls": corpus.any_in_sentence(nulls).sum(),
    }
    return {name: int(count) for name, count in counts.items()}


def stats(corpus: Input) -> dict[str, Any]:
    """Count what a treebank holds. A stream is read a batch at a time.

    Args:
        corpus: The sentences, or the paths of files or folders.

    Returns:
        What `hdcore stats --json` prints. The numbers are `sentences`, `tokens`, `chunks`, `longest_sentence`,
        `non_projective_arcs`, `non_projective_sentences`, `nulls` and `sentences_with_nulls`. The counts by label or
        tag, the largest first, are `labels`, `non_projective_labels` and `empty_categories`. `karaka_by_vibhakti` has
        each karaka's counts by marker. `karta_heuristics` has, for each heuristic, the kartas to which it `applies`,
        those that it `finds`, and the `others` that it takes for one.

    Example:
        >>> counts = hdcore.stats("tiny.conllx")
        >>> counts["sentences"], counts["karaka_by_vibhakti"]["k1"]
        (4, {'0': 3, 'ने': 2})
    """
    batches = batches_of(corpus, strings="path")
    nothing = np.zeros(0, bool)
    sizes = Counter(_sizes(Corpus.from_tokens([]), nothing, nothing))
    longest = 0
    kartas = KartaCounts()
    counts: dict[str, Counter[str]] = {
        name: Counter() for name in ("labels", "non_projective_labels", "empty_categories")
    }
    pairs: Counter[tuple[str, str]] = Counter()
    for batch in filter(len, batches):
        labels, nulls, crossing = batch.column("deprel"), null_tokens(batch), non_projective(batch)
        sizes.update(_sizes(batch, nulls, crossing))
        longest = max(longest, int(batch.lengths.max()))
        counts["labels"] += count_values(labels, labels.present())
        counts["non_projective_labels"] += count_values(labels, crossing)
        counts["empty_categories"] += count_values(batch.column("Chunk"), nulls)
        vibhakti = full_vibhakti(batch)
        if vibhakti.present().any():
            is_verb = batch.column("xpos").evaluate(lambda tag: "VM" in tag.split("_"))  # also BIS tags, as V_VM_VF
            markers = _markers(vibhakti, is_verb)
            pairs += count_pairs(labels, markers, labels.evaluate(_is_karaka))
            kartas.add(batch, markers, vibhakti, is_verb)
    table: dict[str, dict[str, int]] = {}
    for (karaka, marker), count in pairs.most_common():
        table.setdefault(karaka, {})[marker] = count
    return {
        **sizes,
        "longest_sentence": longest,
        **{name: dict(counter.most_common()) for name, counter in counts.items()},
        "karaka_by_vibhakti": dict(sorted(table.items())),
        "karta_heuristics": kartas.table() if table else {},
    }
