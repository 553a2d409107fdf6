"""Restores the treebank's empty categories, its NULL nodes: with a classifier, or by rules."""

from dataclasses import replace

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.null_rows import bare_words, with_trees
from hdcore.corpus.trees import null_tokens, sound_trees
from hdcore.errors import UsageError
from hdcore.formats.source import PathLike
from hdcore.models.file import read_model_file
from hdcore.paninian.chunk_view import ChunkView
from hdcore.paninian.nulls.classifier import Classifier, bundled_classifier
from hdcore.paninian.nulls.features import ChunkFeatures
from hdcore.paninian.nulls.grafting import grafted
from hdcore.paninian.nulls.models import restoring
from hdcore.paninian.nulls.rules import Procedures, read_cues
from hdcore.paninian.nulls.sites import Site
from hdcore.paninian.prepare import as_corpus, prepared
from hdcore.paninian.suitability import universal_rows, warn_of_chunk_heads

__all__ = ["Restorer", "restore_nulls", "restoring"]

METHODS = ("statistical", "rules")


class Restorer:
    """`restore_nulls`, with its files read once."""

    def __init__(
        self, method: str, classifier: PathLike | None, cues: PathLike | None, explain: bool, anew: bool
    ) -> None:
        if method not in METHODS:
            raise UsageError(f"the method must be {' or '.join(METHODS)}, not {method!r}.")
        if method != "rules" and (cues is not None or explain):
            raise UsageError("only the rules have cue lists and can explain themselves. Choose the method 'rules'.")
        if method == "rules" and classifier is not None:
            raise UsageError("the rules use no classifier. Leave it out, or choose the method 'statistical'.")
        self._cues = read_cues(cues) if method == "rules" else None
        self._classifier = None if classifier is None else Classifier(read_model_file(classifier, "hdcore train-nulls"))
        self._explain, self._anew = explain, anew

    def __call__(self, text: Corpus | str) -> Corpus:
        corpus = as_corpus(text)
        if not len(corpus):
            return corpus
        warn_of_chunk_heads(corpus, "NULL nodes")
        if self._anew:
            corpus = bare_words(corpus, null_tokens(corpus))
        if len(foreign := universal_rows(corpus)):
            cause = "this is a Universal Dependencies tree, and NULL nodes need a Paninian one."
            raise corpus.error_at(foreign[0], f"{cause} Use `hdcore parse --nulls`.")
        wanted = np.flatnonzero(~corpus.any_in_sentence(null_tokens(corpus)))
        corpus = sound_trees(prepared(corpus, "tags", "chunks", "tree"))
        if not len(wanted):
            return corpus
        trees = grafted(*self._sites(corpus.select(wanted)))
        return with_trees(corpus, {int(wanted[sentence]): tree for sentence, tree in trees.items()})

    def _sites(self, parsed: Corpus) -> tuple[ChunkView, list[Site]]:
        if self._cues is None:
            cues = ChunkFeatures(parsed)
            return cues.view, (self._classifier or bundled_classifier()).sites(cues)
        from hdcore.paninian.constraints import partial_parse

        view = ChunkView(parsed)
        sites = Procedures(view, partial_parse(view.marked), self._cues).sites()
        return view, [site if self._explain else replace(site, rule="") for site in sites]


def restore_nulls(
    text: Corpus | str,
    method: str = "statistical",
    *,
    classifier: PathLike | None = None,
    cues: PathLike | None = None,
    explain: bool = False,
    anew: bool = False,
) -> Corpus:
    """The sentences with their trees and NULL nodes. Tags, chunks and trees that they lack come from the bundled model.

    `method` is `statistical`, which takes a `classifier` file, or `rules`. The rules take a file of `cues`, and with
    `explain` they name themselves in each NULL's `NullRule` attribute. A sentence that has NULL nodes stays as it is,
    unless `anew` first discards all trees and NULL nodes.
    """
    return Restorer(method, classifier, cues, explain, anew)(text)
