"""This module splits a bitext into words, and finds the links between them that are known before any alignment."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hdcore.alignment.bitext import Side
from hdcore.corpus import Column, Vocabulary
from hdcore.corpus.column import Codes, Mask, Offsets
from hdcore.errors import warn
from hdcore.formats.dictionary import Entry
from hdcore.native import core
from hdcore.text.sounds import sounds
from hdcore.text.words import folded, split_words

MAX_WORDS = 1000  # of one sentence; the rest count only towards its length
_TOKENS_AT_ONCE = 1 << 20

# A stem is made in two steps. The commonest inflections of Hindi and of English go, if two or three letters remain.
_INFLECTION = re.compile(
    "(?<=[\u0900-\u0963][\u0915-\u0939]|[\u0915-\u0939][\u093e-\u094c])"
    "(?:[तन][ाीे]ं?|कर|[ेए]ं?ग[ाीे]|[ूऊ]ंग[ाी]|[ोओ]ग[ेी]|(?:िय|य)?[ाीेो]ं?|ि?[एईओ]ं?)(?=\0)"
    "|(?<=[a-z]{3})(?:ing|e[ds]?|s)(?=\0)"
)
# Then a word is cut to four characters in an Indian script, and otherwise to five. Numbers stay whole.
_STEM = re.compile("([\u0900-\u0dff]{4}|[^\0\\d\u0900-\u0dff]{5})[^\0]+")
# Letters and marks from Devanagari to Khmer, without the danda. `split_words` sees to Chinese and Japanese.
_UNSPACED_RUN = "[\u0900-\u0963\u0971-\u0f0a\u0f40-\u17d3]{4,}"  # slow to compile, and seldom needed
_TRIGRAM = re.compile(r"(?=([^\W\d]..))")  # at each letter that is not a combining mark
_MIN_SIMILARITY = 0.62  # of the sounds of two cognates
_COGNATE_WEIGHTS = 0.02, 0.9  # at that similarity, and at most
_MAX_PHRASE = 4  # words, in an entry of a dictionary


class Links(NamedTuple):
    """Pairs of a source term and a target term that may translate each other, each with a weight."""

    source: Codes
    target: Codes
    weights: NDArray[np.float32]

    @classmethod
    def of(cls, rows: Sequence[tuple[int, int, float]]) -> "Links":
        """Return the links that are listed as (source, target, weight)."""
        source, target, weights = np.array(rows, float).reshape(-1, 3).T
        return cls(source.astype(np.int32), target.astype(np.int32), weights.astype(np.float32))

    @classmethod
    def merged(cls, *parts: "Links") -> "Links":
        """Return the strongest link between each two words."""
        source, target, weights = map(np.concatenate, zip(*parts, strict=True))
        order = np.argsort(-weights, kind="stable")
        kept = order[np.unique((source.astype(np.int64) << 32 | target)[order], return_index=True)[1]]
        return cls(source[kept], target[kept], weights[kept])

    def only(self, kept: Mask) -> "Links":
        """Return the links that a mask selects."""
        return Links(self.source[kept], self.target[kept], self.weights[kept])


def _stems(words: str) -> str:
    return _STEM.sub(lambda match: match[1], _INFLECTION.sub("", words))


def _as_trigrams(sentence: str) -> str:
    """Stand overlapping trigrams in for the words of a script without spaces. A word gives the same ones anywhere."""
    return re.sub(_UNSPACED_RUN, lambda run: f" {' '.join(_TRIGRAM.findall(run[0]))} ", sentence)


class Words:
    """One side's tokens. A term is what the word models count: a folded word, or its first few letters."""

    def __init__(self, side: Side, stemmed: bool) -> None:
        tokens, self.offsets = split_words(side if side.has_spaces else map(_as_trigrams, side), MAX_WORDS)
        self._stemmed = stemmed
        self._forms = tokens.vocabulary
        words = Column.split(folded(tokens.vocabulary).data)
        terms = Column.split(self._terms_of(words.vocabulary).data)
        self.words = words.vocabulary
        self.terms = terms.vocabulary
        self.term_of_word = terms.codes
        self._term_of_form = terms.codes[words.codes]
        self.codes: Codes = tokens.codes
        self._form_counts = self._recode(self._term_of_form)

    def _recode(self, new_codes: Codes) -> Offsets:
        """Change each token's code, and return how often each old one occurred. The tokens are too many to copy."""
        counts = np.zeros(len(new_codes), np.int64)
        for part in np.array_split(self.codes, len(self.codes) // _TOKENS_AT_ONCE + 1):
            counts += np.bincount(part, minlength=len(counts))
            part[:] = new_codes.take(part)
        return counts

    def _terms_of(self, words: Vocabulary) -> Vocabulary:
        return words.transform(_stems) if self._stemmed else words

    def pool_rare_terms(self) -> None:
        """Make one term, spelt as nothing, of all those that occur once."""
        rare = np.bincount(self._term_of_form, self._form_counts) < 2
        self._recode(np.where(rare, len(rare), np.arange(len(rare), dtype=np.int32)))
        self.terms = Vocabulary(self.terms.data + b"\0")

    def text(self) -> core.align.Text:
        """Return the terms as the core takes them. It reads `codes` in place, so they must not change after this."""
        return core.align.Text(self.codes, self.offsets, len(self.terms))

    def find(self, phrases: Sequence[str]) -> list[list[int]]:
        """Return the terms of each phrase, or none if this text lacks one of them."""
        tokens, offsets = split_words(phrases, MAX_WORDS)
        code_of = {term: code for code, term in enumerate(self.terms.strings)}
        terms = Column(tokens.codes, self._terms_of(folded(tokens.vocabulary)))
        codes = terms.evaluate(lambda term: code_of.get(term, -1), int).tolist()
        found = (codes[start:end] for start, end in zip(offsets.tolist(), offsets[1:].tolist(), strict=False))
        return [[] if -1 in phrase else phrase for phrase in found]

    def spellings(self) -> list[str]:
        """Return the commonest form of each term."""
        order = np.argsort(self._form_counts, kind="stable")
        forms = Column(order, self._forms).tolist()
        commonest = dict(zip(self._term_of_form[order].tolist(), forms, strict=True))
        return [commonest.get(term, "") for term in range(len(self.terms))]


def cognate_links(source: Words, target: Words, runner: core.align.Runner) -> Links:
    """Return links of weight 1 between equal numbers, marks and words, and weaker ones where words sound alike."""
    code_of = {word: code for code, word in enumerate(target.words.strings)}
    equal = Links.of([(code, code_of[word], 1) for code, word in enumerate(source.words.strings) if word in code_of])
    spoken = sounds(source.words).data, sounds(target.words).data
    s, t, similarity = core.align.find_cognates(runner, *spoken, _MIN_SIMILARITY)
    lowest, highest = _COGNATE_WEIGHTS
    excess = (similarity - _MIN_SIMILARITY) / (1 - _MIN_SIMILARITY)
    alike = Links(s, t, np.minimum(lowest + excess**2, highest))
    return Links.merged(*(Links(source.term_of_word[s], target.term_of_word[t], w) for s, t, w in (equal, alike)))


def _phrase_links(source: Words, target: Words, entries: Sequence[Entry]) -> list[tuple[int, int, float]]:
    found = source.find([entry.source for entry in entries]), target.find([entry.target for entry in entries])
    return [
        (s, t, entry.weight / (len(sources) * len(targets)))
        for entry, sources, targets in zip(entries, *found, strict=True)
        if max(len(sources), len(targets)) <= _MAX_PHRASE and entry.weight
        for s in sources
        for t in targets
    ]


def dictionary_links(source: Words, target: Words, entries: Sequence[Entry] | None) -> Links:
    """Return the links of the entries that occur in the texts, turning the dictionary round if that finds more."""
    if not entries:
        return Links.of([])
    as_written = _phrase_links(source, target, entries)
    swapped = _phrase_links(source, target, [Entry(t, s, weight) for s, t, weight in entries])
    if len(swapped) > 2 * len(as_written):
        warn(
            "the dictionary is written in the wrong direction, so it is used with its sides swapped.",
            remedy="A TSV line is `source<TAB>target`, but hunalign's is `target @ source`.",
        )
        return Links.of(swapped)
    if not as_written:
        warn("no entry of the dictionary occurs in the texts.", remedy="Check that it is for these two languages.")
    return Links.of(as_written)


def without_stop_words(links: Links, source: Words, target: Words, stop_words: Collection[str]) -> Links:
    """Return the links that have no stop word at either end."""
    stopped = [[code for phrase in side.find(list(stop_words)) for code in phrase] for side in (source, target)]
    kept = ~np.isin(links.source, stopped[0]) & ~np.isin(links.target, stopped[1])
    return links.only(kept)
