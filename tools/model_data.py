"""Writes what the bundled model is distilled and calibrated on: python -m tools.model_data DATA FOLDER."""

import sys
from pathlib import Path

import numpy as np

import hdcore
from hdcore.corpus import Corpus, Sentence

_RUN, _RUNS_TO_ONE_HELD = 10, 4  # sentences are held out in runs, because neighbours are alike
_VERSES_TO_ONE_KEPT = 6


def _whole(path: Path, format: str | None = None) -> Corpus:
    return Corpus.concatenate(hdcore.read(path, format, on_error="skip"))


def _letters(sentence: Sentence) -> str:
    return "".join(token.form for token in sentence if token.form != "NULL")


def main(data: Path, folder: Path) -> None:
    known = {_letters(s) for split in ("train", "dev") for s in _whole(data / f"hdtb/{split}.words.conll.gz")}
    chunked = _whole(data / "hdtb/train.chunks.ssf.gz")
    extra = hdcore.expand(chunked.select(np.array([_letters(sentence) not in known for sentence in chunked])))
    # The faults that kept sentences out of the word-level files would make the model seem less right than it is.
    flawed = extra.column("misc").evaluate(lambda misc: "probsent" in misc) | extra.column("form").is_among(["NULL"])
    held = (np.arange(len(extra)) // _RUN % _RUNS_TO_ONE_HELD == 0) & ~extra.any_in_sentence(flawed)
    hdcore.write(extra.select(~held), folder / "extra.conllu")
    hdcore.write(extra.select(held), folder / "held.conllu")
    verses = _whole(data / "bitext/bible/hi.txt.gz", "lines")[::_VERSES_TO_ONE_KEPT]
    hdcore.write([_whole(data / "bitext/ntrex/hi.txt.gz", "lines"), verses], folder / "text.txt", "lines")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
