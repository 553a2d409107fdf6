"""Each limit in the docs holds under a memory cap, on input that would not fit under it if the limit came too late."""

import bz2
import gzip
import lzma
import os
import shutil
from functools import cache
from itertools import product

import pytest

from tests.support import FIXTURES, read_whole

MEMORY_BYTES = 128 << 20  # of address space, beyond what the imports take
ROW = "1\tराम\t_\t_\tNNP\t_\t0\tmain\t_\t_\n"
TRAIN = "train tiny.conllx --threads 1 -o out --parser"
LINE = "in:1: the line is longer than the limit of 1 MiB"
NO_SPACE = "in:1: over 1 MiB of text has no space"
RECORD = "in:1: the line is longer than the limit of 16 MiB"
SENTENCE = "in:1: the sentence is larger than the limit of 16 MiB"
RULE_READERS = [
    "annotate tiny.conllx --rules in",
    "expand tiny.conllx --rules in",
    "frames tiny.conllx --frames in",
    "constraints tiny.conllx --lexical in",
    "discourse tiny.conllx --lexicon in",
    "prepositions tiny.conllx --rules in",
    "nulls tiny.conllx --method rules --cues in",
]


@cache
def bomb(unit, library=gzip):
    """4 GiB of `unit`, over and over."""
    return library.compress(unit.encode() * ((1 << 20) // len(unit.encode()))) * 4096


@pytest.fixture
def capped(launch, tmp_path):
    """Runs a command line on the file `in`."""
    shutil.copy(FIXTURES / "tiny.conllx", tmp_path)

    def run(line, data):
        (tmp_path / "in").write_bytes(data.encode() if isinstance(data, str) else data)
        return launch(line, memory_bytes=MEMORY_BYTES)

    return run


@pytest.fixture
def refuses(capped, tmp_path):
    def check(line, data, message, status=1):
        found, said = capped(line if " -o " in line or "eval" in line else f"{line} -o out", data)
        assert (found, message in said) == (status, True), said
        assert sorted(os.listdir(tmp_path)) == ["in", "tiny.conllx"]

    return check


def test_the_cap_stops_what_has_no_limit(refuses):
    refuses("align in tiny.conllx", bomb("a" * 9999 + "\n"), "out of memory")


@pytest.mark.parametrize("library", [gzip, lzma, bz2])
def test_a_bomb_with_no_line_end(refuses, library):
    refuses("parse in", bomb("a", library), NO_SPACE)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        *((f"parse in --from {format}", LINE) for format in ("lines", "tokens", "conllu", "conllx", "ssf")),
        ("parse in --from jsonl", RECORD),
        ("parse in --text-field text --on-error skip", RECORD),
        ("align in tiny.conllx", LINE),
        ("align in tiny.conllx --from text", NO_SPACE),
        ("align tiny.conllx tiny.conllx --dictionary in", LINE),
        ("align tiny.conllx tiny.conllx --method melamed --stop-words in", LINE),
        ("align-eval --score in in", LINE),
        (f"{TRAIN} arc-eager --features in", LINE),
        *((line, LINE) for line in RULE_READERS),
    ],
)
def test_an_endless_line(refuses, line, message):
    refuses(line, bomb("a"), message)


@pytest.mark.parametrize(
    ("format", "unit", "message"),
    [
        ("conllu", ROW, SENTENCE),
        ("ssf", "1\t((\tNP\n", SENTENCE),
        ("ssf", "<header>\n", "in:1: "),
    ],
    ids=["conllu", "ssf", "ssf header"],
)
def test_an_endless_sentence(refuses, format, unit, message):
    refuses(f"convert in --from {format}", bomb(unit), message)


@pytest.mark.parametrize("line", RULE_READERS)
def test_an_endless_rule_file(refuses, line):
    refuses(line, bomb("a rule\n"), "in: a rule file may take up to 16 MiB")


