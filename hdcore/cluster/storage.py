"""Files that the client and the workers both reach: on a shared disk, or through fsspec."""

from __future__ import annotations

import os
import posixpath
import traceback
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import IO, Any

from fsspec.core import url_to_fs
from fsspec.implementations.local import LocalFileSystem

from hdcore.errors import HdcoreError, UsageError
from hdcore.formats.compression import Writer, compressing
from hdcore.formats.source import Source
from hdcore.parallel import ONE_THREAD, Workers


@contextmanager
def explaining_stores() -> Iterator[None]:
    """Each file system has exceptions of its own, for a damaged archive or a refused login, and few name a file."""
    try:
        yield
    except Exception as error:
        modules = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_tb(error.__traceback__))
        if getattr(error, "filename", None) or not any(name.startswith("fsspec.") for name in modules):
            raise
        found = f"{type(error).__name__}: {str(error).rstrip('.')}"
        raise HdcoreError(f"a file system failed ({found}). Check the URLs, and your access to them.") from error


@dataclass(frozen=True)
class Location:
    """It pickles with its file system's settings. A local path is absolute, as workers have their own folders."""

    files: Any
    path: str

    @classmethod
    def of(cls, url: str) -> Location:
        if url == "-":
            raise UsageError("workers cannot reach standard input or output. Name a file.")
        try:
            return cls(*url_to_fs(url))
        except (ImportError, ValueError) as error:
            raise UsageError(f"{url} cannot be opened: {str(error).rstrip('.')}. See fsspec's file systems.") from None

    def __str__(self) -> str:
        return self.path if self.is_local else str(self.files.unstrip_protocol(self.path))

    def __truediv__(self, name: str) -> Location:
        return self.at(posixpath.join(self.path, name))

    def at(self, path: str) -> Location:
        return replace(self, path=path)

    @property
    def is_local(self) -> bool:
        return isinstance(self.files, LocalFileSystem)

    @property
    def folder(self) -> Location:
        return self.at(posixpath.dirname(self.path))

    @property
    def name(self) -> str:
        return posixpath.basename(self.path)

    @property
    def draft_prefix(self) -> str:
        return f".hdcore-{zlib.crc32(os.fsencode(self.name)):08x}"

    def names(self) -> set[str]:
        """Those of the files in this folder."""
        self.files.invalidate_cache()
        try:
            entries = self.files.ls(self.path, detail=True)
        except FileNotFoundError:
            return set()
        return {posixpath.basename(entry["name"]) for entry in entries if entry["type"] != "directory"}

    @contextmanager
    def writing(self, workers: Workers = ONE_THREAD) -> Iterator[Writer]:
        """Writes a hidden draft and renames it. Each try has its own, since a worker given up for dead may go on."""
        if self.is_local and os.path.exists(self.path) and not os.path.isfile(self.path):
            raise UsageError(f"{self} is not an ordinary file, so a worker cannot replace it. Choose another name.")
        draft = self.folder / f"{self.draft_prefix}-{os.urandom(6).hex()}.partial"
        try:
            with self.files.open(draft.path, "wb") as file:
                with compressing(file, self.name, workers) as compressed:
                    yield compressed
                if self.is_local:  # a rerun trusts whatever has the final name, even after a power cut
                    file.flush()
                    os.fsync(file.fileno())
            self.files.mv(draft.path, self.path)
        except BaseException as error:
            with suppress(OSError):
                self.files.rm_file(draft.path)
            if isinstance(error, OSError) and error.errno and error.filename in (None, draft.path):
                error.filename, error.filename2 = str(self), None
            raise


class StoredSource(Source):
    def __init__(self, location: Location, encoding: str | None) -> None:
        super().__init__(str(location), encoding)
        self._location = location

    def _open(self) -> IO[bytes]:
        file: IO[bytes] = self._location.files.open(self._location.path, "rb")
        return file


def _by_folder(locations: Iterable[Location]) -> dict[Location, list[Location]]:
    """A listing for each folder is far quicker than a request for each file."""
    folders: dict[Location, list[Location]] = {}
    for location in locations:
        folders.setdefault(location.folder, []).append(location)
    return folders


def existing(locations: Iterable[Location]) -> set[Location]:
    found: set[Location] = set()
    for folder, wanted in _by_folder(locations).items():
        names = folder.names()
        found.update(location for location in wanted if location.name in names)
    return found


def remove_drafts(outputs: Iterable[Location]) -> None:
    """Those of these outputs, which killed workers leave behind."""
    for folder, wanted in _by_folder(outputs).items():
        prefixes = {location.draft_prefix for location in wanted}
        for name in folder.names():
            if name.endswith(".partial") and name.rpartition("-")[0] in prefixes:
                with suppress(OSError):
                    folder.files.rm_file((folder / name).path)
