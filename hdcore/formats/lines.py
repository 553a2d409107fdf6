"""This module holds the lines of a large file in less memory than a list of strings takes."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import overload

import numpy as np


class _Block:
    """Some lines, dictionary-encoded: each UTF-16 unit is an index into the block's alphabet.

    So Hindi takes one byte a letter, where a string takes two and UTF-8 three.
    """

    def __init__(self, text: str) -> None:
        units = np.frombuffer(text.encode("utf-16-le"), "<u2")
        occurs = np.bincount(units) > 0
        self._alphabet = np.flatnonzero(occurs).astype("<u2")
        self._indices = (occurs.cumsum() - 1).astype(np.min_scalar_type(len(self._alphabet))).take(units)

    def lines(self) -> list[str]:
        return str(self._alphabet.take(self._indices).tobytes(), "utf-16-le").split("\n")


class PackedLines(Sequence[str]):
    """The lines of some blocks of text. A block is unpacked whole, so it is quick only to read them in order."""

    def __init__(self, blocks: Iterable[str]) -> None:
        self._blocks: list[_Block] = []
        self._firsts = [0]
        self._latest: tuple[int, list[str]] = (0, [])  # the first line's number, and the lines
        for block in blocks:
            self._blocks.append(_Block(block))
            self._firsts.append(self._firsts[-1] + block.count("\n") + 1)

    def __len__(self) -> int:
        return self._firsts[-1]

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(map(_Block.lines, self._blocks))

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return [self[number] for number in range(len(self))[index]]
        first, lines = self._latest
        if not 0 <= index - first < len(lines):
            index = range(len(self))[index]
            block = bisect_right(self._firsts, index) - 1
            first, lines = self._latest = self._firsts[block], self._blocks[block].lines()
        return lines[index - first]
