"""This module reads and edits the `Key=value|Key=value` lists of the FEATS and MISC columns."""

from collections.abc import Collection, Mapping
from functools import lru_cache

from hdcore.corpus._strings import attribute_values
from hdcore.corpus.column import Column, Mask, Vocabulary
from hdcore.native import core

NO_SPACE = "SpaceAfter=No"
NULL_PREFIX = "NULL__"  # of the name of a chunk that a NULL node heads

# What the treebank says of a word's place in its chunk. These go in MISC, and all other attributes in FEATS.
CHUNK_ATTRIBUTES = ("ChunkId", "ChunkType", "Stype", "Tam", "Vib", "VoiceType")


@lru_cache(maxsize=1 << 14)
def parse_attributes(text: str) -> Mapping[str, str]:
    """Return the attributes in `text`. An item without `=` has the empty value. The result is shared: keep it as is."""
    return {key: value for key, _, value in (item.partition("=") for item in text.split("|") if item)}


def format_attributes(attributes: Mapping[str, str]) -> str:
    """Return the text that `parse_attributes` reads."""
    return "|".join(f"{key}={value}" if value else key for key, value in attributes.items())


def has_space_after(misc: str) -> bool:
    """Return whether white space follows the token that has this MISC."""
    return NO_SPACE not in misc or NO_SPACE not in misc.split("|")


def attribute(column: Column, key: str) -> Column:
    """Return each row's value of one attribute."""
    if key.encode() not in column.vocabulary.data:
        return Column.constant("", len(column))
    codes, values = attribute_values(column.vocabulary.data, key.encode())
    return Column(codes.take(column.codes), Vocabulary(values))


def without_attributes(column: Column, keys: Collection[str]) -> Column:
    """Return the column without the attributes `keys`."""
    if not any(map(column.vocabulary.data.__contains__, map(str.encode, keys))):
        return column
    return column.map(lambda text: "|".join(item for item in text.split("|") if item.partition("=")[0] not in keys))


def with_attributes(column: Column, values: Mapping[str, Column]) -> Column:
    """Put `values` first, in the order of their keys, in place of any that the column has."""
    ordered = [(key, values[key]) for key in sorted(values, key=str.lower)]
    return Column.from_native(*core.corpus.join_attributes(ordered, without_attributes(column, values)))


@lru_cache(maxsize=1 << 15)
def _with_item(text: str, item: str) -> str:
    key, _, value = item.partition("=")
    attributes = {**parse_attributes(text), key: value}
    if not value:
        del attributes[key]
    return format_attributes(dict(sorted(attributes.items(), key=lambda pair: pair[0].lower())))


def with_attribute(column: Column, key: str, values: Column, where: Mask) -> Column:
    """Set one attribute in the rows `where`, whose attributes are then sorted. An empty value removes it."""
    items = values.take(where).map(lambda value: f"{key}={value}")
    return column.updated(where, column.take(where).map_with(items, _with_item))


def chunk_tag(chunk_id: str) -> str:
    """Return the tag in a chunk's name: `NP` for `NP3`."""
    return chunk_id.rstrip("0123456789")


def plain_chunk_tag(tag: str) -> str:
    """Return a chunk's tag without the sign of a NULL node: `VGF` for `NULL__VGF`."""
    return tag.removeprefix("NULL").lstrip("_")
