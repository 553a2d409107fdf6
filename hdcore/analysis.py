"""This module has `Evaluation`, which offers all that `hdcore eval` does. It stands above `render` for the report."""

from hdcore.evaluation import breakdown
from hdcore.evaluation.comparison import Comparison
from hdcore.evaluation.null_scores import null_table
from hdcore.evaluation.scores import summary
from hdcore.evaluation.significance import paired_bootstrap
from hdcore.formats.inputs import Input, corpus_of


class Evaluation:
    """A parser's output compared with a treebank: its scores, an error analysis and a significance test.

    For the scores alone, `hdcore.evaluate` is shorter.

    Args:
        gold: The treebank: a path, a Corpus, a Sentence, or an iterable of batches or sentences.
        system: The parser's output for the same text, in any of those forms.
        punctuation: As for `evaluate`.
        labels: As for `evaluate`.
        nulls: As for `evaluate`.

    Example:
        >>> evaluation = hdcore.Evaluation("tiny.conllx", "tiny.conllx")
        >>> evaluation.scores()["las"]
        100.0
        >>> evaluation.breakdown()["by_label"]["k1"]["recall"]
        100.0
        >>> evaluation.significance("tiny.conllx")["las"]
        {'difference': 0.0, 'low': 0.0, 'high': 0.0, 'p': 1.0}
    """

    def __init__(
        self, gold: Input, system: Input, *, punctuation: bool = True, labels: str = "full", nulls: bool = True
    ) -> None:
        self._gold = corpus_of(gold, "path")
        self._options = punctuation, labels, nulls
        self._comparison = self._compare(system)

    def scores(self) -> dict[str, float]:
        """Return the scores, as `evaluate` does."""
        return summary(self._comparison)

    def breakdown(self) -> dict[str, dict[str, dict[str, float]]]:
        """Return the error analysis, as tables indexed `[table][row][column]`.

        Returns:
            "by_label", "by_length" and "by_kind" have a row for each label, arc length, and kind of arc (root,
            projective, non-projective). A row has the counts "gold" and "system", and "precision", "recall" and "f1",
            each also with the prefix "unlabelled_". "confusion" has the count for each gold label and system label.
            "by_null_type" is there if NULL nodes are scored.
        """
        tables = breakdown.tables(self._comparison)
        tables["confusion"] = {label: {**counts} for label, counts in breakdown.confusion(self._comparison).items()}
        if by_null_type := null_table(self._comparison):
            tables["by_null_type"] = by_null_type
        return tables

    def significance(self, other: Input) -> dict[str, dict[str, float]]:
        """Test the difference from another system by the paired bootstrap, with 10,000 samples and a fixed seed.

        Args:
            other: The other system's output for the same text.

        Returns:
            For "uas" and "las": this system's lead in points ("difference"), the ends of its 95% interval ("low",
            "high"), and the two-sided p-value ("p").
        """
        return paired_bootstrap(self._comparison, self._compare(other))

    def to_html(self, significance: dict[str, dict[str, float]] | None = None) -> str:
        """Return a self-contained HTML report, with plots and the worst sentences.

        Args:
            significance: A result of the method of that name, to show too.
        """
        from hdcore.render.report import report

        return report(self._comparison, significance or {})

    def __repr__(self) -> str:
        scores = self.scores()
        return f"<Evaluation of {scores['sentences']} sentences: UAS {scores['uas']:.2f}, LAS {scores['las']:.2f}>"

    def _compare(self, system: Input) -> Comparison:
        return Comparison(self._gold, corpus_of(system, "path"), *self._options)
