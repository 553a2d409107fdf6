"""Fuzz targets for the readers of rule files, feature templates, dictionaries and alignments."""

import tempfile
from contextlib import suppress
from pathlib import Path

import hdcore
from hdcore.formats.bead_readers import read_aligned_table, read_bead_file
from hdcore.formats.bitext import read_batch
from hdcore.formats.dictionary import read_dictionary
from hdcore.formats.plain import read_abbreviations
from hdcore.formats.source import Source
from hdcore.paninian.annotator import rules as annotator
from hdcore.paninian.constraints.lexical import read_lexical
from hdcore.paninian.demand_frames.notation import read_frames
from hdcore.paninian.discourse.lexicon import read_lexicon
from hdcore.paninian.expansion import rules as expansion
from hdcore.paninian.nulls.rules import read_cues
from hdcore.paninian.prepositions import rules as prepositions
from hdcore.parsing.linear.presets import load_features
from hdcore.resources import FOLDER
from hdcore.rules.conditions import parse_condition
from hdcore.text.splitter import Splitter
from tests.support import FIXTURES

# Each reader takes a path. With it go the file's name, and a seed or the file that holds one.
_READERS = [
    (annotator.read_rules, "a.rules", FIXTURES / "karaka.rules"),
    (expansion.read_rules, "a.rules", FIXTURES / "expansion.rules"),
    (lambda path: prepositions.read_rules(None, path), "a.rules", FIXTURES / "prepositions.rules"),
    (read_frames, "a.txt", FIXTURES / "frames.txt"),
    (read_lexicon, "a.txt", FIXTURES / "connectives.txt"),
    (read_lexical, "a.txt", FIXTURES / "lexical-constraints.txt"),
    (read_cues, "a.txt", FOLDER / "rules" / "null-cues.txt"),
    (lambda path: load_features(str(path)), "a.txt", FOLDER / "features" / "two-stage.txt"),
    (lambda path: parse_condition(path.read_text("utf-8")), "a.txt", "label=k2 & (marker=को | !pos=NN)"),
    (lambda path: Splitter("text", read_abbreviations(path)).split("ग्रा. घर"), "a.txt", "# a\nग्रा., जि.\n"),
    (lambda path: read_dictionary(Source(path)), "a.tsv", "house\tघर\t0.5\nपानी @ water\n"),
    (lambda path: read_dictionary(Source(path)), "a.csv", 'source;target\n"a b";घर\n'),
    (lambda path: read_bead_file(Source(path)).beads(), "a.gold", "[0, 1]:[0]\n[2]:[]\n"),
    (lambda path: read_bead_file(Source(path)).beads(), "a.ladder", "0\t0\t0.5\n1\t2\t1\n2\t3\t0\n"),
    (lambda path: read_bead_file(Source(path)).beads(), "a.jsonl", '{"source": [0], "target": [1], "probability": 1}'),
    (lambda path: read_aligned_table(Source(path)), "a.tsv", 'a\tघर\t0.5\n"b ""c"""\t\n'),
    (lambda path: read_aligned_table(Source(path)), "a.csv", 'source,target\n"a, b",घर\n'),
    (lambda path: read_batch(Source(path)), "a.txt", "a.en\ta.hi\ta.tsv\n"),
]


def notations(data):
    """The first byte chooses a reader."""
    if not data:
        return
    read, name, _ = _READERS[data[0] % len(_READERS)]
    with tempfile.TemporaryDirectory() as folder, suppress(hdcore.HdcoreError):
        path = Path(folder, name)
        path.write_bytes(data[1:].decode(errors="ignore").encode())
        read(path)


def notation_seeds():
    for number, (_, _, seed) in enumerate(_READERS):
        yield bytes([number]) + (seed.encode() if isinstance(seed, str) else seed.read_bytes())
