"""This module rewrites texts and treebanks in WX, or from WX in an Indian script."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import overload

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.inputs import Sentences, as_corpus
from hdcore.corpus.trees import null_tokens, without_tokens
from hdcore.errors import UsageError
from hdcore.text.surface import text_fits_forms, with_spelt_text
from hdcore.text.wx import from_wx, to_wx

SCRIPTS = ("wx", "devanagari", "telugu")

_has_indian_letter = re.compile("[अ-हఅ-హ]").search
_has_latin_letter = re.compile("[A-Za-z]").search
_VIBHAKTI = re.compile(r"(?<![^\0|])(Vib=)([^\0|]+)")
_TEXT_COMMENT = re.compile(r"(?<![^\0\n])(#[ \t]*text(?:_orig)?[ \t]*=)([^\0\n]+)")
_RANGE_FORM = re.compile(r"(?<![^\0\n])(\d+[-.]\d+\t)(?!_\t)([^\0\t]+)")
_NUMBERED_SUFFIX = re.compile("(?<=[\u0900-\u0963])[12]")  # the treebank writes yA1 as या१


def _converter(script: str) -> Callable[[str], str]:
    """A stray virama has no WX, and stays, since no form may be empty."""
    return lambda text: (to_wx(text) if script == "wx" else from_wx(text, script)) or text


def _vibhakti(value: str, script: str) -> str:
    if script == "wx":
        return to_wx(value, mark_latin=False)
    value = "_".join(from_wx(part, script) for part in value.split("_"))
    return _NUMBERED_SUFFIX.sub(lambda digit: "०१२"[int(digit[0])], value)


def _within(column: Column, pattern: re.Pattern[str], convert: Callable[[str], str]) -> Column:
    """Convert the second group of each match."""
    return Column(
        column.codes, column.vocabulary.transform(lambda text: pattern.sub(lambda m: m[1] + convert(m[2]), text))
    )


def _with_latin_marks_joined(corpus: Corpus) -> Corpus:
    """Make one token of `_Word_`, which the tokeniser cuts in three, unless the tokens are in a tree."""
    forms = corpus.column("form")
    is_mark = forms.is_among(["_"])
    is_glued = ~corpus.spaces & (corpus.ids < corpus.lengths[corpus.sentence_of])  # to the next token
    is_latin = forms.evaluate(_has_latin_letter)
    rows = 1 + np.flatnonzero(is_mark[:-2] & is_glued[:-2] & is_latin[1:-1] & is_glued[1:-1] & is_mark[2:])
    if not len(rows) or (corpus.heads >= 0).any() or corpus.column("before").present().any():
        return corpus
    marked = np.isin(np.arange(len(forms)), rows)
    dropped = np.isin(np.arange(len(forms)), [rows - 1, rows + 1])
    forms = Column.join([b"_", forms, b"_"], len(forms)).where(marked, forms)
    spacing = corpus.column("misc").take(np.arange(len(forms)) + marked)
    return without_tokens(corpus.with_columns(form=forms, misc=spacing), dropped)


def _corpus_in(corpus: Corpus, script: str) -> Corpus:
    text_fits = text_fits_forms(corpus)  # where it does, it must go on doing so
    corpus = corpus if script == "wx" else _with_latin_marks_joined(corpus)
    forms, lemmas = corpus.column("form"), corpus.column("lemma")
    convert = _converter(script)
    indian, latin = forms.evaluate(_has_indian_letter), forms.evaluate(_has_latin_letter)
    due = ~corpus.any_in_sentence(indian) | (script == "wx")  # a sentence with Indian letters is not in WX
    rows = due[corpus.sentence_of]
    words = rows & ~null_tokens(corpus)
    new_forms, new_lemmas = forms.map(convert).where(words, forms), lemmas.map(convert)
    if script == "wx":  # the lemma of an Indian word may be in WX already
        new_lemmas = new_lemmas.where(latin, lemmas.map(lambda lemma: to_wx(lemma, mark_latin=False)))
    if script == "devanagari":  # WX has no danda, but the treebank keeps it as the lemma
        danda = words & forms.is_among(["."]) & lemmas.is_among(["।", "॥"])
        new_forms = lemmas.where(danda, new_forms)
    is_word = forms.evaluate(lambda form: any(map(str.isalnum, form)))  # punctuation has lemmas such as COMMA
    columns = {"form": new_forms, "lemma": new_lemmas.where(words & is_word, lemmas)}
    columns["misc"] = _within(corpus.column("misc"), _VIBHAKTI, lambda value: _vibhakti(value, script))
    columns["before"] = _within(corpus.column("before"), _RANGE_FORM, convert)
    notes = dict(corpus.notes)
    for name, pattern in (("comments", _TEXT_COMMENT), ("after", _RANGE_FORM)):
        if name in notes:
            notes[name] = _within(notes[name], pattern, convert).where(due, notes[name])
    if "text" in notes:
        notes["text"] = notes["text"].map(convert).where(due, notes["text"])
    columns = {name: new.where(rows, corpus.columns[name]) for name, new in columns.items() if name in corpus.columns}
    offsets = ("start", "width")  # which no longer hold
    numbers = {name: values for name, values in corpus.numbers.items() if name not in offsets}
    corpus = replace(corpus, columns={**corpus.columns, **columns}, numbers=numbers, notes=notes)
    if "comments" not in notes:
        return corpus
    return replace(corpus, notes={**notes, "comments": with_spelt_text(corpus, notes["comments"], due & text_fits)})


@overload
def transliterate(text: str, script: str) -> str: ...
@overload
def transliterate(text: Sentences, script: str) -> Corpus: ...
def transliterate(text: str | Sentences, script: str) -> str | Corpus:
    """Rewrite Devanagari or Telugu in WX, or WX in one of those scripts.

    Args:
        text: A string; or a Corpus, a Sentence or an iterable of either, whose forms, lemmas and vibhakti change.
        script: "wx", "devanagari" or "telugu".

    Returns:
        A string for a string, and otherwise a Corpus.

    Example:
        >>> hdcore.transliterate("मीरा घर आई", "wx")
        'mIrA Gara AI'
    """
    if script not in SCRIPTS:
        raise UsageError(f"'{script}' is not a script.", remedy=f"Choose from: {', '.join(SCRIPTS)}.")
    return _converter(script)(text) if isinstance(text, str) else _corpus_in(as_corpus(text), script)
