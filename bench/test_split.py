"""Sentence boundaries: lines that end in a sentence mark are joined into paragraphs of ten, and split again."""

import gzip
import re
from itertools import accumulate

import hdcore
from bench.measure import at_least, once, report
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
    at_least(benchmark, f=99.2)


def test_hindi_pud(benchmark):
    sentences = read_whole(data_file("ud/hi_pud-ud-test.conllu.gz"))
    report_boundaries(benchmark, [sentence.text for sentence in sentences])
    at_least(benchmark, f=99.8)
