"""This module holds `search`, and the Matches that it returns, which can count, show and write themselves."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from hdcore.corpus import Corpus, Token
from hdcore.formats.inputs import Input, batches_of
from hdcore.formats.source import PathLike
from hdcore.render.concordance import concordance, matching_sentences, write_matches
from hdcore.treebank.search import Grouping, Hits, find, read_condition


class Matches(list[Token]):
    """The words that a search found, in the order of the text: a list of `Token`. `str` gives their concordance."""

    def __init__(self, results: Iterable[Hits] = (), condition: str = "") -> None:
        self._results = list(results)
        self._condition = condition
        super().__init__(
            Token(hits.table.corpus, row) for hits in self._results for row in np.flatnonzero(hits.mask).tolist()
        )

    @property
    def sentences(self) -> Corpus:
        """The sentences that have a match, each once."""
        return Corpus.concatenate(map(matching_sentences, self._results))

    def count_by(self, *attributes: str) -> Counter[Any]:
        """Count the matches by their attributes, or by those of their relatives.

        Args:
            *attributes: Names such as "marker" or "parent.predicate".

        Returns:
            The counts by value, or by tuple of values if there are several attributes. A missing value is "".

        Example:
            >>> hdcore.search(hdcore.read("tiny.conllx"), "label=k1").count_by("marker")
            Counter({'0': 3, 'ने': 2})
        """
        counts = Grouping(attributes).count(self._results)
        return Counter({values if len(values) > 1 else values[0]: count for values, count in counts})

    def write(self, path: PathLike, format: str | None = None) -> None:
        """Write the matches to a file, as `hdcore search -o` does.

        Args:
            path: The file.
            format: "concordance"; "csv", "tsv" or "xlsx" for a row a match; "html" for their trees; or a treebank
                format for their sentences. By default it follows the name's ending.

        Example:
            >>> hdcore.search(hdcore.read("tiny.conllx"), "label=k2").write("objects.csv")
        """
        write_matches(self._results, self._condition, path, format)

    def __str__(self) -> str:
        return "".join(concordance(self._results)).rstrip("\n")


def search(
    corpus: Input,
    condition: str,
    *,
    lists: PathLike | None = None,
    model: PathLike | None = None,
    threads: int | None = None,
) -> Matches:
    """Find the words that meet a condition.

    Args:
        corpus: Sentences, a stream of them, the `Path` of a file or folder, or running text. Input that has no trees is
            parsed first.
        condition: A test of a word and its relatives, in the language of the rule files.
        lists: A file of the word lists that the condition names, as in `lemma=@food`.
        model: The model that parses raw text, in place of the bundled one.
        threads: How many batches to parse and search at once. By default one for each core, up to 8.

    Returns:
        A list of the matching tokens, which also has `count_by(*attributes)`, `sentences` and `write(path)`, and prints
        as a concordance. Of a stream, only the sentences with a match are kept in memory.

    Raises:
        UsageError: The condition is faulty. The message points at the place.

    Example:
        >>> matches = hdcore.search(hdcore.read("tiny.conllx"), "label=k4 & marker=को")
        >>> [(token.form, token.parent.lemma) for token in matches]
        [('मीरा', 'भेज')]
    """
    test = read_condition(condition, lists)
    results = (hits for hits in find(batches_of(corpus), test, model, threads) if hits.mask.any())
    return Matches(results if isinstance(corpus, Corpus) else map(Hits.narrowed, results), condition)
