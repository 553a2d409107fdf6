"""This package restores the treebank's empty categories, its NULL nodes, with a classifier or by rules."""

import pkgutil

__path__ = pkgutil.extend_path(__path__, __name__)  # see hdcore/__init__.py

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.null_rows import bare_words
from hdcore.corpus.trees import null_tokens
from hdcore.errors import OnError, UsageError, option, phrase, stop
from hdcore.formats.inputs import Input, corpus_of
from hdcore.formats.source import PathLike
from hdcore.paninian.nulls.classifier import read_classifier
from hdcore.paninian.nulls.features import ChunkFeatures
from hdcore.paninian.nulls.grafting import with_nulls_at
from hdcore.paninian.nulls.models import restoring
from hdcore.paninian.nulls.rules import Procedures, read_cues
from hdcore.paninian.nulls.sites import Site
from hdcore.paninian.prepare import prepared, without_broken_trees
from hdcore.paninian.suitability import universal_rows, warn_of_chunk_heads
from hdcore.rules.attributes import AttributeTable

__all__ = ["Restorer", "restore_nulls", "restoring"]

METHODS = ("statistical", "rules")


class Restorer:
    """A callable that does `restore_nulls` to batch after batch, with its files read once."""

    def __init__(
        self,
        method: str,
        classifier: PathLike | None,
        cues: PathLike | None,
        explain: bool,
        anew: bool,
        on_error: OnError = stop,
    ) -> None:
        if method not in METHODS:
            raise UsageError(f"the method must be {' or '.join(METHODS)}, not {method!r}.")
        if method != "rules" and (cues is not None or explain):
            raise UsageError(
                "only the rules have cue lists and can explain themselves.", remedy=f"Pass {option('method', 'rules')}."
            )
        if method == "rules" and classifier is not None:
            remedy = f"Leave out {option('classifier')}, or pass {option('method', 'statistical')}."
            raise UsageError("the rules use no classifier.", remedy=remedy)
        self._cues = read_cues(cues) if method == "rules" else {}
        self._classifier = read_classifier(classifier) if method == "statistical" else None
        self._explain = explain
        self._anew = anew
        self._on_error = on_error

    def __call__(self, text: Input) -> Corpus:
        corpus = corpus_of(text)
        if not len(corpus):
            return corpus
        warn_of_chunk_heads(corpus, "NULL nodes")
        if self._anew:
            corpus = bare_words(corpus, null_tokens(corpus))
        if len(foreign := universal_rows(corpus)):
            cause = "this is a Universal Dependencies tree, and NULL nodes need a Paninian one."
            remedy = f"Parse it with {phrase('`hdcore parse --nulls`', 'hdcore.load(nulls=True)')}."
            raise corpus.error_at(foreign[0], cause, remedy=remedy)
        corpus = without_broken_trees(corpus, self._on_error)
        wanted = np.flatnonzero(~corpus.any_in_sentence(null_tokens(corpus)))
        corpus = prepared(corpus, "tags", "chunks", "tree")
        if not len(wanted):
            return corpus
        return with_nulls_at(*self._sites(corpus.select(wanted)), corpus, wanted)

    def _sites(self, parsed: Corpus) -> tuple[Chunks, list[Site]]:
        if self._classifier:
            features = ChunkFeatures(parsed)
            return features.chunks, self._classifier.sites(features)
        chunks = Chunks(parsed)
        sites = Procedures(AttributeTable.of_chunks(chunks), self._cues).sites()
        return chunks, [site if self._explain else Site(site.kind, site.chunk) for site in sites]


def restore_nulls(
    text: Input,
    method: str = "statistical",
    *,
    classifier: PathLike | None = None,
    cues: PathLike | None = None,
    explain: bool = False,
    anew: bool = False,
) -> Corpus:
    """Return the sentences with their trees and NULL nodes. A sentence that has NULL nodes stays as it is.

    Args:
        text: Running text, sentences, or a `Path`. Tags, chunks and trees that they lack come from the bundled model.
        method: "statistical" for a classifier, or "rules" for those of Gsk, Husain and Mannem (2011).
        classifier: A file to use in place of the bundled classifier.
        cues: A file of cue lists, for the rules.
        explain: Whether the rules name themselves, in each NULL's `NullRule` attribute.
        anew: Whether to discard all trees and NULL nodes first.

    Returns:
        A Corpus in which each NULL node is a token with the form `NULL`.

    Example:
        >>> whole = hdcore.restore_nulls("गौरतलब है कि मीरा कल आई थी।")[0]
        >>> [token.form for token in whole][:4]
        ['NULL', 'गौरतलब', 'है', 'कि']
        >>> whole.text
        'गौरतलब है कि मीरा कल आई थी।'
    """
    return Restorer(method, classifier, cues, explain, anew)(text)
