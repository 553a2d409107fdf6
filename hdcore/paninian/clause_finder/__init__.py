"""This package finds the boundaries and heads of clauses, from a tree or with a first-stage parser."""

from hdcore.corpus import Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.trees import acyclic, without_arcs
from hdcore.errors import ModelError, option
from hdcore.formats.inputs import Input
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
        remedy = f"Train one with {option('parser', 'intra-clausal')}, or parse first and give the trees."
        raise ModelError("this model has no first stage.", file.source, remedy=remedy)
    return open_model(file.part("first") if file.description["parser"] == "clausal" else file)


class ClauseFinder:
    """A callable that does `clauses` to batch after batch, with its model read once."""

    def __init__(self, model: PathLike | None = None) -> None:
        self._model = None if model is None else _first_stage(model)

    def __call__(self, text: Input) -> Corpus:
        corpus = prepared(text, "tags", "chunks") if self._model else prepared(text, "tags", "chunks", "tree")
        if not len(corpus):
            return corpus
        if self._model:
            chunks = Chunks(without_arcs(corpus))
            collapsed = self._model.annotate(chunks.corpus, True)
            tops = clause_heads(collapsed, collapsed.heads == 0)
        else:
            warn_of_universal_trees(corpus)
            chunks = Chunks(acyclic(corpus))
            tops = clause_heads(chunks.collapsed())
        return with_clause_marks(corpus, chunks.head_rows[tops[chunks.chunk_of]])


def clauses(text: Input, *, model: PathLike | None = None) -> Corpus:
    """Mark each word's clause, and each clause's head.

    Args:
        text: Running text, sentences, or a `Path`. What they lack comes from the bundled model.
        model: An intra-clausal or clausal model, whose first stage finds the clauses. Without one they are read off
            the trees.

    Returns:
        The same sentences. Each word of a clause has its number as `Clause` in `misc`, and its verb has `ClauseHead`.

    Example:
        >>> sentence = hdcore.clauses("मीरा ने कहा कि वह कल आएगी।")[0]
        >>> [(token.form, token.misc["Clause"]) for token in sentence if "ClauseHead" in token.misc]
        [('कहा', '1'), ('आएगी', '2')]
    """
    return ClauseFinder(model)(text)
