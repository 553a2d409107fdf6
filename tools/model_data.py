"""Writes what the bundled models are trained and calibrated on: python -m tools.model_data DATA FOLDER."""

import lzma
import re
import sys
from pathlib import Path

import numpy as np

import hdcore
from hdcore.corpus import Corpus, Sentence
from hdcore.corpus.trees import sound_trees, without_nulls
from hdcore.parsing.neural.examples import conforming
from hdcore.parsing.neural.grammar import Grammar
from hdcore.text.normalise import Normaliser
from hdcore.training.neural.short_sentences import short_sentences

_RUN = 10  # sentences are held out in runs of this many, because neighbours are alike
_NEWS_RUNS_PER_HELD, _STORY_RUNS_PER_HELD = 3, 8
_STORY_COPIES, _SHORT_SENTENCES = 5, 7000
_MAX_TOKENS = 60  # a longer sentence of unlabelled text is more often a list, or lacks a full stop
# The words taken from each unlabelled text. Those in modern, everyday Hindi are taken whole.
_TEXT_WORDS = {
    "picture-books": 100_000,
    "short-sentences": 100_000,
    "dialogue": 100_000,
    "mixed-prose": 430_000,
    "premchand": 200_000,
    "other-fiction": 110_000,
    "wikipedia": 100_000,
}
_NOT_LETTERS = re.compile("[^\u0900-\u0963a-zA-Z0-9]")


def _whole(path: Path, format: str | None = None) -> Corpus:
    return Corpus.concatenate(hdcore.read(path, format, on_error="skip"))


def _letters(text: str) -> str:
    """What two spellings or tokenisations of one sentence have in common."""
    return _NOT_LETTERS.sub("", Normaliser()(text.replace("NULL", "")))


def _key(sentence: Sentence) -> str:
    return _letters("".join(token.form for token in sentence))


def _runs(corpus: Corpus, runs_per_held: int) -> np.ndarray:
    return np.arange(len(corpus)) // _RUN % runs_per_held == 0


def reported_sentences(data: Path) -> set[str]:
    """The sentences that figures are reported on, which nothing may train on."""
    lines = (data / "everyday/sentences.txt").read_text(encoding="utf-8").splitlines()
    everyday = {_letters(re.sub(r"/\S+", "", line)) for line in lines if not line.startswith("#")}
    return everyday | {
        _key(sentence) for part in ("hdtb", "stories") for sentence in _whole(data / part / "dev.words.conll.gz")
    }


def unlabelled_text(data: Path, excluded: set[str]) -> Corpus:
    """A random sample of each text, without repeated or `excluded` sentences."""
    random, seen, samples = np.random.default_rng(0), set(excluded), []
    for name, wanted in _TEXT_WORDS.items():
        lines = lzma.decompress((data / f"text/{name}.txt.xz").read_bytes()).decode()
        text = hdcore.loads(lines.replace("\n", "\n\n"), "text")  # each line is a paragraph
        is_word = text.column("form").evaluate(lambda form: bool(_letters(form)))
        words, chosen = np.bincount(text.sentence_of, is_word), []
        for index in random.permutation(np.flatnonzero((text.lengths <= _MAX_TOKENS) & (words > 0))).tolist():
            if wanted > 0 and (key := _key(text[index])) not in seen:
                seen.add(key)
                chosen.append(index)
                wanted -= words[index]
        print(f"{name}: {int(words[chosen].sum()):,} words")
        samples.append(text.select(np.array(chosen)))
    return Corpus.concatenate(samples)


def teachers_short_sentences(news: Corpus, stories: Corpus) -> Corpus:
    """Short sentences cut from the treebank, so that the teacher labels everyday text well."""
    trees = without_nulls(sound_trees(Corpus.concatenate([news, *[stories] * _STORY_COPIES]), lambda error: None))
    grammar = Grammar.learn([trees])
    return short_sentences(conforming(trees, grammar), grammar.morphology, _SHORT_SENTENCES)


def main(data: Path, folder: Path) -> None:
    news, stories = (_whole(data / part / "train.words.conll.gz") for part in ("hdtb", "stories"))
    known = reported_sentences(data) | {_key(sentence) for corpus in (news, stories) for sentence in corpus}
    chunked = _whole(data / "hdtb/train.chunks.ssf.gz")
    extra = hdcore.expand(chunked.select(np.array([_key(sentence) not in known for sentence in chunked])))
    # The faults that kept sentences out of the word-level files would make the model seem less right than it is.
    flawed = extra.column("misc").evaluate(lambda misc: "probsent" in misc) | extra.column("form").is_among(["NULL"])
    held_news = _runs(extra, _NEWS_RUNS_PER_HELD) & ~extra.any_in_sentence(flawed)
    held_stories = _runs(stories, _STORY_RUNS_PER_HELD)
    news, fiction = Corpus.concatenate([news, extra.select(~held_news)]), stories.select(~held_stories)
    hdcore.write(news, folder / "news.conllu")
    hdcore.write(fiction, folder / "stories.conllu")
    hdcore.write(teachers_short_sentences(news, fiction), folder / "short.conllu")
    hdcore.write([extra.select(held_news), stories.select(held_stories)], folder / "held.conllu")
    hdcore.write(unlabelled_text(data, known | set(map(_key, extra))), folder / "text.conllu")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
