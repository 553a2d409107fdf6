"""Output files, which appear whole or not at all."""

import importlib
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from hdcore.formats.source import COMPRESSORS, PathLike

_FAST_SETTINGS = {"gzip": {"compresslevel": 4}, "lzma": {"preset": 1}, "bz2": {}}


@contextmanager
def open_output(path: PathLike | None) -> Iterator[IO[bytes]]:
    """Standard output for None or `-`. A name that ends in .gz, .xz or .bz2 is compressed."""
    if path is None or os.fspath(path) == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    module = COMPRESSORS.get(Path(path).suffix.lower())
    with replacing(path) as file:
        if module is None:
            yield file
        else:
            with importlib.import_module(module).open(file, "wb", **_FAST_SETTINGS[module]) as compressed:
                yield compressed


@contextmanager
def replacing(path: PathLike) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` if the block ends without an error."""
    if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe cannot be replaced
        with open(path, "wb") as device:
            yield device
        return
    target = Path(os.path.realpath(path))
    partial = target.with_name(f".hdcore-{os.urandom(6).hex()}.partial")
    try:
        # Opened by descriptor so that it has no name for gzip to record.
        with open(os.open(partial, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666), "wb") as file:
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
