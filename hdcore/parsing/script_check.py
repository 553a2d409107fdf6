"""What to do with sentences that are not in the model's script."""

import re
from collections.abc import Callable

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.errors import warn
from hdcore.text.scripts import main_script, scripts
from hdcore.text.wx import VIRAMA, to_devanagari

# Read as WX, English and romanised Hindi give few real words, because they lack its final a and its capitals.
_LEAST_KNOWN, _MOST_UNFINISHED = 0.6, 0.1  # shares of a sentence's words
_SAMPLE_SIZE = 200  # tokens
_is_wx_word = re.compile(r"[0-9]*[A-Za-z][A-Za-z.:-]*").fullmatch


def readable_forms(corpus: Corpus, script: str, knows: Callable[[str], bool]) -> Column:
    """The forms, with WX sentences converted for a Devanagari model. Warns of sentences in any other script."""
    forms = corpus.column("form")
    word_scripts = scripts(forms)
    lettered = word_scripts.present()
    foreign = corpus.any_in_sentence(lettered) & ~corpus.any_in_sentence(word_scripts.evaluate(script.__eq__))
    if not script or not foreign.any():
        return forms

    def count(mask: np.ndarray) -> np.ndarray:
        return np.bincount(corpus.sentence_of[mask], minlength=len(corpus))

    if script == "Devanagari":
        converted = forms.map(lambda form: to_devanagari(form) if _is_wx_word(form) else form)
        known, words = lettered & converted.evaluate(knows), count(lettered)
        unfinished = ~known & converted.evaluate(lambda word: word.endswith(VIRAMA))
        in_wx = foreign & (count(known) >= _LEAST_KNOWN * words) & (count(unfinished) <= _MOST_UNFINISHED * words)
        forms = converted.where(in_wx[corpus.sentence_of], forms)
        foreign &= ~in_wx
    if foreign.any():
        token = int(np.flatnonzero(foreign[corpus.sentence_of] & lettered)[0])
        found, remedy = word_scripts[token], "Devanagari or WX" if script == "Devanagari" else script
        hint = " (romanised, or another language?)" if found == "Latin" else ""
        cause = f"a sentence is in {found} script{hint}, but the model reads {script}, so its parse will be poor."
        warn(f"{corpus.error_at(token, cause)} Give the text in {remedy}.")
    return forms


def warn_of_other_script(corpus: Corpus, script: str | None) -> None:
    """For a model that takes forms, lemmas and vibhakti as they are written."""
    found = main_script(corpus.column("form").take(np.arange(min(corpus.token_count, _SAMPLE_SIZE))).compact())
    if script and found and found != script:
        warn(
            f"the input is in {found} script, but the model was trained on {script}, so its parse will be poor. "
            "If one of them is WX, use `hdcore convert --script`."
        )
