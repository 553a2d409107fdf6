"""Fuzz targets for the model loaders."""

import json
import tempfile
from contextlib import suppress
from functools import cache

import numpy as np

import hdcore
from hdcore.models.base import open_model
from hdcore.models.file import ModelFile, read_model_file
from tests.support import FIXTURES


@cache
def _sound_model(kind):
    return read_model_file(FIXTURES / f"{kind}-format-1.safetensors")


_ODD_VALUES = [None, -1, 2**40, 1e400, "", "\0", "\ud800", [], [[]], {}, {"": []}, True]


def _damage_description(node, path, value):
    """Follows the bytes of `path` down the JSON, and replaces what it comes to."""
    keys = list(node) if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else []
    if not path or not keys or path[0] == 255:
        return value
    key = keys[path[0] % len(keys)]
    node[key] = _damage_description(node[key], path[1:], value)
    return node


def _damage_tensor(tensor, kind, place, value):
    if kind == 0:
        tensor = tensor.copy()
        tensor.reshape(-1).view(np.uint8)[place % max(tensor.nbytes, 1) :][:1] = value
        return tensor
    if kind == 1:
        axis = value % tensor.ndim
        return np.take(tensor, range(place % (2 * tensor.shape[axis] + 1)), axis, mode="wrap")
    return [tensor.T, tensor.reshape(-1), tensor[None], np.zeros(tensor.shape, ["i1", "i4", "f4", "u8"][place % 4])][
        value % 4
    ]


def _damaged_file(sound, edits):
    """Six bytes make an edit. Most come before the checksum is made, so that they reach the checks behind it."""
    description, tensors, late = json.loads(json.dumps(sound.description)), dict(sound.tensors), []
    for kind, which, high, low, more, value in zip(*[iter(edits[:48])] * 6, strict=False):
        name, place = sorted(tensors)[which % len(tensors)], high << 8 | low
        if kind % 5 < 3:
            tensors[name] = (
                _damage_tensor(tensors[name], kind % 5, place, value) if tensors[name].size else tensors[name]
            )
        elif kind % 5 == 3:
            odd = json.loads(json.dumps(_ODD_VALUES[value % len(_ODD_VALUES)]))
            _damage_description(description, [which % 255, high, low, more], odd)
        else:
            late.append((place, value, more == 0))
    data = bytearray(ModelFile(description, tensors).to_bytes())
    for place, value, cut in late:
        data[place : None if cut else place + 1] = [value]
    return data


def _load_and_parse(kind, edits, corpus):
    try:
        file = _damaged_file(_sound_model(kind), edits)
    except UnicodeEncodeError:
        return
    with tempfile.NamedTemporaryFile() as stored, suppress(hdcore.HdcoreError):
        stored.write(file)
        stored.flush()
        hdcore.dumps(open_model(read_model_file(stored.name)).annotate(corpus))


def model(data):
    """The bytes are edits to a neural model."""
    _load_and_parse("neural", data, hdcore.loads("मीरा ने 2 आम खाए। Mohan"))


def model_seeds():
    return [bytes([kind, which, 1, 2, 3, 4]) for kind in range(5) for which in range(0, 60, 3)]


@cache
def _tagged():
    return hdcore.Corpus.concatenate(hdcore.read(FIXTURES / "tiny.conllx"))[:2]


def linear(data):
    """The first byte chooses a transition parser or a graph parser, and the rest are edits to it."""
    if data:
        _load_and_parse(("arc-eager", "eisner")[data[0] % 2], data[1:], _tagged())


def linear_seeds():
    return [bytes([parser, kind, which, 0, 2, 3, 4]) for parser in range(2) for kind in range(5) for which in range(10)]
