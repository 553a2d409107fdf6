"""This module cuts a treebank file into blocks of whole sentences, for the scanners."""

from collections.abc import Callable, Iterator

from hdcore.errors import DataError
from hdcore.formats._bytes import count_lines
from hdcore.formats.source import Block, Source

LARGEST_SENTENCE = 1 << 24  # bytes
_ENOUGH_BYTES = 1 << 22  # for a block, however few lines it has


def sentence_blocks(source: Source, last_cut: Callable[[bytes], int], lines: int, remedy: str) -> Iterator[Block]:
    """Yield blocks that each make about one batch, since joining batches takes as long as scanning them.

    Args:
        source: The file.
        last_cut: Returns the last place between two sentences, or 0.
        lines: The lines in a block, roughly.
        remedy: What to do about a sentence that never ends.
    """
    pieces: list[bytes] = []
    first = 1  # the line that the pieces start on
    count = size = 0  # their lines and bytes
    stuck_at = 0  # their size when they last proved to hold no end of a sentence
    for block in source.blocks():
        pieces.append(block.data)
        count += count_lines(block.data)
        size += len(block.data)
        if size - stuck_at < _ENOUGH_BYTES and (count < lines or stuck_at):
            continue
        cut = last_cut(pieces[-1])
        if not cut:
            pieces = [b"".join(pieces)]
            cut = last_cut(pieces[0])
        if cut:
            rest = pieces[-1][cut:]
            yield Block(b"".join([*pieces[:-1], memoryview(pieces[-1])[:cut]]), first)
            first += count - count_lines(rest)
            pieces, count, size = [rest], count_lines(rest), len(rest)
        elif size > LARGEST_SENTENCE:
            cause = f"the sentence is larger than the limit of {LARGEST_SENTENCE >> 20} MiB."
            raise DataError(cause, source.name, first, remedy=remedy, kind="limit")
        stuck_at = 0 if cut else size
    yield Block(b"".join(pieces), first)
