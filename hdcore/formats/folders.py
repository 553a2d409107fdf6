"""This module lists the files that a folder stands for."""

import os
from collections.abc import Iterable, Iterator

from hdcore.errors import DataError, warn


def _files_under(folder: str, seen: set[str]) -> Iterator[str]:
    seen.add(os.path.realpath(folder))
    with os.scandir(folder) as listing:
        entries = sorted((entry for entry in listing if not entry.name.startswith(".")), key=lambda entry: entry.name)
    seen.update(os.path.realpath(entry) for entry in entries if entry.is_dir(follow_symlinks=False))
    for entry in entries:
        if os.path.isfile(entry):
            yield entry.path
        elif not os.path.isdir(entry):
            warn(DataError("this is a broken link or a special file, so it is left out.", entry.path), kind="folder")
        elif os.path.realpath(entry) in seen and entry.is_symlink():
            warn(DataError("this links to a folder that is read anyway, so it is left out.", entry.path), kind="folder")
        else:
            yield from _files_under(entry.path, seen)


def expand_folders(paths: Iterable[str | os.PathLike[str]]) -> list[str]:
    """Replace each folder by the files under it, in name order. Links are followed, and hidden files left out."""
    files: list[str] = []
    for given in paths:
        path = os.fspath(given)
        files += _files_under(path, set()) if path != "-" and os.path.isdir(path) else [path]
    return files
