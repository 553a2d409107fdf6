"""Output files, which appear whole or not at all."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from hdcore.formats.compression import Writer, compressing
from hdcore.formats.source import PathLike
from hdcore.parallel import ONE_THREAD, Workers


@contextmanager
def open_output(path: PathLike | None, workers: Workers = ONE_THREAD) -> Iterator[Writer]:
    """Standard output for None or `-`. A name that ends in .gz, .xz or .bz2 is compressed."""
    if path is None or os.fspath(path) == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    with replacing(path) as file, compressing(file, path, workers) as compressed:
        yield compressed


@contextmanager
def replacing(path: PathLike) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` if the block ends without an error."""
    target = Path(os.path.realpath(path))
    partial = target.with_name(f".hdcore-{os.urandom(6).hex()}.partial")
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe cannot be replaced
            with open(path, "wb") as device:
                yield device
            return
        with open(partial, "xb") as file:
            if target.exists():
                shutil.copymode(target, partial)
            yield file
        os.replace(partial, target)
    except OSError as error:
        if error.errno and error.filename in (None, str(partial)):
            error.filename, error.filename2 = os.fspath(path), None
        raise
    finally:
        with suppress(OSError):
            partial.unlink()