def sentence(words):
    return "".join(f"{word}\tराम\t_\t_\tNNP\t_\t{word - 1}\tk1\t_\t_\n" for word in range(1, words + 1)) + "\n"


def templates(count):
    names = product(
        range(10), *[["", ".head", ".ldep", ".rdep", ".prev", ".next"]] * 3, ["pos", "form", "lemma", "vib"]
    )
    return "\n".join(list(dict.fromkeys("s{}{}{}{}.{}".format(*name) for name in names))[:count])


PAST_THE_LIMIT = {
    "a word list may have up to 200,000 words": (
        "annotate tiny.conllx --rules in",
        lambda: "@all =\n" + "".join(f" w{number}\n" for number in range(200_001)),
    ),
    "nested up to 40 deep": (
        "discourse tiny.conllx --lexicon in",
        lambda: "[adverbial]\nफिर ; then ; " + "(" * 20_000 + "pos=RB" + ")" * 20_000,
    ),
    "up to 1,000 spellings": ("discourse tiny.conllx --lexicon in", lambda: "[adverbial]\n" + "क|ख (ग) " * 60 + "; so"),
    "may have 2,000 rows": ("frames tiny.conllx --frames in", lambda: "frame *\n" + "k1 O X\n" * 2001),
    "up to 2,000 constraints": ("constraints tiny.conllx --lexical in", lambda: "never k1: pos=NN\n" * 2001),
    "7 features, and the limit is 6": (f"{TRAIN} arc-eager --features in", lambda: templates(7).replace("\n", "+")),
    "has over 5000 templates": (f"{TRAIN} arc-eager --features in", lambda: templates(5001)),
    "templates, with its pairs": (f"{TRAIN} arc-eager --features in", lambda: "pairs\n" + templates(5000)),
    "over the limit of 1000 for a picture": ("view in", lambda: sentence(50_000)),
}


@pytest.mark.parametrize("message", PAST_THE_LIMIT)
def test_too_many(refuses, message):
    line, make = PAST_THE_LIMIT[message]
    refuses(line, make(), message)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("view in --to svg", "at most 100 sentences"),
        ("constraints in -k 1001", "1<=x<=1000"),
        ("align in in --max-bead 9", "1<=x<=8"),
    ],
)
def test_asking_for_too_many(refuses, line, message):
    refuses(line, bomb(ROW + "\n"), message, status=2)


def test_asking_to_time_too_long_a_sentence(capped):
    status, said = capped("bench --lengths 100000", "")
    assert (status, "from 1 to 250" in said) == (2, True)


def test_a_huge_file_is_no_model(refuses):
    refuses("parse tiny.conllx --model /dev/zero", "", "not an hdcore model")


@pytest.mark.parametrize(("format", "sentences"), [("text", 40), ("lines", 1)])
def test_a_sentence_of_over_500_tokens_is_cut(capped, tmp_path, format, sentences):
    """Whole, its arcs' scores alone would take 1.6 GB."""
    status, said = capped(f"parse in --from {format} --threads 1 -o out", "राम " * 20_000)
    assert (status, "warning: in:1: " in said, "500" in said) == (0, True, True), said
    parsed = read_whole(tmp_path / "out")
    assert (parsed.token_count, len(parsed), (parsed.heads == 0).sum()) == (20_000, sentences, sentences)


def test_training_leaves_out_a_sentence_of_over_500_tokens(capped):
    status, said = capped("train tiny.conllx in --parser eisner --epochs 1 --threads 1 -o out", sentence(20_000))
    assert (status, "left out 1 sentences of over 500 tokens" in said) == (0, True), said


def test_the_aligner_reads_only_the_start_of_a_long_line(capped, tmp_path):
    """The pairs of its words would take 1.6 GB."""
    line = " ".join(map(str, range(20_000)))
    assert capped("align in in --threads 1 -o out.beads", f"a b\n{line}\nc d\n")[0] == 0
    assert (tmp_path / "out.beads").read_text().splitlines()[-1].startswith("[2]:[2]")
