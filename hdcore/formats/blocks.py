"""Blocks of whole sentences, for the treebank scanners."""

from collections.abc import Callable, Iterator

from hdcore.errors import DataError
from hdcore.formats._bytes import count_lines
from hdcore.formats.source import Block, Source

LARGEST_SENTENCE = 1 << 24  # bytes
_ENOUGH_BYTES = 1 << 22


def sentence_blocks(source: Source, last_cut: Callable[[bytes], int], lines: int, remedy: str) -> Iterator[Block]:
    """Blocks of about `lines` lines: enough for a batch, since joining batches takes as long as scanning them.

    `last_cut` finds the last place between two sentences, or gives 0.
    """
    pieces: list[bytes] = []
    first, count, size, stuck_at = 1, 0, 0, 0
    for block in source.blocks():
        pieces.append(block.data)
        count, size = count + count_lines(block.data), size + len(block.data)
        if size - stuck_at < _ENOUGH_BYTES and (count < lines or stuck_at):
            continue
        cut = last_cut(pieces[-1])
        if not cut:
            pieces = [b"".join(pieces)]
            cut = last_cut(pieces[0])
        if cut:
            rest = pieces[-1][cut:]
            yield Block(b"".join([*pieces[:-1], memoryview(pieces[-1])[:cut]]), first)
            pieces, first, count, size = [rest], first + count - count_lines(rest), count_lines(rest), len(rest)
        elif size > LARGEST_SENTENCE:
            raise DataError(f"the sentence is larger than the limit of 16 MiB. {remedy}", source.name, first)
        stuck_at = 0 if cut else size
    yield Block(b"".join(pieces), first)
