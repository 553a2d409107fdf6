"""This module reads and writes model files: safetensors, with a JSON description and a checksum in the metadata."""

import json
import os
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import safetensors.numpy
from numpy.typing import NDArray

from hdcore.errors import ModelError, phrase
from hdcore.formats.sink import replacing
from hdcore.formats.source import PathLike

FORMAT_VERSION = 2  # the newest that can be read. Format 2 adds the `grammar` of Hindi neural models.
_LENGTH_BYTES = 8  # a safetensors file starts with the length of its JSON header, in so many bytes
_MAX_HEADER_BYTES = 100_000_000  # safetensors' own limit

Tensors: TypeAlias = dict[str, NDArray[Any]]


@dataclass(frozen=True)
class ModelFile:
    """The contents of a model file. `source` is its name in messages."""

    description: dict[str, Any]
    tensors: Tensors
    source: str = "<model>"

    def with_part(self, name: str, part: "ModelFile") -> "ModelFile":
        """Return this file with another model nested in it."""
        parts = {**self.description.get("parts", {}), name: part.description}
        return ModelFile({**self.description, "parts": parts}, self.tensors | nested(name, part.tensors), self.source)

    def part(self, name: str) -> "ModelFile":
        """Return the model that is nested under `name`."""
        return ModelFile(self.description["parts"][name], unnested(name, self.tensors), self.source)

    def with_text(self, name: str, text: str) -> "ModelFile":
        """Return this file with a rule file stored in it."""
        return ModelFile(self.description, self.tensors | {name: np.frombuffer(text.encode(), np.uint8)}, self.source)

    def text(self, name: str) -> str:
        """Return the rule file that is stored under `name`."""
        return self.tensors[name].tobytes().decode()

    def around(
        self, kind: str, reads: Iterable[str] = (), labels: Iterable[str] = (), makes: Iterable[str] = ()
    ) -> "ModelFile":
        """Return the file of a staged parser that has this one as its part `base`.

        Args:
            kind: The staged parser's kind.
            reads: The columns that its other stages read.
            labels: The labels that its other stages give.
            makes: The columns that its other stages compute, which the input therefore need not have.
        """
        inner = self.description
        description = {
            "parser": kind,
            "reads": sorted({*inner["reads"], *reads} - {*makes}),
            "labels": sorted({*inner["labels"], *labels}),
            "script": inner.get("script"),
        }
        return ModelFile(description, {}).with_part("base", self)

    def summary(self) -> dict[str, Any]:
        """Return the part of the description that users are shown."""
        keys = ("parser", "format_version", "reads", "labels", "command", "data", "credit", "licence")
        return {"path": self.source, **{key: self.description.get(key) for key in keys}}

    def save(self, path: PathLike) -> None:
        """Write the file, which appears whole or not at all."""
        with replacing(Path(path)) as out:
            out.write(self.to_bytes())

    def to_bytes(self) -> bytes:
        """Return the file's bytes, which are the same for the same contents."""
        description = json.dumps(
            {"format_version": _oldest_format(self.description), **self.description}, ensure_ascii=False
        )
        tensors = {name: np.ascontiguousarray(array) for name, array in self.tensors.items()}
        # One entry, because safetensors writes several in no fixed order.
        return safetensors.numpy.save(tensors, {"hdcore": f"{_checksum(description, tensors)} {description}"})


def _oldest_format(description: dict[str, Any]) -> int:
    """Return the oldest format that can hold the model, so that older releases open all that they can run."""
    return max([2 if "grammar" in description else 1, *map(_oldest_format, description.get("parts", {}).values())])


def nested(name: str, tensors: Tensors) -> Tensors:
    """Return the tensors with `name/` before their keys."""
    return {f"{name}/{key}": array for key, array in tensors.items()}


def unnested(name: str, tensors: Tensors) -> Tensors:
    """Return the tensors whose keys start with `name/`, without that prefix."""
    return {key.removeprefix(f"{name}/"): array for key, array in tensors.items() if key.startswith(f"{name}/")}


def _checksum(description: str, tensors: Tensors) -> str:
    crc = zlib.crc32(description.encode(errors="replace"))
    for name, array in sorted(tensors.items()):
        crc = zlib.crc32(f"{name} {array.dtype} {array.shape}".encode(), crc)
        crc = zlib.crc32(array.ravel().data, crc)
    return f"{crc:08x}"


def damaged(detail: object, source: str) -> ModelError:
    """Return the error for a model file whose contents are inconsistent."""
    cause = f"the model file is damaged: {detail}."
    return ModelError(cause, source, remedy="Copy or train it again.", kind="damaged-model")


def _truncated(size: int, needed: int, source: str) -> ModelError:
    cause = f"the model file is cut short: it has {size} bytes and needs at least {needed}."
    return ModelError(cause, source, remedy="Copy or train it again.", kind="damaged-model")


def read_model_file(path: PathLike, maker: str = phrase("hdcore train", "hdcore.train")) -> ModelFile:
    """Read a model file, and check its format version and checksum.

    Args:
        path: The file.
        maker: The command or function that writes the kind of file wanted. Errors name it.
    """
    source = os.fspath(path)
    not_a_model = ModelError("this is not an hdcore model.", source, remedy=f"Give a file that `{maker}` wrote.")
    with open(path, "rb") as file:
        data = file.read(_LENGTH_BYTES + 1)
        if len(data) <= _LENGTH_BYTES:
            raise _truncated(len(data), _LENGTH_BYTES + 1, source)
        header_end = _LENGTH_BYTES + int.from_bytes(data[:_LENGTH_BYTES], "little")
        if not data.endswith(b"{") and not _LENGTH_BYTES < header_end <= _MAX_HEADER_BYTES:
            raise not_a_model  # before reading the rest of what may be a huge file
        data += file.read()
    if len(data) < header_end <= _MAX_HEADER_BYTES:
        raise _truncated(len(data), header_end, source)
    try:
        header = json.loads(data[_LENGTH_BYTES:header_end])
        entry = header.pop("__metadata__", {}).get("hdcore")
        size = header_end + max((tensor["data_offsets"][1] for tensor in header.values()), default=0)
        checksum, _, text = (entry or " {}").partition(" ")
        description = json.loads(text)
        version = description.get("format_version")
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise damaged("its header cannot be read", source) from None
    if not entry:
        raise not_a_model
    if isinstance(version, int) and version > FORMAT_VERSION:
        cause = (
            f"the model is from a newer release: its format is {version}, and this one reads up to {FORMAT_VERSION}."
        )
        raise ModelError(cause, source, remedy="Upgrade hdcore.", kind="newer-model")
    if len(data) < size:
        raise _truncated(len(data), size, source)
    try:
        tensors = safetensors.numpy.load(data)
    except (safetensors.SafetensorError, LookupError, ValueError) as error:
        raise damaged(error, source) from None
    if checksum != _checksum(text, tensors):
        raise damaged("its checksum does not match", source)
    return ModelFile(description, tensors, source)
