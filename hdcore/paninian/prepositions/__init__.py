"""The Hindi or Telugu postposition for each English preposition."""

from functools import lru_cache
from pathlib import Path

from hdcore.corpus import Corpus
from hdcore.formats.source import PathLike
from hdcore.paninian.prepositions.selection import Selector, english_trees
from hdcore.paninian.prepositions.wordnet import find_wordnet

__all__ = ["prepositions"]


@lru_cache(4)
def _bundled(language: str | None, wordnet: Path) -> Selector:
    return Selector(language, None, wordnet)


def prepositions(
    corpus: Corpus,
    language: str | None = None,
    *,
    rules: PathLike | None = None,
    wordnet: PathLike | None = None,
    explain: bool = False,
) -> Corpus:
    """Parsed English, with `Postposition` in each preposition's MISC. `ZZ` means that none is needed.

    `language` is "hindi" (the default) or "telugu". `rules` is a file to use instead, or, if `language` is given too,
    first. `wordnet` is a folder of WordNet's database files. `explain` adds the rule and the two words that it tested.
    """
    if not isinstance(corpus, Corpus):
        raise TypeError(
            f"expected a Corpus of English trees, not {type(corpus).__name__}. For CoNLL-U in a string, use "
            "hdcore.loads(text, 'conllu'); for a file, hdcore.Corpus.concatenate(hdcore.read(path))."
        )
    selector = Selector(language, rules, wordnet) if rules else _bundled(language, find_wordnet(wordnet))
    return selector.annotate(english_trees(corpus), explain)
