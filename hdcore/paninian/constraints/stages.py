"""This module divides a treebank's arcs between the two stages, for training."""

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.trees import JOINING_LABEL, cut_arcs, null_tokens, parent_rows, without_nulls
from hdcore.paninian.clauses import inter_clausal


def examples(trees: Corpus) -> tuple[Corpus, Corpus]:
    """Return whole trees to learn from, and their partial parses.

    Real text has no NULL nodes, so a sentence with one also comes without it. Its orphans wait for the second stage.
    """
    nulls = null_tokens(trees)
    is_open = inter_clausal(trees)
    chosen = trees.any_in_sentence(nulls)
    plain = without_nulls(trees.select(chosen))
    kept = chosen[trees.sentence_of] & ~nulls
    whole = Corpus.concatenate([trees, plain])
    return whole, cut_arcs(whole, np.append(is_open, (is_open | nulls[parent_rows(trees)])[kept]), JOINING_LABEL)
