"""Clause boundaries and heads, from a tree or from a first-stage parser."""

from hdcore.corpus import Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.trees import acyclic, without_arcs
from hdcore.errors import ModelError
from hdcore.formats.source import PathLike
from hdcore.models.base import Model, open_model
from hdcore.models.file import read_model_file
from hdcore.paninian.clause_finder.marks import with_clause_marks
from hdcore.paninian.clauses import clause_heads
from hdcore.paninian.prepare import prepared
from hdcore.paninian.suitability import warn_of_universal_trees


def _first_stage(path: PathLike) -> Model:
    file = read_model_file(path)
    if file.description.get("parser") not in ("intra-clausal", "clausal"):
        cause = (
            "this model has no first stage. Train one with --parser intra-clausal, or parse first and give the trees."
        )
        raise ModelError(cause, file.source)
    return open_model(file.part("first") if file.description["parser"] == "clausal" else file)


class ClauseFinder:
    """`clauses`, with its model read once."""

    def __init__(self, model: PathLike | None = None) -> None:
        self._model = None if model is None else _first_stage(model)

    def __call__(self, text: Corpus | str) -> Corpus:
        corpus = prepared(text, "tags", "chunks") if self._model else prepared(text, "tags", "chunks", "tree")
        if not len(corpus):
            return corpus
        if self._model:
            view = Chunks(without_arcs(corpus))
            chunks = self._model.annotate(view.corpus, True)
            tops = clause_heads(chunks, chunks.heads == 0)
        else:
            warn_of_universal_trees(corpus)
            view = Chunks(acyclic(corpus))
            tops = clause_heads(view.collapsed())
        return with_clause_marks(corpus, view.head_rows[tops[view.chunk_of]])


def clauses(text: Corpus | str, *, model: PathLike | None = None) -> Corpus:
    """The same sentences, with `Clause` (a number) in the `misc` of each word of a clause, and `ClauseHead` on a verb.

    They are read off the trees, or found by the first stage in `model`, which ignores any trees.
    """
    return ClauseFinder(model)(text)
