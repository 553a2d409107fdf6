"""This package turns trees over chunks into trees over words, after Kosaraju et al. (2012)."""

from hdcore.corpus import Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.errors import UsageError, option, require_choice
from hdcore.formats.inputs import Input
from hdcore.formats.source import PathLike
from hdcore.paninian.expansion.by_rules import expand_by_rules
from hdcore.paninian.expansion.paper_labels import in_paper_labels
from hdcore.paninian.expansion.rules import read_rules
from hdcore.paninian.prepare import prepared
from hdcore.paninian.suitability import warn_of_universal_trees
from hdcore.parsing.neural.confidence import without_stale_confidences

METHODS = ("rules", "statistical", "hybrid")
LABELS = ("treebank", "paper")


class Expander:
    """A callable that does `expand` to batch after batch, with its files read once."""

    def __init__(self, method: str | None, rules: PathLike | None, model: PathLike | None, labels: str) -> None:
        if method is None:
            with_model = "statistical" if rules is None else "hybrid"
            method = "rules" if model is None else with_model
        require_choice("method", method, METHODS)
        require_choice("labels", labels, LABELS)
        if (method == "rules" and model) or (method == "statistical" and rules):
            unused = "model" if method == "rules" else "rule file"
            remedy = f"Leave it out, or pass {option('method', 'hybrid')}."
            raise UsageError(f"the method '{method}' uses no {unused}.", remedy=remedy)
        self._rules = None if method == "statistical" else read_rules(rules)
        self._model = None
        self._labels = labels
        if method != "rules":
            from hdcore.paninian.expansion.statistical import open_expander

            self._model = open_expander(model)

    def __call__(self, text: Input) -> Corpus:
        words = prepared(text, "tags", "chunks", arcs=True)
        if not len(words):
            return words
        warn_of_universal_trees(words)
        return without_stale_confidences(self._expanded(words), words)

    def _expanded(self, words: Corpus) -> Corpus:
        chunks = Chunks(words)
        chunks = chunks.with_words(words := chunks.marked)
        if self._rules:
            words = expand_by_rules(chunks, self._rules)
        if self._model:
            from hdcore.paninian.expansion.statistical import corrected, expand_by_model

            by_model = expand_by_model(chunks, self._model)
            words = corrected(chunks, by_model, words, self._rules.trusted) if self._rules else by_model
        return in_paper_labels(words, chunks) if self._labels == "paper" else words


def expand(
    text: Input,
    method: str | None = None,
    *,
    rules: PathLike | None = None,
    model: PathLike | None = None,
    labels: str = "treebank",
) -> Corpus:
    """Add the arcs inside chunks, and give each chunk's head its vibhakti. The arcs between chunks stay.

    Args:
        text: Running text, sentences, or a `Path`. What they lack comes from the bundled model.
        method: "rules", "statistical" or "hybrid". The default is "rules", or what `rules` and `model` imply.
        rules: A file of rules to use in place of the bundled ones.
        model: A model file to use in place of the bundled one.
        labels: "treebank" for the treebank's conventions, or "paper" for those of Kosaraju et al. (2012).

    Returns:
        A Corpus with trees over words.

    Example:
        >>> words = hdcore.expand("राम ने खाना खाया।")[0]
        >>> words[1].deprel, words[1].parent.form
        ('lwg__psp', 'राम')
    """
    return Expander(method, rules, model, labels)(text)
