"""This script learns the aligner's bundled English-Hindi lexicon.

    python tools/learn_lexicon.py DATA/bitext

It trains the aligner's own word model on sentence pairs, and keeps the pairs of stems that are aligned often enough.
"""

import json
import sys
from itertools import groupby
from pathlib import Path

import numpy as np

from hdcore.alignment.bitext import Side
from hdcore.alignment.lexicon import LEXICON_FILE
from hdcore.alignment.word_model import Trainer
from hdcore.alignment.words import Words, cognate_links
from hdcore.formats.beads import Alignment
from hdcore.formats.bitext import Document, read_lines
from hdcore.formats.source import Source
from hdcore.native import core

FIRST_VERSE = 10_000  # the verses before it are test sets
TRAINING = core.align.Training(iterations=8, agreement=True, hint_count=1.0, least_share=0.005, smoothing=1.0)
MIN_WEIGHT = 0.05

HEADER = """\
# The aligner's English-Hindi lexicon, made by tools/learn_lexicon.py. Licence: CC BY-SA 4.0; see LICENSE for credits.
# A line is an English stem, a tab, and then Hindi stems, each with a weight from 0 to 1.
# Stems are made in hdcore/alignment/words.py: a word loses its inflection, and keeps five letters (four in Hindi).
"""


def read_pairs(folder: Path) -> list[tuple[str, str]]:
    """Return the sentences of `mixed`, the pages of the picture books for training, and the later verses."""

    def parallel(name: str, ending: str) -> list[tuple[str, str]]:
        return list(
            zip(*(read_lines(Source(folder / name / f"{side}.{ending}")) for side in ("en", "hi")), strict=True)
        )

    books = map(json.loads, read_lines(Source(folder / "picture-books" / "train.jsonl")))
    pages = [pair for book in books for pair in zip(book["en"], book["hi"], strict=True)]
    return parallel("mixed", "txt.xz") + pages + parallel("bible", "txt.gz")[FIRST_VERSE:]


def learn(pairs: list[tuple[str, str]]) -> str:
    """Return the lexicon's lines. A weight is the geometric mean of p(Hindi | English) and p(English | Hindi)."""
    pairs = [pair for pair in pairs if all(map(str.strip, pair))]
    english, hindi = (Words(Side([Document("", lines)]), stemmed=True) for lines in zip(*pairs, strict=True))
    runner = core.align.Runner(1, lambda share: None)
    rungs = np.arange(len(pairs) + 1, dtype=np.int32).repeat(2).reshape(-1, 2)
    trainer = Trainer(english, hindi, cognate_links(english, hindi, runner), runner)
    source, target, counts = trainer.train(Alignment.of_ladder(rungs, np.ones(len(pairs), np.float32)), TRAINING).counts
    # Adding one to each count keeps a word that was seen once from being trusted fully.
    weights = counts / np.sqrt((np.bincount(english.codes)[source] + 1.0) * (np.bincount(hindi.codes)[target] + 1.0))
    english_terms, hindi_terms = english.terms.strings, hindi.terms.strings
    entries = sorted(
        (english_terms[source[k]], -round(weights[k], 2), hindi_terms[target[k]])
        for k in np.flatnonzero(weights >= MIN_WEIGHT)
    )
    entries = [entry for entry in entries if "a" <= entry[0][0] <= "z" and "ऀ" <= entry[2][0] <= "ॣ"]
    return "".join(
        f"{stem}\t{' '.join(f'{translation} {-weight:.2f}' for _, weight, translation in group)}\n"
        for stem, group in groupby(entries, key=lambda entry: entry[0])
    )


if __name__ == "__main__":
    LEXICON_FILE.write_text(HEADER + learn(read_pairs(Path(sys.argv[1]))), encoding="utf-8")
