"""Compressed output. gzip, xz and bzip2 all read a run of compressed members as one file, so threads can share it."""

import importlib
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO, Protocol

from hdcore.formats.source import COMPRESSORS, PathLike
from hdcore.parallel import ONE_THREAD, Workers

MEMBER_BYTES = 1_790_000  # just under two of bzip2's blocks

_FAST_SETTINGS = {"gzip": {"compresslevel": 4, "mtime": 0}, "lzma": {"preset": 1}, "bz2": {}}


class Writer(Protocol):
    def write(self, data: bytes, /) -> int: ...
    def flush(self) -> None: ...


class _Members:
    """Cuts by size, not by batch: the batches of small input files would compress badly."""

    def __init__(self, file: IO[bytes], compress: Callable[[bytearray], bytes], workers: Workers) -> None:
        self._file, self._compress, self._workers = file, compress, workers
        self._waiting, self._any_started = bytearray(), False
        self._running: deque[Callable[[], bytes]] = deque()

    def write(self, data: bytes) -> int:
        self._waiting += data
        while len(self._waiting) >= MEMBER_BYTES:
            self._start_member()
            self._write_members(leaving=self._workers.ahead)
        return len(data)

    def flush(self) -> None:
        """Makes the file whole as it stands. Even an empty one needs a member."""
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
    """Compresses as the name's ending says. The bytes do not depend on the number of threads."""
    module = COMPRESSORS.get(Path(name).suffix.lower())
    if module is None:
        yield file
        return
    members = _Members(file, partial(importlib.import_module(module).compress, **_FAST_SETTINGS[module]), workers)
    yield members
    members.flush()
