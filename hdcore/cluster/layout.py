"""Which input shards there are, and where the output of each goes."""

import errno
import glob
import json
import os
import posixpath
import re
from collections.abc import Iterator, Mapping, Sequence

from hdcore.cluster.storage import Location, existing
from hdcore.cluster.tasks import Shard
from hdcore.errors import DataError, UsageError
from hdcore.formats.registry import FORMATS, PARQUET, output_format
from hdcore.formats.source import COMPRESSORS

_SUFFIXES = {name: (*format.suffixes, ".txt")[0] for name, format in FORMATS.items()}
_SUFFIXES |= {"ssf-chunks": ".ssf", PARQUET: ".parquet"}
_KNOWN = {".json", *_SUFFIXES.values(), *(suffix for format in FORMATS.values() for suffix in format.suffixes)}
# Other endings stay, because they may be all that tells shards apart: part.001.
_ENDING = re.compile("(?i)(?<=[^/])({})?({})?$".format(*("|".join(map(re.escape, s)) for s in (_KNOWN, COMPRESSORS))))


def output_pattern(output: str, format: str | None) -> tuple[Location, str]:
    """A path with `*` where a shard's name goes, and the format."""
    pattern = Location.of(output)
    if "*" not in pattern.path:
        if ending := pattern.name.removeprefix(_ENDING.sub("", pattern.name)):
            raise UsageError(f"a cluster writes a file for each shard. Give -o a folder, or 'FOLDER/*{ending}'.")
        pattern /= "*" + _SUFFIXES[format or "conllu"]
    if pattern.path.count("*") > 1 or not pattern.name.startswith("*"):
        raise UsageError("the output may have one *, at the start of the file's name, as in 'parsed/*.conllu.gz'.")
    return pattern, format or output_format(pattern.name)


def _files(given: Location, outputs: Location) -> Iterator[tuple[Location, str]]:
    """The files that a file, folder or glob names, each with its path from the folder."""
    if given.files.isfile(given.path):
        yield given, given.name
        return
    if glob.has_magic(given.path) and not given.files.isdir(given.path):
        root = posixpath.dirname(re.split(r"[*?[]", given.path)[0])
        paths = [path for path in given.files.glob(given.path) if given.files.isfile(path)]
    elif not given.files.exists(given.path):
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(given))
    elif f"{outputs}/".startswith(f"{given}/"):
        raise UsageError(f"the output is inside {given}, so a rerun would read it as input. Choose another folder.")
    else:
        root, paths = given.path, given.files.find(given.path)
    names = {path: path.removeprefix(root).lstrip("/") for path in sorted(paths)}
    shown = [(given.at(path), name) for path, name in names.items() if "/." not in f"/{name}"]
    if not shown:
        raise DataError("there are no files here.", str(given))
    yield from shown


def plan_shards(inputs: Sequence[str], pattern: Location) -> list[Shard]:
    shards: dict[Location, Shard] = {}
    for file, name in (found for url in inputs for found in _files(Location.of(url), pattern.folder)):
        output = pattern.at(pattern.path.replace("*", _ENDING.sub("", name)))
        if output in shards:
            cause = f"{shards[output].name} and {file} would both be written to {output}."
            raise UsageError(f"{cause} Rename one, or name the folder that holds both.")
        shards[output] = Shard(str(file), (file,), (output,))
    for shard in shards.values():
        if shard.inputs[0] in shards:
            raise UsageError(f"{shard.name} is both an input and an output. Choose another folder for the output.")
    return list(shards.values())


def prepare_folder(pattern: Location, shards: Sequence[Shard], settings: Mapping[str, object]) -> None:
    """Makes the folders, and notes the settings there, so that a rerun cannot mix shards of different kinds."""
    outputs = [shard.outputs[0] for shard in shards]
    note = pattern.folder / f".hdcore-job{pattern.name[1:]}.json"
    is_rerun = note.files.exists(note.path) and existing(outputs)
    if is_rerun:
        try:
            before = dict(json.loads(note.files.cat_file(note.path)))
        except (ValueError, TypeError):
            raise DataError("the note of the earlier run's settings is damaged. Remove it.", str(note)) from None
        if changed := [f"--{name}" for name in settings if before.get(name) != settings[name]]:
            cause = f"the shards in {pattern.folder} were made with another {' and '.join(changed)}."
            raise UsageError(f"{cause} Remove them, or choose another folder.")
    for folder in {pattern.folder, *(output.folder for output in outputs)}:
        folder.files.makedirs(folder.path, exist_ok=True)
    if not is_rerun:
        with note.writing() as file:
            file.write(json.dumps(settings).encode())
