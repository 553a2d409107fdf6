"""This module reads gzip, xz, bzip2 and zstd, each of which may be a run of compressed members."""

import importlib
import sys
import zlib
from collections.abc import Callable, Iterator
from typing import IO, Any

from hdcore.errors import DataError

ZSTD = "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"

_LIBRARY_BY_MAGIC = {
    b"\x1f\x8b": "gzip",
    b"\xfd7zXZ\0": "lzma",
    **{b"BZh%d1AY&SY" % level: "bz2" for level in range(1, 10)},
    **{b"BZh%d\x17rE8P" % level: "bz2" for level in range(1, 10)},  # an empty one
    b"\x28\xb5\x2f\xfd": ZSTD,
    **{bytes([kind]) + b"\x2a\x4d\x18": ZSTD for kind in range(0x50, 0x60)},  # a skippable frame, as pzstd writes
}
LONGEST_MAGIC = max(map(len, _LIBRARY_BY_MAGIC))
_DECOMPRESSORS = {"lzma": "LZMADecompressor", "bz2": "BZ2Decompressor", ZSTD: "ZstdDecompressor"}


def library_for(start: bytes) -> str | None:
    """Return the module that reads a file that starts with these bytes, or None if it is not compressed."""
    return next((library for magic, library in _LIBRARY_BY_MAGIC.items() if start.startswith(magic)), None)


def _members(file: IO[bytes], new_decompressor: Callable[[], Any], size: int) -> Iterator[bytes]:
    """Yield the content of every member. `lzma.open` and `bz2.open` stop in silence at one that starts badly."""
    data = b""
    while data := data or file.read(size):
        if not (data := data.lstrip(b"\0")):  # padding
            continue
        member = new_decompressor()
        while not member.eof:
            if member.needs_input and not (data := data or file.read(size)):
                raise EOFError("it ends inside a member")
            yield member.decompress(data, size)
            data = b""
        data = member.unused_data


def _full_pieces(pieces: Iterator[bytes], size: int) -> Iterator[bytes]:
    """Regroup bytes into pieces of `size`, so that what is read does not depend on how it was compressed."""
    waiting = bytearray()
    for piece in pieces:
        waiting += piece
        if len(waiting) >= size:
            yield bytes(waiting[:size])
            del waiting[:size]
    if waiting:
        yield bytes(waiting)


def decompressed(file: IO[bytes], library_name: str, size: int, source: str) -> Iterator[bytes]:
    """Yield the content of a compressed file in pieces of `size` bytes."""
    library = importlib.import_module(library_name)
    own_errors = [getattr(library, name) for name in ("LZMAError", "ZstdError") if hasattr(library, name)]
    errors: tuple[type[Exception], ...] = (EOFError, OSError, zlib.error, *own_errors)
    try:
        if library_name == "gzip":
            with library.open(file) as stream:
                yield from iter(lambda: stream.read(size), b"")
        else:
            yield from _full_pieces(_members(file, getattr(library, _DECOMPRESSORS[library_name]), size), size)
    except errors as error:
        cause = f"the compressed file is cut short or damaged ({error})."
        raise DataError(cause, source, remedy="Copy it again.", kind="compression") from None
