"""Sentence boundaries: lines that end in a sentence mark are joined into paragraphs of ten, and split again."""

import gzip
import re
import textwrap
from itertools import accumulate

import pytest

import hdcore
from bench.measure import MILLION, at_least, once, report
from tests.support import data_file, read_whole

_ends_in_mark = re.compile(r"[।॥|.?!][\"'”’)]*$").search


def report_boundaries(benchmark, lines):
    """Paragraph ends are given, so they are not counted."""
    lines = [line.strip() for line in lines if _ends_in_mark(line.strip())]
    paragraphs = [lines[first : first + 10] for first in range(0, len(lines), 10)]
    split = once(benchmark, lambda: [hdcore.loads(" ".join(paragraph)) for paragraph in paragraphs])
    gold = {(n, end - 1) for n, part in enumerate(paragraphs) for end in accumulate(len(s) + 1 for s in part[:-1])}
    found = {(n, sentence[-1].end) for n, corpus in enumerate(split) for sentence in corpus[:-1]}
    right = 100 * len(gold & found)
    f = 2 * right / (len(gold) + len(found))
    report(benchmark, lines=len(lines), precision=right / len(found), recall=right / len(gold), f=f)


def test_ntrex(benchmark):
    with gzip.open(data_file("bitext/ntrex/hi.txt.gz"), "rt", encoding="utf-8") as lines:
        report_boundaries(benchmark, lines)
    at_least(benchmark, f=99.4)


def test_hindi_pud(benchmark):
    sentences = read_whole(data_file("ud/hi_pud-ud-test.conllu.gz"))
    report_boundaries(benchmark, [sentence.text for sentence in sentences])
    at_least(benchmark, f=99.8)


def _ntrex_paragraphs():
    with gzip.open(data_file("bitext/ntrex/hi.txt.gz"), "rt", encoding="utf-8") as file:
        lines = [line.strip() for line in file if _ends_in_mark(line.strip())]
    return [" ".join(lines[first : first + 10]) for first in range(0, len(lines), 10)]


def _wrapped(paragraphs, width):
    return [textwrap.fill(text, width, break_long_words=False, break_on_hyphens=False) for text in paragraphs]


def test_hard_wrapping(benchmark):
    """The share of sentences that come out the same when their paragraphs are wrapped."""

    def sentences(paragraphs):
        return {" ".join(sentence.text.split()) for sentence in hdcore.loads("\n\n".join(paragraphs))}

    paragraphs = _ntrex_paragraphs()
    whole = once(benchmark, lambda: sentences(paragraphs))
    same = {f"same_at_{width}": len(whole & sentences(_wrapped(paragraphs, width))) for width in (40, 72)}
    report(benchmark, **{name: 100 * count / len(whole) for name, count in same.items()})
    at_least(benchmark, same_at_40=99.6, same_at_72=99.6)


def test_hyphens_at_line_ends(benchmark):
    """NTREX's own compounds, and its long words cut before their middle syllable. The word list has no NTREX."""
    text = " ".join(_ntrex_paragraphs())
    compounds = re.findall("(?<![\\w\u0900-\u0963-])([\u0900-\u0963]+)-([\u0900-\u0963]+)(?= )", text)
    syllables = [
        re.findall("(?:.\u093c?\u094d)*.[\u0900-\u0903\u093c-\u094d]*", word)
        for word in re.findall("[\u0900-\u0963]+", text)
    ]
    halves = [
        ("".join(parts[: len(parts) // 2]), "".join(parts[len(parts) // 2 :])) for parts in syllables if len(parts) > 3
    ]

    def joined(pairs):
        return 100 * (hdcore.loads("\n\n".join(f"{first}-\n{second}" for first, second in pairs)).lengths == 1).mean()

    wraps_joined = once(benchmark, lambda: joined(halves))
    report(benchmark, wraps=len(halves), wraps_joined=wraps_joined)
    report(benchmark, compounds=len(compounds), compounds_kept=100 - joined(compounds))
    at_least(benchmark, wraps_joined=96.5, compounds_kept=72)


@pytest.mark.parametrize("width", [None, 72], ids=["a paragraph a line", "wrapped"])
def test_reading_speed(benchmark, tmp_path, width):
    paragraphs = _wrapped(_ntrex_paragraphs(), width) if width else _ntrex_paragraphs()
    (tmp_path / "text").write_text("\n\n".join(paragraphs * 10), encoding="utf-8")
    words = benchmark.pedantic(lambda: sum(batch.token_count for batch in hdcore.read(tmp_path / "text")), rounds=5)
    report(benchmark, million_words_a_second=words / benchmark.stats["min"] / MILLION)
