import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fuzz.targets import TARGETS
from hdcore.formats import source
from hdcore.formats._bytes import count_lines, is_utf8

EDGES = [b"\n", b"a", *(bytes([b]) for b in b"\x80\x8f\x90\x9f\xa0\xbf\xc0\xc1\xc2\xdf\xe0\xed\xef\xf0\xf4\xf5")]


def test_the_utf8_check_agrees_with_python():
    chance, verdicts = random.Random(1), set()
    for _ in range(40_000):
        middle = b"".join(chance.choices(EDGES, k=chance.randrange(5)))
        data = b"a" * chance.randrange(36) + middle + "क".encode() * chance.choice([0, 0, 1, 9])
        verdicts.add(expected := data.decode(errors="ignore").encode() == data)
        assert is_utf8(data) == expected, data
    assert verdicts == {True, False}


@given(st.binary(max_size=40), st.sampled_from([1, 3, 5000]))
def test_lines_are_counted(data, times):
    assert count_lines((data + b"\n") * times) == (data.count(b"\n") + 1) * times


@pytest.mark.parametrize("size", [5, 6, 7, 16])
def test_characters_may_straddle_pieces(monkeypatch, size):
    monkeypatch.setattr(source, "BLOCK_BYTES", size)
    text = "aक😀é\n" * 9
    assert (
        b"".join(block.data for block in source.Source("x", data=b"\xef\xbb\xbf" + text.encode()).blocks())
        == text.encode()
    )


@pytest.mark.filterwarnings("ignore::hdcore.HdcoreWarning")
@pytest.mark.parametrize(("name", "runs"), [("readers", 600), ("text", 200), ("documents", 200), ("notations", 300)])
def test_damaged_files_are_read_back_or_refused(name, runs):
    """A fuzz target raises on any other outcome."""
    target, make_seeds = TARGETS[name]
    chance, seeds = random.Random(1), list(make_seeds())
    for _ in range(runs):
        data, donor = bytearray(chance.choice(seeds)), chance.choice(seeds)
        data[1] = chance.randrange(256) if name in ("readers", "documents") else data[1]
        for _ in range(chance.randrange(4)):
            at, start = chance.randrange(2, len(data) + 1), chance.randrange(len(donor))
            data[at : at + chance.randrange(12)] = donor[start : start + chance.randrange(12)]
        target(bytes(data))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["model", "linear"])
def test_damaged_models_parse_or_are_refused(name):
    target, make_seeds = TARGETS[name]
    for seed in make_seeds():
        target(seed)
