"""This module makes the jobs that time whole parsing and alignment, on text drawn from the bundled word lists."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TypeAlias

import numpy as np

from hdcore.alignment import align
from hdcore.alignment.lexicon import LEXICON_FILE
from hdcore.errors import stop
from hdcore.formats.source import Source
from hdcore.formats.streams import BATCH_TOKENS, encoded, read_sources
from hdcore.loading import load
from hdcore.models.base import NAMED_MODELS
from hdcore.parallel import Workers, thread_count
from hdcore.resources import table_rows, word_lists

Task: TypeAlias = tuple[float, Callable[[], object]]  # the number of sentences, and the job

MEAN_WORDS = 20  # in a sentence, with its final mark; about that of the Hindi treebank
_PAIRS = 5_000  # of sentences to align: a short book
_JOIN_EVERY = 20  # of so many pairs, one has two English sentences for one Hindi


def _draw(count: int, choices: int) -> list[list[int]]:
    """Return `count` sentences of word numbers below `choices`, with frequencies by Zipf's law."""
    random = np.random.default_rng(0)
    lengths = 1 + random.negative_binomial(5, 5 / (MEAN_WORDS + 3), count)  # the mean is MEAN_WORDS - 1
    ranks = ((choices + 1) ** random.random(lengths.sum())).astype(int) - 1
    return [sentence.tolist() for sentence in np.split(ranks, lengths.cumsum()[:-1])]


def _spelt(sentences: list[list[int]], words: Sequence[str], mark: str) -> list[str]:
    return [" ".join(map(words.__getitem__, sentence)) + mark for sentence in sentences]


def _parse(model: Path | None, threads: int) -> Task:
    """Do as `hdcore parse` does, from the bytes of running text to those of CoNLL-U, with the model loaded."""
    common = sorted(word_lists("common-words.txt")["words"], key=len)  # short words are the frequent ones
    # A final virama could draw a warning of damaged text.
    words = [word for word in (*word_lists("stop-words.txt")["hi"], *common) if not word.endswith("्")]
    sentences = _spelt(_draw(BATCH_TOKENS // MEAN_WORDS, len(words)), words, "।\n")
    data = "".join(sentences).encode()
    copies = 2 * min(threads, thread_count(None))  # nothing is kept from one batch to the next
    nlp = load(model, threads=1)

    def job() -> None:
        sources = [Source("text", data=data) for _ in range(copies)]
        with Workers(threads) as workers:
            for _ in encoded(nlp, read_sources(sources, "text", stop), "conllu", workers):
                pass

    return len(sentences) * copies, job


def made_up_bitext(pairs: int) -> tuple[list[str], list[str]]:
    """Return English and Hindi sentences that translate each other word for word, by the aligner's lexicon."""
    entries = sorted(table_rows(LEXICON_FILE.name), key=lambda entry: len(entry[0]))
    sentences = _draw(pairs, len(entries))
    english = _spelt(sentences, [stem for stem, _ in entries], ".")
    hindi = _spelt(sentences, [translations.split()[0] for _, translations in entries], "।")
    for first in reversed(range(0, pairs - 1, _JOIN_EVERY)):
        hindi[first : first + 2] = [f"{hindi[first][:-1]}, {hindi[first + 1]}"]
    return english, hindi


def _align(threads: int) -> Task:
    return _PAIRS, partial(align, *made_up_bitext(_PAIRS), threads=threads)


# Each takes the number of threads.
TASKS: dict[str, Callable[[int], Task]] = {
    "parse": partial(_parse, None),
    "parse-fast": partial(_parse, NAMED_MODELS["fast"]),
    "align": _align,
}
