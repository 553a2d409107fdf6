"""This module recuts the tokens of plain text as UD English-EWT does, since the English model learnt from that."""

import re

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.attributes import NO_SPACE
from hdcore.corpus.trees import without_tokens

# The treebank keeps a hyphen inside a word only after a prefix.
_PREFIXES = "anti co counter cross de e ex inter intra mid multi neo non over post pre pro re semi sub un vice"
_NO_PREFIX = "".join(rf"(?<!\b{prefix})" for prefix in _PREFIXES.split())
_CUT = re.compile(
    rf"""(?<=[a-z])(?=(?:n['’]t|['’](?:s|m|d|re|ve|ll))(?:['’]ve)?$)   # do n't, John 's
    | {_NO_PREFIX}(?=-) | (?<={_NO_PREFIX}-)                          # well - known
    | (?<=^can)(?=not$) | (?<=^gon)(?=na$) | (?<=^wan)(?=na$) | (?<=^got)(?=ta$)
    | (?<=^do)(?=nt$) | (?<=^did)(?=nt$) | (?<=^does)(?=nt$) | (?<=^i)(?=ve$)
    | (?<=\d)(?=(?:[ap]m|bn|k|km|kg|m)$)                              # 5 pm""",
    re.VERBOSE | re.IGNORECASE,
)
_is_word = re.compile(r"[\d.,:]+[a-z]+|[a-z][\w'’&-]*", re.IGNORECASE).fullmatch  # and so no address or mark


def _pieces(form: str) -> list[str]:
    return [piece for piece in _CUT.split(form) if piece] if _is_word(form) else [form]


def _with_possessives_joined(corpus: Corpus) -> Corpus:
    """After a full stop or a digit, as in `U.S.'s`, the shared tokeniser cuts `'s` in two."""
    forms, glued = corpus.column("form"), ~corpus.spaces & (corpus.ids < corpus.lengths[corpus.sentence_of])
    is_apostrophe = forms.is_among("'’") & glued & np.roll(glued, 1) & np.roll(forms.is_among("s"), -1)
    if not is_apostrophe.any():
        return corpus
    is_s = np.roll(is_apostrophe, 1)
    joined = corpus.with_columns(form=forms.updated(is_s, forms.take(is_apostrophe).map(lambda mark: mark + "s")))
    return without_tokens(joined.with_numbers(start=corpus.number("start") - is_s), is_apostrophe)


def treebank_tokens(corpus: Corpus) -> Corpus:
    """Return sentences from the splitter with contractions and hyphenated words cut. Their text stays the same."""
    corpus = _with_possessives_joined(corpus)
    forms = corpus.column("form")
    by_code = list(map(_pieces, forms.vocabulary.strings))
    counts = np.array(list(map(len, by_code)), np.int64)[forms.codes]
    firsts = np.append(0, np.cumsum(counts))
    rows = np.repeat(np.arange(corpus.token_count), counts)
    cut = corpus.rearrange(firsts[corpus.offsets], rows, slice(None))
    pieces = Column.of(piece for code in forms.codes.tolist() for piece in by_code[code])
    lengths = pieces.evaluate(len, np.int64)
    before = np.cumsum(lengths) - lengths
    misc = cut.column("misc").filled(np.diff(rows, append=-1) == 0, NO_SPACE)
    starts = cut.number("start") + before - before[firsts[rows]]
    return cut.with_columns(form=pieces, misc=misc).with_numbers(start=starts)
