"""This package chooses the Hindi or Telugu postposition for each English preposition."""

from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from hdcore.corpus import Corpus
from hdcore.formats.inputs import Input
from hdcore.formats.source import PathLike
from hdcore.paninian.prepositions.english import trees_of_input
from hdcore.paninian.prepositions.selection import Selector
from hdcore.paninian.prepositions.wordnet import find_wordnet

if TYPE_CHECKING:
    from spacy.tokens import Doc, Span

__all__ = ["prepositions"]


@lru_cache(4)
def _bundled(language: str | None, wordnet: Path | None) -> Selector:
    return Selector(language, None, wordnet)


def prepositions(
    corpus: "Input | Doc | Span | Iterable[Doc | Span]",
    language: str | None = None,
    *,
    rules: PathLike | None = None,
    wordnet: PathLike | None = None,
    explain: bool = False,
) -> Corpus:
    """Choose a Hindi or Telugu postposition for each English preposition.

    Args:
        corpus: English, as a string, sentences, a file's `Path`, or spaCy's Docs or Spans. Sentences with no tree are
            parsed by the bundled English model.
        language: "hindi" (the default) or "telugu".
        rules: A rule file to use instead of the bundled one; or before it, if `language` is given too.
        wordnet: The folder of WordNet's database files. By default WNSEARCHDIR, or a usual place. If there is none,
            only the rules' word lists are used, with a warning.
        explain: Also give the rule that chose, and the two words that it tested.

    Returns:
        The sentences, with `Postposition` in each preposition's MISC. `ZZ` means that none is needed.

    Example:
        >>> hdcore.prepositions("We live in Delhi.")[0][2].misc["Postposition"]
        'में'
    """
    selector = Selector(language, rules, wordnet) if rules else _bundled(language, find_wordnet(wordnet))
    return selector.annotate(trees_of_input(corpus), explain)
