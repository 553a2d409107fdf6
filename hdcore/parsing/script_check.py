"""This module deals with sentences that are not in the model's script: it converts WX, and warns of the rest."""

import re
from collections.abc import Callable

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.errors import phrase, warn
from hdcore.text.damage import intended_forms
from hdcore.text.encodings import disguised_hindi
from hdcore.text.scripts import main_script, scripts
from hdcore.text.wx import VIRAMA, to_devanagari

# Read as WX, English and romanised Hindi give few real words, because they lack its final a and its capitals.
# So a sentence is taken for WX only if these fractions of its words, once converted, are as follows.
_MIN_KNOWN = 0.6  # in the model's vocabulary
_MAX_UNFINISHED = 0.1  # unknown, and ending in a consonant with no vowel
_SAMPLE_TOKENS = 200  # of a batch, enough to tell its script
_has_other_letter = re.compile(r"[^\u0900-\u097f\W\d]").search
_is_wx_word = re.compile(r"[0-9]*[A-Za-z][A-Za-z.:-]*").fullmatch


def readable_forms(corpus: Corpus, script: str, knows: Callable[[str], bool]) -> Column:
    """Return the forms, with WX sentences converted for a Devanagari model. Warn of those in any other script."""
    forms = intended_forms(corpus) if script == "Devanagari" else corpus.column("form").compact()
    if script == "Devanagari" and not _has_other_letter(forms.vocabulary.data.decode()):
        return forms
    word_scripts = scripts(forms)
    lettered = word_scripts.present()
    foreign = corpus.any_in_sentence(lettered) & ~corpus.any_in_sentence(word_scripts.evaluate(script.__eq__))
    if not script or not foreign.any():
        return forms

    def count(mask: np.ndarray) -> np.ndarray:
        return np.bincount(corpus.sentence_of[mask], minlength=len(corpus))

    if script == "Devanagari":
        rows = np.flatnonzero(foreign[corpus.sentence_of])  # mostly a few sentences, so the rest are not looked up
        converted = forms.take(rows).compact().map(lambda form: to_devanagari(form) if _is_wx_word(form) else form)
        converted = converted.spread(rows, len(forms))
        known = lettered & converted.evaluate(knows)
        words = count(lettered)
        unfinished = ~known & converted.evaluate(lambda word: word.endswith(VIRAMA))
        in_wx = foreign & (count(known) >= _MIN_KNOWN * words) & (count(unfinished) <= _MAX_UNFINISHED * words)
        if in_wx.any():
            forms = converted.where(in_wx[corpus.sentence_of], forms).compact()
        foreign &= ~in_wx
    if foreign.any():
        token = int(np.flatnonzero(foreign[corpus.sentence_of] & lettered)[0])
        if disguise := disguised_hindi(corpus[corpus.sentence_of[token]].text):
            warn(corpus.error_at(token, f"a sentence is {disguise.name}."), remedy=disguise.remedy, kind="other-script")
            return forms
        found = word_scripts[token]
        readable = "Devanagari or WX" if script == "Devanagari" else f"the model's language, in {script} script"
        hint = " (romanised, or another language?)" if found == "Latin" else ""
        cause = f"a sentence is in {found} script{hint}, but the model reads {script}, so its parse will be poor."
        warn(corpus.error_at(token, cause), remedy=f"Give the text in {readable}.", kind="other-script")
    return forms


def warn_of_other_script(corpus: Corpus, script: str | None) -> None:
    """Warn if the input is not in the script of a model that reads forms, lemmas and vibhakti as they are written."""
    found = main_script(corpus.column("form").take(np.arange(min(corpus.token_count, _SAMPLE_TOKENS))).compact())
    if script and found and found != script:
        cause = f"the input is in {found} script, but the model was trained on {script}, so its parse will be poor."
        converter = phrase("`hdcore convert --script`", "`hdcore.transliterate`")
        warn(cause, remedy=f"If one of them is WX, use {converter}.", kind="other-script")
