"""This package converts Paninian trees to Universal Dependencies, version 2."""

from collections.abc import Callable

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.scheme import SCHEMES, relation
from hdcore.corpus.trees import IN_CHUNK
from hdcore.errors import OnError, UsageError, error_handler, option
from hdcore.formats.inputs import Input, corpus_of
from hdcore.models.base import Model
from hdcore.paninian.prepare import lacking, prepared, without_broken_trees
from hdcore.treebank.ud.conversion import KARAKA, converted
from hdcore.treebank.ud.mapping import bundled_mapping

__all__ = ["KARAKA", "SCHEMES", "converter_for", "to_ud", "ud_labels"]

_SHARED_LABELS = ("root", "nmod", "dep")  # both schemes have these


def _is_paninian(label: str) -> bool:
    return label not in _SHARED_LABELS and relation(label) is not None


def _converted_parse(parsed: Corpus) -> Corpus:
    return converted(prepared(parsed, "tags"))


def converter_for(model: Model) -> Callable[[Corpus], Corpus] | None:
    """Return the function that turns the model's output into UD, or None if the model was trained on UD."""
    labels = model.file.description.get("labels", ())
    if any(map(_is_paninian, labels)):
        return _converted_parse
    if {"root", "nsubj"} <= set(labels):
        return None
    cause = "the model's labels are not Paninian, so its trees cannot be converted to Universal Dependencies."
    raise UsageError(cause, remedy=f"Leave out {option('scheme')}.")


def ud_labels() -> list[str]:
    """Return the relations that the conversion can give."""
    sections = bundled_mapping()
    return sorted({"root", *sections["relation"].values.strings, *sections["repeated"].values.strings} - {""})


def to_ud(text: Input, on_error: str | OnError = "stop") -> Corpus:
    """Convert Paninian trees to Universal Dependencies, with UPOS and FEATS to match.

    Each word keeps its Paninian label as `Karaka` in `misc`. NULL nodes are resolved as ellipsis, and dropped.

    Args:
        text: Sentences, a `Path`, or running text. Missing tags and trees come from the bundled model, and missing
            arcs inside chunks from the bundled rules. Sentences that are already UD stay as they are.
        on_error: "stop", "skip", or a function that is told of each broken tree, which is then left out.

    Returns:
        A Corpus with the same sentences.

    Example:
        >>> sentence = hdcore.to_ud("मीरा ने चिट्ठी लिखी।")[0]
        >>> [(token.deprel, token.misc["Karaka"]) for token in sentence][:2]
        [('nsubj', 'k1'), ('case', 'lwg__psp')]
    """
    corpus = without_broken_trees(corpus_of(text), error_handler(on_error))
    is_universal = ~lacking(corpus, "tree") & ~corpus.any_in_sentence(corpus.column("deprel").evaluate(_is_paninian))
    if is_universal.all():
        return corpus
    trees = prepared(corpus.select(~is_universal) if is_universal.any() else corpus, "tags", "tree")
    if trees.column("deprel").is_among([IN_CHUNK]).any():
        trees = _expanded(trees)
    if not is_universal.any():
        return converted(trees)
    places = np.argsort(np.argsort(is_universal, kind="stable"))
    return Corpus.concatenate([converted(trees), corpus.select(is_universal)]).select(places)


def _expanded(trees: Corpus) -> Corpus:
    """Sentences that have their own arcs inside chunks keep them."""
    from hdcore.paninian.expansion import expand

    bracketed = trees.any_in_sentence(trees.column("deprel").is_among([IN_CHUNK]))[trees.sentence_of]
    words = expand(trees)
    labels = words.column("deprel").where(bracketed, trees.column("deprel"))
    return words.with_columns(np.where(bracketed, words.heads, trees.heads), deprel=labels)
