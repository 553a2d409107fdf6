"""This module makes the classifier's examples: parses of a treebank's words, marked where its NULL nodes were."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Mask
from hdcore.corpus.trees import null_tokens, parent_rows
from hdcore.evaluation.null_matching import null_type
from hdcore.paninian.nulls.features import ChunkFeatures
from hdcore.paninian.nulls.rules import Procedures, read_cues

_KINDS = {"VG": "verb", "CCP": "conjunction", "NP": "noun"}


def anchors(treebank: Corpus) -> dict[str, Mask]:
    """Return, for each kind, the words that a NULL follows, marks aside; for a noun, its dependents.

    The masks have no rows for the NULL nodes themselves.
    """
    nulls, rows = null_tokens(treebank), np.arange(treebank.token_count)
    is_word = ~nulls & ~treebank.column("xpos").is_among(["SYM"])
    previous = np.maximum.accumulate(np.where(is_word, rows, 0))
    previous = np.where(treebank.sentence_of[previous] == treebank.sentence_of, previous, -1)
    parents = parent_rows(treebank)
    negated = np.roll(treebank.column("xpos").is_among(["NEG"]) & (parents == rows - 1), -1)
    previous = np.where(negated, rows + 1, previous)  # the treebank has both NULL नहीं and नहीं NULL
    children = np.flatnonzero(is_word & (treebank.heads > 0))
    clauses = children[treebank.column("xpos").is_among(["CC"])[children]]
    sister = np.full(len(rows), -1)
    sister[parents[clauses]] = clauses  # where a NULL has no dependent, its कि clause was hung from the verb
    dependent = np.where(sister[parents] > rows, sister[parents], previous)
    dependent[parents[children]] = children
    types = treebank.column("Chunk").map(null_type)
    found = {}
    for tag, kind in _KINDS.items():
        chosen = (dependent if kind == "noun" else previous)[nulls & types.is_among([tag])]
        found[kind] = np.isin(rows, chosen)[~nulls]
    return found


def examples(features: ChunkFeatures, wanted: Mapping[str, Mask]) -> dict[str, tuple[dict[str, Column], Mask]]:
    """Return, for each kind, its candidates' features and which are right. `wanted` has the `anchors`."""
    found = {}
    for kind, candidates in features.candidates().items():
        rows = np.flatnonzero(candidates)
        values = {name: feature.compact() for name, feature in features.of(rows).items()}
        found[kind] = values, np.isin(rows, features.chunks.chunk_of[wanted[kind]])
    return found


def verdicts(features: ChunkFeatures, wanted: Mapping[str, Mask]) -> Counter[tuple[str, bool]]:
    """Count how often each of the rules' procedures is right, and wrong. `wanted` has the `anchors`."""
    right = {kind: features.chunks.any_word(mask) for kind, mask in wanted.items()}
    sites = Procedures(features.table, read_cues()).sites()
    return Counter((site.rule, bool(right[site.kind][site.chunk])) for site in sites)
