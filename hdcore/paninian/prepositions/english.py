"""This module gets trees for English input: those that came with it, or else the bundled English model's."""

import re
import sys
from collections.abc import Iterable
from functools import cache
from itertools import chain, islice
from typing import Any

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.trees import sound_trees
from hdcore.errors import OnError, stop, warn
from hdcore.formats.inputs import corpus_of
from hdcore.paninian.prepositions.tokens import treebank_tokens
from hdcore.parsing.pipeline import Pipeline
from hdcore.parsing.tagging import model_at
from hdcore.resources import FOLDER

ENGLISH_MODEL = FOLDER / "english.safetensors"

_LATIN = re.compile("[A-Za-z]")


@cache
def english_parser() -> Pipeline:
    """Return the bundled English model, which is read only once."""
    return Pipeline(model_at(ENGLISH_MODEL))


def english_trees(corpus: Corpus, on_error: OnError = stop, keep_tokens: bool = False) -> Corpus:
    """Parse the sentences that have no arcs, and return all that then have a sound tree.

    Plain text is first cut into the model's kind of tokens, unless `keep_tokens`. Tags that came with it are kept.
    """
    has_arcs = corpus.any_in_sentence(corpus.heads >= 0)
    forms = corpus.column("form")
    if has_arcs.all():  # or else the parser gives this warning
        if forms.evaluate(_LATIN.match).sum() < forms.evaluate(lambda form: form[:1].isalpha()).sum() / 2:
            warn("the input does not look like English, which is the language whose prepositions are translated.")
        return sound_trees(corpus, on_error)
    words = corpus.select(~has_arcs)
    is_plain_text = set(corpus.columns) <= {"form", "misc"} and (words.number("start") >= 0).all()
    parsed = english_parser()(treebank_tokens(words) if is_plain_text and not keep_tokens else words, keep_tags=True)
    if has_arcs.any():
        order = np.argsort(has_arcs, kind="stable")
        parsed = Corpus.concatenate([parsed, corpus.select(has_arcs)]).select(np.argsort(order))
    return sound_trees(parsed, on_error)


def trees_of_input(source: Any) -> Corpus:
    """Return the trees of any `Input`, or of spaCy's Docs or Spans, whose tokens are kept."""
    if spacy := sys.modules.get("spacy.tokens"):  # if it was never imported, there can be no Doc
        kinds = (spacy.Doc, spacy.Span)
        source = [source] if isinstance(source, kinds) else source
        if isinstance(source, Iterable) and not isinstance(source, str | bytes | Corpus):
            rest = iter(source)
            first = list(islice(rest, 1))
            source = source if rest is not source else chain(first, rest)
            if first and isinstance(first[0], kinds):
                from hdcore.parsing.spacy_docs import corpus_of_docs

                docs = list(source)
                if other := next((type(doc).__name__ for doc in docs if not isinstance(doc, kinds)), None):
                    raise TypeError(f"expected only spaCy's Docs or Spans, but there is a {other} among them.")
                return english_trees(corpus_of_docs(docs), keep_tokens=True)
    return english_trees(corpus_of(source))
