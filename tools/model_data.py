"""Writes what the bundled model is distilled and calibrated on: python -m tools.model_data DATA FOLDER."""

import sys
from pathlib import Path

import numpy as np

import hdcore
from hdcore.corpus import Corpus, Sentence
from hdcore.corpus.trees import inside_chunks, null_tokens, parent_rows, without_tokens

_RUN, _RUNS_TO_ONE_HELD = 10, 4  # sentences are held out in runs, because neighbours are alike
_ARGUMENTS = ("k1", "k1s", "k2", "k2p", "k2s", "k4", "k4a", "pof")
_SHORT = 6  # tokens
_VERSES_TO_ONE_KEPT = 6


def _whole(path: Path, format: str | None = None) -> Corpus:
    return Corpus.concatenate(hdcore.read(path, format, on_error="skip"))


def _letters(sentence: Sentence) -> str:
    return "".join(token.form for token in sentence if token.form != "NULL")


def short_sentences(trees: Corpus) -> Corpus:
    """Main clauses cut down to the verb's chunk, its arguments' chunks and the final mark. News has few so short."""
    trees = trees.select(~trees.any_in_sentence(null_tokens(trees)))
    parents, labels, chunks = parent_rows(trees), trees.column("deprel"), trees.column("Chunk")
    root, inside = trees.heads == 0, inside_chunks(trees)
    argument = root[parents] & ~inside & labels.is_among(_ARGUMENTS)
    last = np.isin(np.arange(trees.token_count), trees.offsets[1:] - 1)
    kept = root | argument | (last & root[parents] & labels.is_among(["rsym"]))
    while (joining := inside & kept[parents] & ~kept & ~labels.is_among(["rsym"])).any():
        kept |= joining
    unfit = (root & ~chunks.is_among(["VGF"])) | (argument & ~chunks.is_among(["NP", "JJP"]))
    whole = trees.any_in_sentence(argument & labels.is_among(["k1"])) & ~trees.any_in_sentence(unfit)
    cut = without_tokens(trees, ~kept).select(whole)
    return cut.select(cut.lengths <= _SHORT)


def main(data: Path, folder: Path) -> None:
    known = {_letters(s) for split in ("train", "dev") for s in _whole(data / f"hdtb/{split}.words.conll.gz")}
    chunked = _whole(data / "hdtb/train.chunks.ssf.gz")
    extra = hdcore.expand(chunked.select(np.array([_letters(sentence) not in known for sentence in chunked])))
    # The faults that kept sentences out of the word-level files would make the model seem less right than it is.
    flawed = extra.column("misc").evaluate(lambda misc: "probsent" in misc) | extra.column("form").is_among(["NULL"])
    held = (np.arange(len(extra)) // _RUN % _RUNS_TO_ONE_HELD == 0) & ~extra.any_in_sentence(flawed)
    hdcore.write(extra.select(~held), folder / "extra.conllu")
    hdcore.write(extra.select(held), folder / "held.conllu")
    hdcore.write(short_sentences(_whole(data / "hdtb/train.words.conll.gz")), folder / "short.conllu")
    verses = _whole(data / "bitext/bible/hi.txt.gz", "lines")[::_VERSES_TO_ONE_KEPT]
    hdcore.write([_whole(data / "bitext/ntrex/hi.txt.gz", "lines"), verses], folder / "text.txt", "lines")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
