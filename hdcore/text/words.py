"""This module finds the words of sentences in any language, as the aligner counts and compares them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from itertools import count, islice

import numpy as np

from hdcore.corpus import Column, Vocabulary
from hdcore.corpus.column import Offsets
from hdcore.errors import DataError
from hdcore.text._scan import scan
from hdcore.text.normalise import Normaliser

_BATCH = 4096  # sentences that are scanned at a time, which bounds the scanner's memory
_NUMBER = re.compile(r"\d{1,40}(?:[.,]\d{1,40}){1,20}")
_UNSPACED = re.compile("([\u0e01-\u0eff\u1780-\u17ff]{1,3}|[\u3040-\u30ff\u3400-\u9fff])")  # Thai to Chinese
_FOREIGN_DIGIT = re.compile(r"(?![0-9])\d")
_IN_NUMBER = re.compile(r"(?<=[0-9])[.,](?=[0-9])")
_fold = Normaliser(
    {
        "\u093c": "",
        "ँ": "ं",
        **dict.fromkeys("'‘’“”„‚`«»‹›「」", '"'),
        **dict.fromkeys("–—", "-"),
        **dict.fromkeys("|।॥。۔", "."),
        **dict.fromkeys("、،", ","),
        "؟": "?",
    },
    {},
)


def _scanned(sentences: list[str], max_words: int) -> tuple[Column, Offsets]:
    """Return the words of some sentences, and how many each has."""
    try:
        codes, forms, starts, *_ = scan("\n".join(sentences), _NUMBER.match)
        if _UNSPACED.search(forms.decode()):  # the distinct words are far quicker to search than the text
            sentences = [" ".join(_UNSPACED.split(sentence)) for sentence in sentences]
            codes, forms, starts, *_ = scan("\n".join(sentences), _NUMBER.match)
    except UnicodeEncodeError:
        remedy = "Decode the input with its right encoding."
        raise DataError("a sentence holds a lone surrogate.", remedy=remedy, kind="encoding") from None
    ends = np.searchsorted(starts, np.cumsum(np.fromiter(map(len, sentences), np.int64) + 1))
    counts = np.diff(ends, prepend=0)
    if counts.max() > max_words:
        codes = codes[np.arange(len(codes)) - np.repeat(ends - counts, counts) < max_words]
    return Column(codes, Vocabulary(forms)), np.minimum(counts, max_words)


def split_words(sentences: Iterable[str], max_words: int) -> tuple[Column, Offsets]:
    """Return the words and punctuation marks, up to `max_words` of each sentence, and the sentences' offsets.

    Scripts that have no spaces are cut into pieces of one to three characters.
    """
    data = bytearray()  # it grows in place, so the codes are never held twice
    code_of: dict[bytes, int] = defaultdict(count().__next__)
    sizes = [np.zeros(1, np.int64)]
    sentences = iter(sentences)
    while batch := list(islice(sentences, _BATCH)):
        words, counts = _scanned(batch, max_words)
        codes = np.fromiter(map(code_of.__getitem__, words.vocabulary.data.split(b"\0")[:-1]), np.int32)
        data += codes.take(words.codes).tobytes()
        sizes.append(counts)
    vocabulary = Vocabulary(b"\0".join([*code_of, b""]))
    return Column(np.frombuffer(data, np.int32), vocabulary), np.cumsum(np.concatenate(sizes))


def folded(words: Vocabulary) -> Vocabulary:
    """Return each word in lower case, with one spelling for each number and each kind of punctuation mark."""

    def convert(text: str) -> str:
        text = _FOREIGN_DIGIT.sub(lambda match: str(int(match[0])), unicodedata.normalize("NFKC", text).casefold())
        return unicodedata.normalize("NFC", _fold(_IN_NUMBER.sub("", text)))

    return words.transform(convert)
