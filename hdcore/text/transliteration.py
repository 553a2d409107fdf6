"""Texts and treebanks in another script."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.trees import null_tokens, without_tokens
from hdcore.errors import UsageError
from hdcore.text.wx import from_wx, to_wx

SCRIPTS = ("wx", "devanagari", "telugu")

_Text = TypeVar("_Text", str, Corpus)
_has_indian_letter = re.compile("[अ-हఅ-హ]").search
_has_latin_letter = re.compile("[A-Za-z]").search
_VIBHAKTI = re.compile(r"(?<![^\0|])(Vib=)([^\0|]+)")
_TEXT_COMMENT = re.compile(r"(?<![^\0\n])(#[ \t]*text[ \t]*=)([^\0\n]+)")
_RANGE_FORM = re.compile(r"(?<![^\0\n])(\d+[-.]\d+\t)(?!_\t)([^\0\t]+)")
_NUMBERED_SUFFIX = re.compile("(?<=[\u0900-\u0963])[12]")  # the treebank writes yA1 as या१


def _converter(script: str) -> Callable[[str], str]:
    return to_wx if script == "wx" else lambda text: from_wx(text, script)


def _vibhakti(value: str, script: str) -> str:
    if script == "wx":
        return to_wx(value, mark_latin=False)
    value = "_".join(from_wx(part, script) for part in value.split("_"))
    return _NUMBERED_SUFFIX.sub(lambda digit: "०१२"[int(digit[0])], value)


def _within(column: Column, pattern: re.Pattern[str], convert: Callable[[str], str]) -> Column:
    """Converts the second group of each match."""
    return Column(
        column.codes, column.vocabulary.transform(lambda text: pattern.sub(lambda m: m[1] + convert(m[2]), text))
    )


def _with_latin_marks_joined(corpus: Corpus) -> Corpus:
    """The tokeniser makes three tokens of `_Word_`."""
    forms, rows = corpus.column("form"), np.arange(1, corpus.token_count - 1)
    mark, tight = forms.evaluate("_".__eq__), ~corpus.spaces & (corpus.ids < corpus.lengths[corpus.sentence_of])
    rows = rows[mark[:-2] & mark[2:] & tight[:-2] & tight[1:-1] & forms.evaluate(_has_latin_letter)[1:-1]]
    if not len(rows) or "head" in corpus.numbers:
        return corpus
    marked, dropped = np.isin(np.arange(len(forms)), rows), np.isin(np.arange(len(forms)), [rows - 1, rows + 1])
    forms = Column.join([b"_", forms, b"_"], len(forms)).where(marked, forms)
    spacing = corpus.column("misc").take(np.arange(len(forms)) + marked)
    return without_tokens(corpus.with_columns(form=forms, misc=spacing), dropped)


def _corpus_in(corpus: Corpus, script: str) -> Corpus:
    corpus = corpus if script == "wx" else _with_latin_marks_joined(corpus)
    forms, lemmas, convert = corpus.column("form"), corpus.column("lemma"), _converter(script)
    indian, latin = forms.evaluate(_has_indian_letter), forms.evaluate(_has_latin_letter)
    due = ~corpus.any_in_sentence(indian) | (script == "wx")  # a sentence with Indian letters is not in WX
    rows = due[corpus.sentence_of]
    words = rows & ~null_tokens(corpus)
    new_forms, new_lemmas = forms.map(convert).where(words, forms), lemmas.map(convert)
    if script == "wx":  # the lemma of an Indian word may be in WX already
        new_lemmas = new_lemmas.where(latin, lemmas.map(lambda lemma: to_wx(lemma, mark_latin=False)))
    if script == "devanagari":  # WX has no danda, but the treebank keeps it as the lemma
        danda = words & forms.evaluate(".".__eq__) & lemmas.evaluate(("।", "॥").__contains__)
        new_forms = lemmas.where(danda, new_forms)
    is_word = forms.evaluate(lambda form: any(map(str.isalnum, form)))  # punctuation has lemmas such as COMMA
    columns = {"form": new_forms, "lemma": new_lemmas.where(words & is_word, lemmas)}
    columns["misc"] = _within(corpus.column("misc"), _VIBHAKTI, lambda value: _vibhakti(value, script))
    columns["before"] = _within(corpus.column("before"), _RANGE_FORM, convert)
    notes = dict(corpus.notes)
    for name, pattern in (("comments", _TEXT_COMMENT), ("after", _RANGE_FORM)):
        if name in notes:
            notes[name] = _within(notes[name], pattern, convert).where(due, notes[name])
    columns = {name: new.where(rows, corpus.columns[name]) for name, new in columns.items() if name in corpus.columns}
    numbers = {name: values for name, values in corpus.numbers.items() if name != "start"}  # offsets no longer hold
    return replace(corpus, columns={**corpus.columns, **columns}, numbers=numbers, notes=notes)


def transliterate(text: _Text, script: str) -> _Text:
    """A string, or a Corpus's forms, lemmas and vibhakti: into `wx`, or from WX into `devanagari` or `telugu`."""
    if script not in SCRIPTS:
        raise UsageError(f"'{script}' is not a script. Choose from: {', '.join(SCRIPTS)}.")
    return _converter(script)(text) if isinstance(text, str) else _corpus_in(text, script)
