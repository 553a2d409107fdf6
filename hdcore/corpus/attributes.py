"""The `Key=value|Key=value` lists of the FEATS and MISC columns."""

from collections.abc import Collection, Mapping
from functools import lru_cache

from hdcore.corpus._strings import attribute_values, distinct_rows
from hdcore.corpus.column import Column, Vocabulary

NO_SPACE = "SpaceAfter=No"

# What the treebank says of a word's place in its chunk. These go in MISC, and all other attributes in FEATS.
CHUNK_ATTRIBUTES = ("ChunkId", "ChunkType", "Stype", "Tam", "Vib", "VoiceType")


@lru_cache(maxsize=1 << 14)
def parse_attributes(text: str) -> Mapping[str, str]:
    """An item without `=` has the empty value. The result is shared: do not change it."""
    return {key: value for key, _, value in (item.partition("=") for item in text.split("|") if item)}


def format_attributes(attributes: Mapping[str, str]) -> str:
    return "|".join(f"{key}={value}" if value else key for key, value in attributes.items())


def attribute(column: Column, key: str) -> Column:
    if key.encode() not in column.vocabulary.data:
        return Column.constant("", len(column))
    codes, values = attribute_values(column.vocabulary.data, key.encode())
    return Column(codes.take(column.codes), Vocabulary(values))


def without_attributes(column: Column, keys: Collection[str]) -> Column:
    return column.map(lambda text: "|".join(item for item in text.split("|") if item.partition("=")[0] not in keys))


def with_attributes(column: Column, values: Mapping[str, Column]) -> Column:
    """Puts `values` first, in the order of their keys, in place of any that the column has."""

    def prefixed(strings: Column, prefix: str) -> Column:
        return Column(strings.codes, [text and prefix + text for text in strings.vocabulary.strings])

    firsts, kinds = distinct_rows([column.codes, *(value.codes for value in values.values())])
    parts = [prefixed(values[key].take(firsts), f"|{key}=") for key in sorted(values, key=str.lower)]
    parts.append(prefixed(without_attributes(column.take(firsts), values), "|"))
    joined = Column.join(parts, len(firsts)).take(kinds)
    return Column(joined.codes, joined.vocabulary.transform(lambda text: ("\0" + text).replace("\0|", "\0")[1:]))


def chunk_tag(chunk_id: str) -> str:
    """`NP` for `NP3`."""
    return chunk_id.rstrip("0123456789")
