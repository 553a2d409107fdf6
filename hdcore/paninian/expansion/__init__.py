"""From trees over chunks to trees over words, after Kosaraju et al. (2012)."""

from hdcore.corpus import Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.errors import UsageError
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
    """`expand`, with its files read once."""

    def __init__(
        self,
        method: str | None = None,
        rules: PathLike | None = None,
        model: PathLike | None = None,
        labels: str = "treebank",
    ) -> None:
        if method is None:
            method = "rules" if model is None else "statistical" if rules is None else "hybrid"
        for name, value, choices in (("method", method, METHODS), ("labels", labels, LABELS)):
            if value not in choices:
                raise UsageError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
        if (method == "rules" and model) or (method == "statistical" and rules):
            unused = "model" if method == "rules" else "rule file"
            raise UsageError(f"the method '{method}' uses no {unused}. Leave it out, or choose hybrid.")
        self._rules, self._model, self._labels = None if method == "statistical" else read_rules(rules), None, labels
        if method != "rules":
            from hdcore.paninian.expansion.statistical import open_expander

            self._model = open_expander(model)

    def __call__(self, text: Corpus | str) -> Corpus:
        words = prepared(text, "tags", "chunks", arcs=True)
        if not len(words):
            return words
        warn_of_universal_trees(words)
        return without_stale_confidences(self._expanded(words), words)

    def _expanded(self, words: Corpus) -> Corpus:
        view = Chunks(words)
        view = view.with_words(words := view.marked)
        if self._rules:
            words = expand_by_rules(view, self._rules)
        if self._model:
            from hdcore.paninian.expansion.statistical import corrected, expand_by_model

            by_model = expand_by_model(view, self._model)
            words = corrected(view, by_model, words, self._rules.trusted) if self._rules else by_model
        return in_paper_labels(words, view) if self._labels == "paper" else words


def expand(
    text: Corpus | str,
    method: str | None = None,
    *,
    rules: PathLike | None = None,
    model: PathLike | None = None,
    labels: str = "treebank",
) -> Corpus:
    """Adds the arcs inside chunks, and gives each chunk's head its vibhakti. The arcs between chunks stay.

    `method` is "rules" (the default), "statistical" or "hybrid". `rules` and `model` are files to use in place of the
    bundled ones, and imply the method. `labels` is "treebank" or "paper".
    """
    return Expander(method, rules, model, labels)(text)
