"""This package chooses the Hindi or Telugu postposition for each English preposition."""

from functools import lru_cache
from pathlib import Path

from hdcore.corpus import Corpus
from hdcore.formats.inputs import Input, corpus_of
from hdcore.formats.source import PathLike
from hdcore.paninian.prepositions.selection import Selector, english_trees
from hdcore.paninian.prepositions.wordnet import find_wordnet

__all__ = ["prepositions"]


@lru_cache(4)
def _bundled(language: str | None, wordnet: Path) -> Selector:
    return Selector(language, None, wordnet)


def prepositions(
    corpus: Input,
    language: str | None = None,
    *,
    rules: PathLike | None = None,
    wordnet: PathLike | None = None,
    explain: bool = False,
) -> Corpus:
    r"""Choose a Hindi or Telugu postposition for each English preposition. Needs WordNet's database files.

    Args:
        corpus: English trees from any parser, or the `Path` of a file of them.
        language: "hindi" (the default) or "telugu".
        rules: A rule file to use instead of the bundled one; or before it, if `language` is given too.
        wordnet: The folder of WordNet's database files. By default WNSEARCHDIR, or a usual place.
        explain: Also give the rule that chose, and the two words that it tested.

    Returns:
        The sentences, with `Postposition` in each preposition's MISC. `ZZ` means that none is needed.

    Example:
        >>> rows = ["1 live live VERB _ _ 0 root", "2 in in ADP _ _ 3 case", "3 Delhi Delhi PROPN _ _ 1 obl"]
        >>> english = hdcore.loads("".join(f"{row} _ _\n" for row in rows), "conllu")
        >>> hdcore.prepositions(english)[0][1].misc["Postposition"]
        'में'
    """
    selector = Selector(language, rules, wordnet) if rules else _bundled(language, find_wordnet(wordnet))
    return selector.annotate(english_trees(corpus_of(corpus)), explain)
