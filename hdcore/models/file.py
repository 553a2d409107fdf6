"""Model files: safetensors, with a JSON description and a checksum in the metadata."""

import json
import os
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import safetensors.numpy
from numpy.typing import NDArray

from hdcore.errors import ModelError
from hdcore.formats.source import PathLike

FORMAT_VERSION = 1
_LARGEST_HEADER = 100_000_000  # safetensors' own limit

Tensors: TypeAlias = dict[str, NDArray[Any]]


@dataclass(frozen=True)
class ModelFile:
    description: dict[str, Any]
    tensors: Tensors
    source: str = "<model>"

    def with_part(self, name: str, part: "ModelFile") -> "ModelFile":
        """This file with another model nested in it."""
        parts = {**self.description.get("parts", {}), name: part.description}
        return ModelFile({**self.description, "parts": parts}, self.tensors | nested(name, part.tensors), self.source)

    def part(self, name: str) -> "ModelFile":
        return ModelFile(self.description["parts"][name], unnested(name, self.tensors), self.source)

    def with_text(self, name: str, text: str) -> "ModelFile":
        """This file with a rule file stored in it."""
        return ModelFile(self.description, self.tensors | {name: np.frombuffer(text.encode(), np.uint8)}, self.source)

    def text(self, name: str) -> str:
        return self.tensors[name].tobytes().decode()

    def around(
        self, kind: str, reads: Iterable[str] = (), labels: Iterable[str] = (), makes: Iterable[str] = ()
    ) -> "ModelFile":
        """A file of another kind with this as its part `base`.

        It also `reads` these columns and gives these `labels`. The input need not have the columns that it `makes`.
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
        """What a user is shown."""
        keys = ("parser", "format_version", "reads", "labels", "command", "data", "credit", "licence")
        return {"path": self.source, **{key: self.description.get(key) for key in keys}}

    def to_bytes(self) -> bytes:
        description = json.dumps({"format_version": FORMAT_VERSION, **self.description}, ensure_ascii=False)
        tensors = {name: np.ascontiguousarray(array) for name, array in self.tensors.items()}
        # One entry, because safetensors writes several in no fixed order.
        return safetensors.numpy.save(tensors, {"hdcore": f"{_checksum(description, tensors)} {description}"})


def nested(name: str, tensors: Tensors) -> Tensors:
    return {f"{name}/{key}": array for key, array in tensors.items()}


def unnested(name: str, tensors: Tensors) -> Tensors:
    return {key.removeprefix(f"{name}/"): array for key, array in tensors.items() if key.startswith(f"{name}/")}


def _checksum(description: str, tensors: Tensors) -> str:
    crc = zlib.crc32(description.encode(errors="replace"))
    for name, array in sorted(tensors.items()):
        crc = zlib.crc32(array.ravel().data, zlib.crc32(f"{name} {array.dtype} {array.shape}".encode(), crc))
    return f"{crc:08x}"


def read_model_file(path: PathLike, maker: str = "hdcore train") -> ModelFile:
    """`maker` is the command that writes the kind of file wanted."""
    source = os.fspath(path)
    cut_short = "the model file is cut short: it has {} bytes and needs at least {}. Copy or train it again."
    damaged = "the model file is damaged: {}. Copy or train it again."
    foreign = f"this is not an hdcore model. Give a file that `{maker}` wrote."
    with open(path, "rb") as file:
        data = file.read(9)
        if len(data) < 9:
            raise ModelError(cut_short.format(len(data), 9), source)
        header_end = 8 + int.from_bytes(data[:8], "little")
        if data[8:] != b"{" and not 8 < header_end <= _LARGEST_HEADER:
            raise ModelError(foreign, source)
        data += file.read()
    if len(data) < header_end <= _LARGEST_HEADER:
        raise ModelError(cut_short.format(len(data), header_end), source)
    try:
        header = json.loads(data[8:header_end])
        entry = header.pop("__metadata__", {}).get("hdcore")
        size = header_end + max((tensor["data_offsets"][1] for tensor in header.values()), default=0)
        checksum, _, text = (entry or " {}").partition(" ")
        description = json.loads(text)
        version = description.get("format_version")
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise ModelError(damaged.format("its header cannot be read"), source) from None
    if not entry:
        raise ModelError(foreign, source)
    if isinstance(version, int) and version > FORMAT_VERSION:
        cause = (
            f"the model is from a newer release: its format is {version}, and this one reads up to {FORMAT_VERSION}."
        )
        raise ModelError(f"{cause} Upgrade hdcore.", source)
    if len(data) < size:
        raise ModelError(cut_short.format(len(data), size), source)
    try:
        tensors = safetensors.numpy.load(data)
    except (safetensors.SafetensorError, LookupError, ValueError) as error:
        raise ModelError(damaged.format(error), source) from None
    if checksum != _checksum(text, tensors):
        raise ModelError(damaged.format("its checksum does not match"), source)
    return ModelFile(description, tensors, source)
