"""This package finds explicit discourse connectives and their arguments (Prasad, Husain, Sharma and Joshi 2008)."""

from hdcore.errors import stop
from hdcore.formats.inputs import Input, batches_of
from hdcore.formats.source import PathLike
from hdcore.paninian.discourse.finder import find_relations
from hdcore.paninian.discourse.lexicon import read_lexicon
from hdcore.paninian.discourse.relations import Relation
from hdcore.paninian.raw_input import ParseIfRaw


def discourse(text: Input, lexicon: PathLike | None = None) -> list[Relation]:
    """Find explicit discourse connectives and their two arguments.

    Args:
        text: Running text, sentences, or the `Path` of a file. What has no trees is parsed with the bundled model.
        lexicon: A file of connectives to use in place of the bundled one.

    Returns:
        The relations, in the order of the text.

    Example:
        >>> [relation] = hdcore.discourse("राम घर गया क्योंकि वह बीमार था।")
        >>> relation.connective[0].text, relation.meaning
        ('क्योंकि', 'because')
    """
    parts = read_lexicon(lexicon)
    return list(find_relations(map(ParseIfRaw(), batches_of(text)), parts, stop))
