"""This module finds the words of sentences in any language, as the aligner counts and compares them."""

import re
import unicodedata
from collections.abc import Sequence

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


def split_words(sentences: Sequence[str]) -> tuple[Column, Offsets]:
    """Return the words and punctuation marks, and the sentences' offsets among them.

    Scripts that have no spaces are cut into pieces of one to three characters.
    """
    columns = [Column.of([])]
    counts = [np.zeros(1, np.int64)]
    for first in range(0, len(sentences), _BATCH):
        batch = sentences[first : first + _BATCH]
        try:
            codes, forms, starts, *_ = scan("\n".join(batch), _NUMBER.match)
            if _UNSPACED.search(forms.decode()):  # the distinct words are far quicker to search than the text
                batch = [" ".join(_UNSPACED.split(sentence)) for sentence in batch]
                codes, forms, starts, *_ = scan("\n".join(batch), _NUMBER.match)
        except UnicodeEncodeError:
            remedy = "Decode the input with its right encoding."
            raise DataError("a sentence holds a lone surrogate.", remedy=remedy, kind="encoding") from None
        ends = np.cumsum(np.fromiter(map(len, batch), np.int64) + 1)
        counts.append(np.diff(np.searchsorted(starts, ends), prepend=0))
        columns.append(Column(codes, Vocabulary(forms)))
    return Column.concatenate(columns), np.cumsum(np.concatenate(counts))


def folded(words: Vocabulary) -> Vocabulary:
    """Return each word in lower case, with one spelling for each number and each kind of punctuation mark."""

    def convert(text: str) -> str:
        text = _FOREIGN_DIGIT.sub(lambda match: str(int(match[0])), unicodedata.normalize("NFKC", text).casefold())
        return unicodedata.normalize("NFC", _fold(_IN_NUMBER.sub("", text)))

    return words.transform(convert)
