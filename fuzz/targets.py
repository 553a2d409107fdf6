"""Each target takes any bytes. It may refuse them with hdcore's own errors; any other exception is a bug."""

import json
import tempfile
import warnings
from contextlib import suppress
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

import hdcore
from hdcore.evaluation.scores import evaluate
from hdcore.formats.registry import FORMATS
from hdcore.formats.source import Source
from hdcore.formats.streams import read_sources
from hdcore.models.base import open_model
from hdcore.models.file import ModelFile, read_model_file
from hdcore.render.picture import view
from hdcore.text.transliteration import transliterate
from hdcore.treebank.faults import find_faults
from hdcore.treebank.statistics import stats

FIXTURES = Path(__file__).parent.parent / "tests" / "fixtures"
_READERS = [None, *FORMATS]
_WRITERS = ["ssf", "ssf-chunks", "conllu", "conllx", "jsonl"]
_USES = [
    find_faults,
    lambda corpus: stats([corpus]),
    lambda corpus: evaluate(corpus, corpus[::-1]),
    lambda corpus: ElementTree.fromstring(view(corpus[:3]).svg()),
    lambda corpus: str(view(corpus)),
    lambda corpus: hdcore.dumps(transliterate(corpus, "wx"), "ssf-chunks"),
    lambda corpus: hdcore.dumps(transliterate(corpus, "devanagari"), "ssf"),
]


def _words(corpus):
    return [[token.form.split() for token in sentence] for sentence in corpus]


def readers(data):
    """The first byte chooses a reader, and the second what is done with the sentences."""
    if len(data) < 2:
        return
    source, choice = Source("input", data=data[2:]), data[1] % (len(_WRITERS) + len(_USES))
    with warnings.catch_warnings(action="ignore", category=hdcore.HdcoreWarning):
        try:
            batches = list(read_sources([source], _READERS[data[0] % len(_READERS)], lambda error: None))
        except hdcore.DataError:
            return
        for corpus in batches:
            if choice >= len(_WRITERS):
                with suppress(hdcore.DataError):
                    _USES[choice - len(_WRITERS)](corpus)
            else:  # whatever is read can be written, and reads back as the same words
                again = hdcore.loads(hdcore.dumps(corpus, _WRITERS[choice]), _WRITERS[choice])
                assert _words(again) == _words(corpus)


def reader_seeds():
    for name, format in (("tiny.ssf", "ssf"), ("tiny.conllu", "conllu"), ("tiny.conllx", "conllx")):
        corpus = hdcore.loads((FIXTURES / name).read_text(encoding="utf-8"), format)
        for index in range(len(corpus)):
            for number, writer in enumerate(FORMATS):
                yield bytes([number + 1, index + number]) + hdcore.dumps(corpus[index : index + 1], writer).encode()
    yield bytes([_READERS.index("ssf"), 0]) + "घर\tNN\tB-NP\nमें\tPSP\tI-NP\n".encode()


@cache
def _sound_model():
    return read_model_file(FIXTURES / "neural-format-1.safetensors")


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


def _damaged_file(edits):
    """Six bytes make an edit. Most come before the checksum is made, so that they reach the checks behind it."""
    description, tensors, late = json.loads(json.dumps(_sound_model().description)), dict(_sound_model().tensors), []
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


def model(data):
    try:
        file = _damaged_file(data)
    except UnicodeEncodeError:
        return
    with (
        tempfile.NamedTemporaryFile() as stored,
        warnings.catch_warnings(action="ignore"),
        suppress(hdcore.HdcoreError),
    ):
        stored.write(file)
        stored.flush()
        parsed = open_model(read_model_file(stored.name)).annotate(hdcore.loads("मीरा ने 2 आम खाए। Mohan"))
        hdcore.dumps(parsed)


def model_seeds():
    return [bytes([kind, which, 1, 2, 3, 4]) for kind in range(5) for which in range(0, 60, 3)]


TARGETS = {"readers": (readers, reader_seeds), "model": (model, model_seeds)}
