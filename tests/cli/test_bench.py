"""`hdcore bench`: what it measures and prints. No test here depends on a time."""

import json
import re

import hdcore
from hdcore.throughput.decoders import DECODERS
from hdcore.throughput.tasks import made_up_bitext
from tests.support import run


def test_each_decoder_is_measured_as_asked():
    options = "--lengths", 4, "--isa", "portable", "--threads", "1,2", "--seconds", 0, "--json"
    rows = json.loads(run("bench", "--algorithms", ",".join(DECODERS), *options).stdout)
    assert [(row["algorithm"], row["threads"]) for row in rows] == [(name, n) for name in DECODERS for n in (1, 2)]
    assert all(row["words"] == 4 and row["sentences_per_second"] > 0 for row in rows)
    assert "Choose from" in run("bench", "--algorithms", "quick", status=2).stderr


def test_whole_tasks_get_a_table_of_their_own():
    printed = run("bench", "--algorithms", "parse-fast,marginals,align", "--lengths", 4, "--threads", 1, "--seconds", 0)
    assert not printed.stderr
    decoders, tasks = printed.stdout.split("\n\n")
    assert re.search(r"^marginals +portable +1 +[\d,]+$", decoders, re.MULTILINE)
    assert re.findall(r"^(\S+) +\S+ +1 +[\d,]+ +[\d,]+$", tasks, re.MULTILINE) == ["parse-fast", "align"]


def test_the_made_up_bitext_is_a_translation():
    """Otherwise the aligner would be timed on its widest search."""
    beads = hdcore.align(*made_up_bitext(200))
    assert [(len(bead.source), len(bead.target)) for bead in beads] == ([(2, 1)] + [(1, 1)] * 18) * 10


def test_a_name_counts_once_and_a_list_needs_one():
    options = "--lengths", 4, "--threads", 1, "--seconds", 0, "--json"
    assert len(json.loads(run("bench", "--algorithms", "arc-eager,arc-eager", *options).stdout)) == 1
    assert "Choose from" in run("bench", "--algorithms", ",", status=2).stderr
