"""This module compresses output.

gzip, xz, bzip2 and zstd all read a run of compressed members as one file, so threads can share the work.
"""

import importlib
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO, Any, Protocol

from hdcore.formats.decompression import ZSTD
from hdcore.formats.source import COMPRESSORS, PathLike, plain_suffix
from hdcore.parallel import ONE_THREAD, Workers

MEMBER_BYTES = 1_790_000  # just under two of bzip2's blocks

_FAST_SETTINGS: dict[str, dict[str, Any]] = {"gzip": {"compresslevel": 4, "mtime": 0}, "lzma": {"preset": 1}, "bz2": {}}


class Writer(Protocol):
    """Anything that bytes can be written to."""

    def write(self, data: bytes, /) -> int: ...
    def flush(self) -> None: ...


class _Members:
    """Compresses bytes as a run of members. It cuts by size, not by batch: small batches would compress badly."""

    def __init__(self, file: IO[bytes], compress: Callable[[bytearray], bytes], workers: Workers) -> None:
        self._file = file
        self._compress = compress
        self._workers = workers
        self._waiting = bytearray()
        self._any_started = False
        self._running: deque[Callable[[], bytes]] = deque()

    def write(self, data: bytes) -> int:
        self._waiting += data
        while len(self._waiting) >= MEMBER_BYTES:
            self._start_member()
            self._write_members(leaving=self._workers.ahead)
        return len(data)

    def flush(self) -> None:
        """Make the file whole as it stands. Even an empty one needs a member."""
        if self._waiting or not self._any_started:
            self._start_member()
        self._write_members(leaving=0)
        self._file.flush()

    def _start_member(self) -> None:
        self._running.append(self._workers.start(self._compress, self._waiting[:MEMBER_BYTES]))
        del self._waiting[:MEMBER_BYTES]
        self._any_started = True

    def _write_members(self, leaving: int) -> None:
        while len(self._running) > leaving:
            self._file.write(self._running.popleft()())


@contextmanager
def compressing(file: IO[bytes], name: PathLike, workers: Workers = ONE_THREAD) -> Iterator[Writer]:
    """Compress as the name's ending says. The bytes do not depend on the number of threads."""
    module = COMPRESSORS.get(Path(name).suffix.lower())
    if module is None or plain_suffix(name) == ".parquet":  # Parquet's readers cannot open a compressed file
        yield file
        return
    library = importlib.import_module(module)
    settings = (
        {"options": {library.CompressionParameter.checksum_flag: 1}} if module == ZSTD else _FAST_SETTINGS[module]
    )
    members = _Members(file, partial(library.compress, **settings), workers)
    yield members
    members.flush()
