"""This module divides a treebank's arcs between the two stages, for training."""

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Mask
from hdcore.corpus.trees import null_tokens, parent_rows, without_nulls
from hdcore.paninian.clauses import inter_clausal

OPEN_LABEL = "dep"  # of a chunk that the first stage leaves on the root


def cut(trees: Corpus, is_open: Mask) -> Corpus:
    """Return the partial parses in which the chunks of `is_open` hang from the root."""
    labels = trees.column("deprel").where(~is_open, Column.constant(OPEN_LABEL, len(is_open)))
    return trees.with_columns(np.where(is_open, 0, trees.heads).astype(np.int32), deprel=labels)


def examples(trees: Corpus) -> tuple[Corpus, Corpus]:
    """Return whole trees to learn from, and their partial parses.

    Real text has no NULL nodes, so a sentence with one also comes without it. Its orphans wait for the second stage.
    """
    nulls, is_open = null_tokens(trees), inter_clausal(trees)
    chosen = trees.any_in_sentence(nulls)
    plain, kept = without_nulls(trees.select(chosen)), chosen[trees.sentence_of] & ~nulls
    whole = Corpus.concatenate([trees, plain])
    return whole, cut(whole, np.append(is_open, (is_open | nulls[parent_rows(trees)])[kept]))
