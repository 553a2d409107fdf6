"""This module deals with damage that only a word's sentence reveals, and warns of damage that has no certain repair.

Damage that a word shows by itself is the business of `hdcore.text.repair`.
"""

import re
from collections.abc import Iterable

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Mask
from hdcore.errors import warn
from hdcore.text.lexicon import common_words
from hdcore.text.normalise import Normaliser, spelling, visible
from hdcore.text.repair import MISPLACED_I, MISPLACED_SIGN, ill_formed_words, in_logical_order

_DANDAS = {"l": "।", "I": "।", "ll": "॥", "II": "॥"}
_FROM_SOURCE = "Take the text from the original document, or run OCR on it."
_PDF_ORDER = "the vowel sign ि comes before its consonant, as in text copied from a PDF, so '{}' may be misread."
_BROKEN_CONJUNCT = "'{}' ends in half a letter, as when a PDF breaks a word or misplaces its र्, so it may be misread."
_STRAY_SIGN = "'{}' has a vowel sign or virama with no consonant to carry it, so it may be misread."
_LOST_LETTER = "'{}' stands for a letter that was lost when the text was decoded or copied from a PDF."

# पुनर्, अंतर् and उफ् are whole.
_FINAL_HALF_LETTER = re.compile("्(?![^\0])(?<=[खघछझढथफभरलवशस]्)(?<![तन]र्)(?<![उओ]फ्)")
_REPLACEMENT_CHARACTER = re.compile("\ufffd")
_has_unusual_character = re.compile("[^\0-@\u0900-\u097f]").search  # up to @ are digits and common marks
_has_devanagari = re.compile("[\u0900-\u0963]").search


def _are_sound(words: str) -> bool:
    """Return whether words are plainly undamaged. On one sentence, this is much faster than looking for each fault."""
    return not (_has_unusual_character(words) or MISPLACED_SIGN.search(words) or _FINAL_HALF_LETTER.search(words))


def _is_common(word: str) -> bool:
    return Normaliser()(word + "\0")[:-1] in common_words()


def _reordered(word: str) -> str:
    """Return what a well-formed word stands for if its ि may be drawn early, or "" if that is uncertain."""
    shown = visible(word)
    other = in_logical_order(shown)
    if other == shown or MISPLACED_SIGN.search(shown) or MISPLACED_SIGN.search(other):
        return word
    if _is_common(word) == _is_common(other):
        return ""
    return other if _is_common(other) else word


def _warn(corpus: Corpus, rows: Mask, cause: str) -> None:
    if rows.any():
        row = int(rows.argmax())
        warn(corpus.error_at(row, cause.format(corpus.column("form")[row][:40])), remedy=_FROM_SOURCE, kind="damage")


def _with_dandas(corpus: Corpus, forms: Column) -> Column:
    """Read l or I as a danda where it follows a Devanagari word and no word follows it."""
    if b"l\0" not in forms.vocabulary.data and b"I\0" not in forms.vocabulary.data:
        return forms
    strokes = np.flatnonzero(forms.is_among(_DANDAS) & (corpus.ids > 1)).tolist()
    is_danda = np.zeros(len(forms), bool)
    for row in strokes:
        rest = range(row + 1, corpus.offsets[corpus.sentence_of[row] + 1])
        is_danda[row] = bool(_has_devanagari(forms[row - 1])) and not any(forms[each][:1].isalpha() for each in rest)
    return forms.map(lambda form: _DANDAS.get(form, form)).where(is_danda, forms) if is_danda.any() else forms


def intended_forms(corpus: Corpus) -> Column:
    """Return the forms as a model should read them, and warn of those that stay damaged."""
    forms = corpus.column("form").compact()
    if _are_sound(forms.vocabulary.data.decode()):
        return forms
    forms = _with_dandas(corpus, forms)
    words = visible(forms.vocabulary.data.decode())  # a joiner before a sign is no damage
    word_ends = np.flatnonzero(np.frombuffer(words.encode("utf-32-le"), "<u4") == 0)

    def rows_at(places: Iterable[int]) -> Mask:
        """Return, for each row, whether one of these places in `words` is in its word."""
        return np.bincount(word_ends.searchsorted(list(places)), minlength=len(word_ends)).take(forms.codes) > 0

    for fault, cause in ((_REPLACEMENT_CHARACTER, _LOST_LETTER), (_FINAL_HALF_LETTER, _BROKEN_CONJUNCT)):
        if places := [match.start() for match in fault.finditer(words)]:
            _warn(corpus, rows_at(places), cause)
    damaged = {start: words[start:end] for start, end in ill_formed_words(words)}
    if not damaged:
        return forms
    _warn(corpus, rows_at(at for at, word in damaged.items() if MISPLACED_SIGN.search(spelling(word))), _STRAY_SIGN)

    # Where one word shows that ि is drawn early, others may hide it: कविता comes out as किवता.
    shows_it = rows_at(at for at, word in damaged.items() if MISPLACED_I.search(word))
    rows = np.flatnonzero(corpus.any_in_sentence(shows_it)[corpus.sentence_of])
    meant = forms.take(rows).compact().map(_reordered).spread(rows, len(forms))
    _warn(corpus, np.isin(np.arange(len(forms)), rows) & ~meant.present(), _PDF_ORDER)
    return meant.where(meant.present(), forms)
