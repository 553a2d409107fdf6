import random
from dataclasses import replace

import numpy as np
import pytest
import safetensors.numpy

import hdcore
from hdcore.models.base import BUNDLED_MODEL, NAMED_MODELS, open_model
from hdcore.models.file import read_model_file
from hdcore.native import core
from tests.support import FIXTURES, run

TINY = FIXTURES / "neural-format-1.safetensors"


def load(tmp_path, data):
    (tmp_path / "model").write_bytes(data)
    return hdcore.load(tmp_path / "model")


@pytest.mark.parametrize("version", [1, 2])
def test_a_model_of_each_format_still_gives_the_same_parse(version):
    nlp = hdcore.load(FIXTURES / f"neural-format-{version}.safetensors")
    (sentence,) = nlp("मीरा ने मीठे आम खाए।")
    assert nlp.info["format_version"] == version
    assert sentence[0].vibhakti == "0_ने"
    assert [(token.lemma, token.xpos, token.chunk, token.head, token.deprel) for token in sentence[2:5]] == [
        ("मीठा", "JJ", "NP2", 4, "nmod__adj"),
        ("आम", "NN", "NP2", 5, "k2"),
        ("खा", "VM", "VGF", 0, "main"),
    ]


def test_feature_hashes_never_change():
    def mix(x):
        x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        x = (x ^ x >> 27) * 0x94D049BB133111EB % 2**64
        return x ^ x >> 31

    def hashed(text, seed):
        state = 0xCBF29CE484222325 ^ mix(seed)
        for byte in text.encode():
            state = (state ^ byte) * 0x100000001B3 % 2**64
        return mix(state)

    word = "किताबों\tNN\0".encode()
    texts = ["किताबों", "कि", "कित", "किताब", "ं", "ों", "बों", "ाबों", "\x07", "x", "NN"]
    seeds = [0, 12, 13, 15, 21, 22, 23, 24, 1, 2, 30]
    assert core.neural.feature_keys(word, word).tolist() == list(map(hashed, texts, seeds))


@pytest.mark.parametrize(("path", "megabytes"), [(BUNDLED_MODEL, 15), (NAMED_MODELS["fast"], 5)])
def test_the_bundled_models_are_small_and_credited(path, megabytes):
    assert path.stat().st_size <= megabytes * 1e6
    info = hdcore.load(path).info
    assert info["licence"] == "CC BY-NC-SA 4.0"
    assert "IIIT Hyderabad" in info["credit"]


def test_the_fast_model_is_found_by_name():
    text, fast = "बच्चों ने बगीचे में आम खाए।", hdcore.load("fast", confidence=True)
    assert fast.info == hdcore.load(NAMED_MODELS["fast"]).info != hdcore.load().info
    assert [token.deprel for token in fast(text)[0]] == ["k1", "lwg__psp", "k7p", "lwg__psp", "k2", "main", "rsym"]
    assert run("parse", "--model", "fast", "--confidence", stdin=text).stdout == hdcore.dumps(fast(text))


def test_a_file_named_fast_comes_before_the_bundled_model(tmp_path, monkeypatch):
    (tmp_path / "fast").write_bytes(TINY.read_bytes())
    monkeypatch.chdir(tmp_path)
    assert hdcore.load("fast").info == hdcore.load(TINY).info | {"path": "fast"}


@pytest.mark.parametrize("size", [0, 5, 100, 20_000, -1])
def test_a_file_cut_short(tmp_path, size):
    with pytest.raises(hdcore.ModelError, match="cut short"):
        load(tmp_path, TINY.read_bytes()[:size])


def test_any_flipped_bit_is_caught(tmp_path):
    data, choose = TINY.read_bytes(), random.Random(0)
    header = int.from_bytes(data[:8], "little")
    for place in [*range(10), *choose.sample(range(header - 8), 150), *choose.sample(range(header, len(data)), 50)]:
        with pytest.raises(hdcore.ModelError, match="damaged" if place > header + 8 else None):
            load(tmp_path, data[:place] + bytes([data[place] ^ 1 << choose.randrange(8)]) + data[place + 1 :])


@pytest.mark.parametrize("change", [{"format_version": 99}, {"parser": "telepathic"}])
def test_a_file_from_a_newer_release(tmp_path, change):
    file = read_model_file(TINY)
    with pytest.raises(hdcore.ModelError, match=r"newer.*Upgrade"):
        load(tmp_path, replace(file, description=file.description | change).to_bytes())


@pytest.mark.parametrize(
    "data", [b"1\tword\t_\t_\t_\n" * 9, safetensors.numpy.save({"a": np.zeros(3)})], ids=["text", "other"]
)
def test_a_file_of_another_kind(tmp_path, data):
    with pytest.raises(hdcore.ModelError, match="not an hdcore model"):
        load(tmp_path, data)


def test_the_core_checks_every_array():
    file = read_model_file(TINY)
    for name, array in file.tensors.items():
        faults = [array[:-1], array[..., None], array.astype(np.float64), None]
        faults += [np.full_like(array, np.nan)] if array.dtype == np.float32 else []
        faults += [array + 1000] if array.dtype == np.int32 else []
        for fault in faults:
            tensors = {key: value for key, value in (file.tensors | {name: fault}).items() if value is not None}
            with pytest.raises(hdcore.ModelError, match="damaged"):
                open_model(replace(file, tensors=tensors))
