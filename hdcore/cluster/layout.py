"""This module finds the input shards of a parsing job, and decides where the output of each goes."""

import errno
import glob
import json
import os
import re
from collections.abc import Iterable, Mapping, Sequence

from hdcore.cluster.storage import Location, existing
from hdcore.cluster.tasks import Shard
from hdcore.errors import DataError, UsageError
from hdcore.formats.guards import chosen_format
from hdcore.formats.registry import FORMATS, PARQUET
from hdcore.formats.source import COMPRESSORS

_OUTPUT_SUFFIXES = {name: format.suffixes[0] if format.suffixes else ".txt" for name, format in FORMATS.items()}
_OUTPUT_SUFFIXES |= {"ssf-chunks": ".ssf", PARQUET: ".parquet"}
_FORMAT_SUFFIXES = {".json", *_OUTPUT_SUFFIXES.values()}
_FORMAT_SUFFIXES |= {suffix for format in FORMATS.values() for suffix in format.suffixes}


def _any_of(suffixes: Iterable[str]) -> str:
    return "|".join(map(re.escape, suffixes))


# A format's suffix, then a compressor's. Other endings stay, because they may be all that tells shards apart: part.001.
_ENDING = re.compile(rf"(?<=[^/])({_any_of(_FORMAT_SUFFIXES)})?({_any_of(COMPRESSORS)})?$", re.IGNORECASE)


def _without_ending(name: str) -> str:
    return _ENDING.sub("", name)


def output_pattern(output: str, format: str | None) -> tuple[Location, str]:
    """Return a path with `*` where a shard's name goes, and the output format. `output` is such a path, or a folder."""
    pattern = Location.of(output)
    if "*" not in pattern.path:
        if ending := pattern.name.removeprefix(_without_ending(pattern.name)):
            remedy = f"Give -o a folder, or 'FOLDER/*{ending}'."
            raise UsageError("a cluster writes a file for each shard.", remedy=remedy)
        pattern /= "*" + _OUTPUT_SUFFIXES[format or "conllu"]
    if pattern.path.count("*") > 1 or not pattern.name.startswith("*"):
        raise UsageError("the output may have one *, at the start of the file's name, as in 'parsed/*.conllu.gz'.")
    return pattern, chosen_format(format, pattern.name)


def _expand_glob(pattern: Location) -> tuple[Location, list[str]]:
    """Return the folder in which a glob starts, and its matches. A folder that exists, as `news [2020]`, is no glob."""
    root = pattern.folder
    while glob.has_magic(root.path) and not root.files.isdir(root.path):
        root = root.folder
    matches = pattern.files.glob(glob.escape(root.path) + pattern.path.removeprefix(root.path))
    return root, [path for path in matches if pattern.files.isfile(path)]


def _input_files(given: Location, output_folder: Location) -> list[tuple[Location, str]]:
    """Return the files that a file, folder or glob names, each with its path from the folder."""
    if given.files.isfile(given.path):
        return [(given, given.name)]
    if glob.has_magic(given.path) and not given.files.isdir(given.path):
        root, paths = _expand_glob(given)
    elif not given.files.exists(given.path):
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(given))
    elif f"{output_folder}/".startswith(f"{given}/"):
        cause = f"the output is inside {given}, so a rerun would read it as input."
        raise UsageError(cause, remedy="Choose another folder.")
    else:
        root, paths = given, given.paths_below()
    found = []
    for path in sorted(paths):
        name = path.removeprefix(root.path).lstrip("/")
        is_hidden = "/." in f"/{name}"
        is_folder_marker = path.endswith("/")  # the empty object by which S3's console makes a folder
        if not is_hidden and not is_folder_marker:
            found.append((given.at(path), name))
    if not found:
        raise DataError("there are no files here.", str(given))
    return found


def plan_shards(inputs: Sequence[str], pattern: Location) -> list[Shard]:
    """Return a shard for each file that `inputs` name. No output may be an input, or another shard's output."""
    by_output: dict[Location, Shard] = {}
    for url in inputs:
        for file, name in _input_files(Location.of(url), pattern.folder):
            output = pattern.at(pattern.path.replace("*", _without_ending(name)))
            if output in by_output:
                cause = f"{by_output[output].name} and {file} would both be written to {output}."
                raise UsageError(cause, remedy="Rename one, or name the folder that holds both.")
            by_output[output] = Shard(str(file), (file,), (output,))
    for shard in by_output.values():
        if shard.inputs[0] in by_output:
            cause = f"{shard.name} is both an input and an output."
            raise UsageError(cause, remedy="Choose another folder for the output.")
    return list(by_output.values())


def _require_same_settings(record: Location, settings: Mapping[str, object]) -> None:
    try:
        before = dict(json.loads(record.files.cat_file(record.path)))
    except (ValueError, TypeError):
        cause = "the note of the earlier run's settings is damaged."
        raise DataError(cause, str(record), remedy="Remove it.") from None
    if changed := [f"--{name}" for name in settings if before.get(name) != settings[name]]:
        cause = f"the shards in {record.folder} were made with another {' and '.join(changed)}."
        raise UsageError(cause, remedy="Remove them, or choose another folder.")


def prepare_folder(pattern: Location, shards: Sequence[Shard], settings: Mapping[str, object]) -> None:
    """Make the output folders, and record the settings there, so that a rerun cannot mix shards of different kinds."""
    outputs = [shard.outputs[0] for shard in shards]
    record = pattern.folder / f".hdcore-job{pattern.name.removeprefix('*')}.json"
    pattern.folder.make_folder()
    is_rerun = record.files.exists(record.path) and existing(outputs)
    if is_rerun:
        _require_same_settings(record, settings)
    for folder in {output.folder for output in outputs}:
        folder.make_folder()
    if not is_rerun:
        with record.writing() as file:
            file.write(json.dumps(settings).encode())
