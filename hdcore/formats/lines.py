"""This module holds the lines of a large file in less memory than a list of strings takes."""

import sys
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import overload


def _split(block: str | bytes) -> list[str]:
    return (block if isinstance(block, str) else block.decode()).split("\n")


class PackedLines(Sequence[str]):
    """Lines, kept in blocks that are split again when they are read. It is quick to read them in order.

    Each block is some lines with `\\n` between them. It is kept as a string or as UTF-8, whichever is smaller: Hindi
    takes two bytes a letter or three, and English with one curly quote two or one.
    """

    def __init__(self, blocks: Iterable[str]) -> None:
        self._blocks: list[str | bytes] = []
        self._firsts = [0]
        self._latest: tuple[int, list[str]] = (0, [])  # the first line's number, and the lines
        for block in blocks:
            data = block.encode()
            self._blocks.append(data if len(data) < sys.getsizeof(block) else block)
            self._firsts.append(self._firsts[-1] + data.count(b"\n") + 1)

    def __len__(self) -> int:
        return self._firsts[-1]

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(map(_split, self._blocks))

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
            first, lines = self._latest = self._firsts[block], _split(self._blocks[block])
        return lines[index - first]
