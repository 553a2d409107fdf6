"""This module stores strings as codes into a vocabulary, so that work is done once for each distinct string."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

from hdcore.corpus._strings import compact, distinct_rows, intern, mask_at, render, string_offsets

Codes: TypeAlias = NDArray[np.int32]
Offsets: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Integers: TypeAlias = NDArray[np.integer[Any]]
Part: TypeAlias = "bytes | Column | Integers"

# Rules call `is_among` hundreds of times a batch, mostly on tags and labels. For those it compares codes as bytes.
_SMALL_VOCABULARY = 256  # strings
_FEW_CODES = 16  # roughly where comparing each row with every code gets slower than looking it up


class Vocabulary:
    """UTF-8 strings, each followed by a NUL byte. It belongs to one batch, and may hold a string twice or unused."""

    def __init__(self, data: bytes) -> None:
        self.data = data

    @classmethod
    def of(cls, strings: Iterable[str]) -> Vocabulary:
        """Return the vocabulary of these strings, in their order."""
        return cls("\0".join([*strings, ""]).encode())

    @cached_property
    def offsets(self) -> Offsets:
        """Where each string starts in `data`, and where the last ends."""
        return string_offsets(self.data)

    @cached_property
    def strings(self) -> list[str]:
        """The strings, decoded."""
        return self.data.decode().split("\0")[:-1]

    @cached_property
    def codes_by_string(self) -> dict[str, list[int]]:
        """The codes that each string has."""
        index: dict[str, list[int]] = {}
        for code, string in enumerate(self.strings):
            index.setdefault(string, []).append(code)
        return index

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def transform(self, function: Callable[[str], str]) -> Vocabulary:
        """Applies `function` to all the strings as one text, in which it must keep the NULs."""
        return Vocabulary(function(self.data.decode()).encode())


class Column:
    """An immutable sequence of strings. The empty string means that a value is missing."""

    __slots__ = ("_byte_codes", "codes", "vocabulary")

    def __init__(self, codes: NDArray[Any], vocabulary: Vocabulary | Iterable[str]) -> None:
        self.codes: Codes = np.ascontiguousarray(codes, np.int32)
        self.vocabulary = vocabulary if isinstance(vocabulary, Vocabulary) else Vocabulary.of(vocabulary)
        self._byte_codes: NDArray[np.uint8] | None = None

    @classmethod
    def of(cls, strings: Iterable[str]) -> Column:
        """Return a column with a row for each string."""
        return cls.split(Vocabulary.of(strings).data)

    @classmethod
    def split(cls, data: bytes) -> Column:
        """Return a column with a row for each NUL-terminated string."""
        return cls.from_native(*intern(data))

    @classmethod
    def from_native(cls, codes: Codes, data: bytes) -> Column:
        """Return a column from the codes and the vocabulary's data, as native code gives them."""
        return cls(codes, Vocabulary(data))

    @classmethod
    def constant(cls, value: str, rows: int) -> Column:
        """Return a column that has `value` in every row."""
        return cls(np.zeros(rows, np.int32), [value])

    @classmethod
    def join(cls, parts: Sequence[Part], rows: int) -> Column:
        """Return each row's parts, end to end. A part is constant bytes, a column, or an array of integers."""
        return cls.split(render([*parts, b"\0"], rows))

    @classmethod
    def concatenate(cls, columns: Sequence[Column]) -> Column:
        """Return the rows of all the columns, in order."""
        firsts = np.cumsum([0, *(len(column.vocabulary) for column in columns)])
        merged = cls.split(b"".join(column.vocabulary.data for column in columns))
        return merged.take(np.concatenate([c.codes + first for c, first in zip(columns, firsts, strict=False)]))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> str:
        return self.vocabulary.strings[self.codes.item(row)]

    def tolist(self) -> list[str]:
        """Return each row's string."""
        return list(map(self.vocabulary.strings.__getitem__, self.codes.tolist()))

    def take(self, rows: slice | Integers | Mask) -> Column:
        """Return the given rows, over the same vocabulary."""
        if isinstance(rows, np.ndarray) and rows.dtype.kind == "i":  # twice as fast as indexing
            return Column(self.codes.take(rows), self.vocabulary)
        return Column(self.codes[rows], self.vocabulary)

    def compact(self) -> Column:
        """Return the same rows, over a vocabulary of just the strings in use, each once."""
        return Column.from_native(*compact(self.codes, self.vocabulary.data))

    def map(self, function: Callable[[str], str]) -> Column:
        """Return `function(string)` for each row. It is called once for each string of the vocabulary."""
        return Column.of(map(function, self.vocabulary.strings)).take(self.codes)

    def map_with(self, other: Column, function: Callable[[str, str], str]) -> Column:
        """Return `function(mine, theirs)` for each row. It is called once for each distinct pair."""
        firsts, kinds = distinct_rows([self.codes, other.codes])
        return Column.of(map(function, self.take(firsts).tolist(), other.take(firsts).tolist())).take(kinds)

    def evaluate(self, function: Callable[[str], object], dtype: DTypeLike = bool) -> NDArray[Any]:
        """Return an array of `function(string)` for each row."""
        values = np.fromiter(map(function, self.vocabulary.strings), dtype)
        return mask_at(values, self.codes) if dtype is bool else values.take(self.codes)

    def is_among(self, strings: Iterable[str]) -> Mask:
        """Return whether each row is one of `strings`."""
        if len(self.vocabulary) > _SMALL_VOCABULARY:
            wanted = Vocabulary.of(set(strings))
            codes = intern(wanted.data + self.vocabulary.data)[0]
            return mask_at(codes[len(wanted) :] < len(wanted), self.codes)
        index = self.vocabulary.codes_by_string
        matches = [code for string in set(strings) for code in index.get(string, ())]
        if len(matches) > _FEW_CODES:
            return mask_at(np.bincount(matches) > 0, self.codes)
        if self._byte_codes is None:
            self._byte_codes = self.codes.astype(np.uint8)
        found: Mask = self._byte_codes == matches[0] if matches else np.zeros(len(self.codes), bool)
        for code in matches[1:]:
            found |= self._byte_codes == code
        return found

    def present(self) -> Mask:
        """Return whether each row has a value."""
        offsets = self.vocabulary.offsets
        return mask_at(offsets[1:] - offsets[:-1] > 1, self.codes)

    def equals(self, other: Column) -> Mask:
        """Return whether each row is the same in both columns."""
        codes = Column.concatenate([self, other]).codes
        return np.asarray(codes[: len(self)] == codes[len(self) :])

    def where(self, condition: Mask, other: Column) -> Column:
        """Return this column where `condition` holds, and `other` elsewhere."""
        if condition.all():
            return self
        if not condition.any():
            return other
        codes = np.where(condition, self.codes, other.codes + len(self.vocabulary))
        return Column(codes, Vocabulary(self.vocabulary.data + other.vocabulary.data))

    def filled(self, condition: Mask, value: str) -> Column:
        """Return the column with `value` where `condition` holds."""
        return Column.constant(value, len(self)).where(condition, self)

    def or_else(self, filler: str) -> Column:
        """Return the column with `filler` in place of each missing value."""
        return self.where(self.present(), Column.constant(filler, len(self)))

    def updated(self, rows: Integers | Mask, values: Column) -> Column:
        """Return the column with `values`, one for each of `rows`, in place of its own."""
        changed = np.zeros(len(self), bool)
        changed[rows] = True
        return values.spread(rows, len(self)).where(changed, self)

    def spread(self, rows: Integers | Mask, size: int) -> Column:
        """Return a column of `size` rows that has these values at `rows`, and none elsewhere."""
        codes = np.full(size, len(self.vocabulary), np.int32)
        codes[rows] = self.codes
        return Column(codes, Vocabulary(self.vocabulary.data + b"\0"))
