"""Explicit discourse connectives and their arguments (Prasad, Husain, Sharma and Joshi 2008)."""

from collections.abc import Iterable, Iterator

from hdcore.corpus import Corpus
from hdcore.errors import stop
from hdcore.formats import loads
from hdcore.formats.source import PathLike
from hdcore.paninian.discourse.finder import find_relations, parsed_if_raw
from hdcore.paninian.discourse.lexicon import read_lexicon
from hdcore.paninian.discourse.relations import Relation


def _batches(text: object) -> Iterator[Corpus]:
    whole = loads(text) if isinstance(text, str) else text
    for batch in whole if isinstance(whole, Iterable) and not isinstance(whole, Corpus | bytes) else [whole]:
        if not isinstance(batch, Corpus):
            raise TypeError(
                f"expected a str, a Corpus or batches of them, but found {type(batch).__name__}. "
                "For a file, pass hdcore.read(path); for many texts, nlp.pipe(texts)."
            )
        yield batch


def discourse(text: str | Corpus | Iterable[Corpus], lexicon: PathLike | None = None) -> list[Relation]:
    """The relations in running text, a Corpus, or batches such as `hdcore.read` gives, in the order of the text.

    What has no trees is parsed with the bundled model. `lexicon` is a file to use in place of the bundled one.
    """
    parts = read_lexicon(lexicon)
    return list(find_relations(parsed_if_raw(_batches(text)), parts, stop))
