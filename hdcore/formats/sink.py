"""This module opens output files, which appear whole or not at all."""

import io
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, TYPE_CHECKING

from hdcore.formats.compression import Writer, compressing
from hdcore.formats.source import PathLike
from hdcore.parallel import ONE_THREAD, Workers

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_MOST_LINKS = 40  # as in Linux
_CACHED_BYTES = 1 << 23  # written between two requests to empty the page cache; a smaller file stays in it


@contextmanager
def open_output(path: PathLike | None, workers: Workers = ONE_THREAD) -> Iterator[Writer]:
    """Open a file, or standard output for None or `-`. A name that ends in .gz, .xz, .bz2 or .zst is compressed."""
    if path is None or os.fspath(path) == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    with replacing(path) as file, compressing(file, path, workers) as compressed:
        yield compressed


def write_text(pieces: Iterable[str], path: PathLike | None) -> None:
    """Write pieces of text as they come, in UTF-8, to what `open_output` opens."""
    with open_output(path) as file:
        for piece in pieces:
            file.write(piece.encode())


def _descriptor(path: PathLike) -> int | None:
    """Return the open descriptor that a name such as /dev/stdout or /dev/fd/3 stands for, through any links."""
    name = os.fspath(path)
    for _ in range(_MOST_LINKS):
        folder = os.path.realpath(os.path.dirname(name))
        name = os.path.join(folder, os.path.basename(name))
        if match := re.fullmatch(rf"(?:/dev|/proc/{os.getpid()}(?:/task/\d+)?)/fd/([0-9]{{1,9}})", name):
            return int(match[1])
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None


def _inherit_access(draft: int, target: Path) -> None:
    """Give the draft the owner, group and permissions of the file that it replaces, as far as that is allowed."""
    with suppress(FileNotFoundError):
        old = target.stat()
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):  # any member may set the group; only root the owner
            with suppress(OSError):
                os.fchown(draft, owner, group)
        with suppress(PermissionError):
            os.fchmod(draft, stat.S_IMODE(old.st_mode))


def _sync_folder(folder: Path) -> None:
    """Make a rename last through a power cut. Some file systems cannot, and the file is whole either way."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


class _Draft(io.BufferedWriter):
    """A file that goes to the disk as it grows. Its cache pages are then reused, and the final sync is short."""

    _cached = 0

    def write(self, data: "ReadableBuffer") -> int:
        size = super().write(data)
        self._cached += size
        if self._cached >= _CACHED_BYTES and sys.platform == "linux":
            self._cached = 0
            with suppress(OSError):  # it is only advice
                os.posix_fadvise(self.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        return size


@contextmanager
def replacing(path: PathLike) -> Iterator[IO[bytes]]:
    """Open a draft that takes the place of `path` if the block ends without an error.

    A device, a pipe or an open descriptor cannot be replaced, so it is written to as it stands.
    """
    target = Path(os.path.realpath(path))
    draft = target.parent / f".hdcore-{os.urandom(6).hex()}.partial"
    descriptor = _descriptor(path)
    try:
        if descriptor is not None or (os.path.exists(path) and not os.path.isfile(path)):
            if descriptor == 1:
                sys.stdout.flush()
            with open(path, "wb") if descriptor is None else open(descriptor, "wb", closefd=False) as stream:
                yield stream
            return
        with _Draft(io.FileIO(str(draft), "xb")) as file:
            _inherit_access(file.fileno(), target)
            yield file
            if not file.closed:
                file.flush()
                os.fsync(file.fileno())
        os.replace(draft, target)
        _sync_folder(target.parent)
    except OSError as error:
        if error.errno and error.filename in (None, descriptor, str(draft)):
            error.filename = os.fspath(path)
            error.filename2 = None
        raise
    finally:
        with suppress(OSError):
            draft.unlink()
