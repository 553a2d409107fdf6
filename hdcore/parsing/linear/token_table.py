"""This module turns the attributes that a model's templates name into the arrays that the native parser reads."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Codes, Offsets
from hdcore.native import core
from hdcore.parsing.linear.templates import COUNTS
from hdcore.rules.attributes import AttributeTable
from hdcore.text.normalise import Normaliser

Hashes: TypeAlias = NDArray[np.uint32]
TokenTable: TypeAlias = tuple[Hashes, Codes, Codes, Offsets]  # see TokenTable in csrc/linear/sentence.hpp


def _hash_columns(columns: list[Column], rows: int) -> Hashes:
    return core.linear.hash_columns([(column.codes, column.vocabulary.data) for column in columns], rows)


def hashed(strings: Column) -> Hashes:
    """Return a 32-bit hash of each string."""
    return _hash_columns([strings], len(strings))[:, 0]


def _side_by_side(columns: list[NDArray[Any]], rows: int) -> Codes:
    matrix = np.empty((rows, len(columns)), np.int32)
    for place, column in enumerate(columns):
        matrix[:, place] = column
    return matrix


def token_table(corpus: Corpus, offsets: Offsets, description: Mapping[str, Any]) -> TokenTable:
    """Return the attributes, links and counted word classes that a model's `description` lists.

    Args:
        corpus: The words to parse.
        offsets: The bounds of the pieces that are parsed: sentences, or parts of overlong ones.
        description: The metadata of the model file.
    """
    if description["pos_column"] != "xpos":
        corpus = corpus.with_columns(xpos=corpus.column(description["pos_column"]))
    if "upos" not in description["reads"]:  # so that the parse rests on nothing but what the model reads
        corpus = corpus.with_columns(upos=Column.constant("", corpus.token_count))
    normaliser = Normaliser(**description["normaliser"])
    spellings = dict.fromkeys(("form", "lemma"), lambda text: normaliser(text).lower())
    table = AttributeTable(replace(corpus, offsets=offsets), spellings=spellings)
    word_numbers = np.append(table.corpus.ids, 0)  # NO_ROW picks the 0 at the end
    return (
        _hash_columns([table.column(name) for name in description["attributes"]], len(table)),
        _side_by_side([word_numbers[table.link(name)] for name in description["links"]], len(table)),
        _side_by_side([table.mask(COUNTS[name]) for name in description["counts"]], len(table)),
        offsets,
    )
