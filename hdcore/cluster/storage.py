"""This module reads and writes the files that the client and the workers share, on a disk or through fsspec."""

from __future__ import annotations

import os
import posixpath
import traceback
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import IO, Any

from fsspec import AbstractFileSystem
from fsspec.core import url_to_fs
from fsspec.implementations.local import LocalFileSystem

from hdcore.cluster import s3
from hdcore.errors import HdcoreError, UsageError
from hdcore.formats.compression import Writer, compressing
from hdcore.formats.folders import expand_folders
from hdcore.formats.source import Source
from hdcore.parallel import ONE_THREAD, Workers

_OBJECT_STORES = {"s3", "gs", "abfs"}  # they have buckets and keys, and no real folders
_STORAGE_LIBRARIES = ("fsspec", "s3fs")


@contextmanager
def storage_errors() -> Iterator[None]:
    """Turn a file system's own exceptions, as for a damaged archive or a refused login, into an HdcoreError."""
    try:
        yield
    except Exception as error:
        modules = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_tb(error.__traceback__))
        is_from_storage = any(name.partition(".")[0] in _STORAGE_LIBRARIES for name in modules)
        if getattr(error, "filename", None) or not is_from_storage:
            raise
        cause = f"a file system failed ({type(error).__name__}: {str(error).rstrip('.')})."
        raise HdcoreError(cause, remedy="Check the URLs, and your access to them.", kind="storage") from error


@dataclass(frozen=True)
class Location:
    """A path on an fsspec file system. It pickles with that file system's settings, so a worker can use it.

    A local path is absolute, because each worker has a working directory of its own.
    """

    files: Any
    path: str

    @classmethod
    def of(cls, url: str) -> Location:
        """Return the location that a path or URL names."""
        if url == "-":
            raise UsageError("workers cannot reach standard input or output.", remedy="Name a file.")
        try:
            return cls(*url_to_fs(url))
        except (ImportError, ValueError) as error:
            cause = f"{url} cannot be opened: {str(error).rstrip('.')}."
            raise UsageError(cause, remedy="See fsspec's file systems.") from None

    def __str__(self) -> str:
        return self.path if self.is_local else str(self.files.unstrip_protocol(self.path))

    def __truediv__(self, name: str) -> Location:
        return self.at(posixpath.join(self.path, name))

    def at(self, path: str) -> Location:
        """Return another path on the same file system."""
        return replace(self, path=path)

    @property
    def is_local(self) -> bool:
        """Whether it is on this machine's own file system."""
        return isinstance(self.files, LocalFileSystem)

    @property
    def protocols(self) -> set[str]:
        """The URL schemes of its file system."""
        protocol = self.files.protocol
        return {protocol} if isinstance(protocol, str) else set(protocol)

    @property
    def folder(self) -> Location:
        """The folder that holds it."""
        return self.at(posixpath.dirname(self.path))

    @property
    def name(self) -> str:
        """The last part of its path."""
        return posixpath.basename(self.path)

    @property
    def draft_prefix(self) -> str:
        """How the names of this file's drafts start. It is a hash, so that a long name stays within the limit."""
        return f".hdcore-{zlib.crc32(os.fsencode(self.name)):08x}"

    def file_names(self) -> set[str]:
        """Return the names of the files directly in this folder, as they are now."""
        self.files.invalidate_cache()
        try:
            entries = self.files.ls(self.path, detail=True)
        except FileNotFoundError:
            return set()
        return {posixpath.basename(entry["name"]) for entry in entries if entry["type"] != "directory"}

    def paths_below(self) -> list[str]:
        """Return the paths of all the files under this folder. A local one is walked as it is without a cluster."""
        return expand_folders([self.path]) if self.is_local else list(self.files.find(self.path))

    def make_folder(self) -> None:
        """Make this folder and those above it, but never a bucket, which is more likely mistyped than wanted."""
        if self.protocols.isdisjoint(_OBJECT_STORES):
            self.files.makedirs(self.path, exist_ok=True)
            return
        bucket = self.at(self.path.partition("/")[0])
        if not self.files.exists(bucket.path):
            cause = f"the bucket {bucket} does not exist, or is closed to you."
            raise UsageError(cause, remedy="Check its name, or create it first.")

    @contextmanager
    def writing(self, workers: Workers = ONE_THREAD) -> Iterator[Writer]:
        """Write a file that appears whole or not at all, compressed as its name says."""
        output = s3.uploading(self.files, self.path) if "s3" in self.protocols else self._writing_draft()
        with output as file, compressing(file, self.name, workers) as compressed:
            yield compressed

    @contextmanager
    def _writing_draft(self) -> Iterator[IO[bytes]]:
        """Write a hidden draft and rename it. Each try has its own, since a worker given up for dead may go on."""
        if self.is_local and os.path.exists(self.path) and not os.path.isfile(self.path):
            cause = f"{self} is not an ordinary file, so a worker cannot replace it."
            raise UsageError(cause, remedy="Choose another name.")
        draft = self.folder / f"{self.draft_prefix}-{os.urandom(6).hex()}.partial"
        try:
            with self.files.open(draft.path, "wb") as file:
                yield file
                if self.is_local:  # a rerun trusts whatever has the final name, even after a power cut
                    file.flush()
                    os.fsync(file.fileno())
            draft._rename(self.path)
        except BaseException as error:
            with suppress(OSError):
                self.files.rm_file(draft.path)
            if isinstance(error, OSError) and error.errno and error.filename in (None, draft.path):
                error.filename = str(self)
                error.filename2 = None
            raise

    def _rename(self, target: str) -> None:
        if type(self.files).mv is AbstractFileSystem.mv:  # which would take a name such as `news [2020]` for a glob
            self.files.cp_file(self.path, target)
            self.files.rm_file(self.path)
        else:
            self.files.mv(self.path, target)


class StoredSource(Source):
    """An input file at a Location."""

    def __init__(self, location: Location, encoding: str | None) -> None:
        super().__init__(str(location), encoding)
        self._location = location

    def _open(self) -> IO[bytes]:
        file: IO[bytes] = self._location.files.open(self._location.path, "rb")
        return file


def _by_folder(locations: Iterable[Location]) -> dict[Location, list[Location]]:
    """Group files by folder, because a listing for each folder is far quicker than a request for each file."""
    folders: dict[Location, list[Location]] = {}
    for location in locations:
        folders.setdefault(location.folder, []).append(location)
    return folders


def existing(locations: Iterable[Location]) -> set[Location]:
    """Return those of the files that exist."""
    found: set[Location] = set()
    for folder, wanted in _by_folder(locations).items():
        names = folder.file_names()
        found.update(location for location in wanted if location.name in names)
    return found


def remove_drafts(outputs: Iterable[Location]) -> None:
    """Remove the drafts and unfinished uploads of these outputs, which killed workers leave behind."""
    for folder, wanted in _by_folder(outputs).items():
        if "s3" in folder.protocols:
            s3.abort_uploads(folder.files, folder.path, {location.name for location in wanted})
            continue
        prefixes = {location.draft_prefix for location in wanted}
        for name in folder.file_names():
            if name.endswith(".partial") and name.rpartition("-")[0] in prefixes:
                with suppress(OSError):
                    folder.files.rm_file((folder / name).path)
