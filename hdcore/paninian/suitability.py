"""This module detects input that the Paninian systems are not made for."""

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.column import Offsets
from hdcore.errors import phrase, warn

_UNIVERSAL_LABELS = ("nsubj", "obj", "obl", "punct", "advcl", "mark")  # not `root`, which Paninian trees use too
_MIN_TOKENS = 100  # to judge by: a few whole sentences may have only one-word chunks


def universal_rows(corpus: Corpus) -> Offsets:
    """Return the tokens whose labels show that their trees follow Universal Dependencies."""
    return np.flatnonzero(corpus.column("deprel").is_among(_UNIVERSAL_LABELS))


def warn_of_universal_trees(corpus: Corpus) -> None:
    """Warn if the trees follow Universal Dependencies."""
    if len(universal_rows(corpus)):
        warn(
            "the input has Universal Dependencies trees, but this step is made for Paninian ones, so its result will "
            "be poor.",
            remedy=f"Parse it first, with {phrase('`hdcore parse`', 'hdcore.load()')}.",
        )


def warn_of_chunk_heads(corpus: Corpus, results: str) -> None:
    """Warn that the `results` will be poor if the sentences have only their chunks' heads."""
    from hdcore.training.linear import holds_chunk_heads  # slow to import, and `expand` does not need it

    if corpus.token_count >= _MIN_TOKENS and holds_chunk_heads(corpus):
        warn(
            f"the input has only chunk heads, so its {results} will be poor.",
            remedy="Give sentences with all their words.",
        )
