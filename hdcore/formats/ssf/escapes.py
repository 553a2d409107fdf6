"""This module converts between the characters that have a meaning in SSF and the entities that stand for them."""

import re

from hdcore.corpus import Column

_CHARACTERS = {
    "amp": "&",
    "apos": "'",
    "bdquo": '"',
    "colon": ":",
    "comma": ",",
    "dot": ".",
    "exm": "!",
    "frasl": "/",
    "gt": ">",
    "lt": "<",
    "minus": "-",
    "quot": '"',
    "qus": "?",
    "sdot": ".",
}
_ENTITY = re.compile(f"&({'|'.join(_CHARACTERS)});")
_ESCAPES = {"'": "&apos;", '"': "&quot;", "<": "&lt;", ">": "&gt;", ",": "&comma;", ":": "&colon;"}

# A word that is `((` or `))` would be read as a bracket. No other form is changed.
_BRACKET = re.compile(r"(?<![^\0])(?:\(\(|\)\)|&(?:amp;)*[lr]par;&[lr]par;)(?=\0)")
_BRACKET_ESCAPES = {"((": "&lpar;&lpar;", "))": "&rpar;&rpar;"}
_BRACKETS = {escaped: bracket for bracket, escaped in _BRACKET_ESCAPES.items()}


def unescaped(values: Column) -> Column:
    """Decode the entities in attribute values."""
    if b"\t" in values.vocabulary.data:  # no other format could hold it
        values = Column(values.codes, values.vocabulary.transform(lambda text: text.replace("\t", " ")))
    if b"&" not in values.vocabulary.data:
        return values
    return Column(
        values.codes, values.vocabulary.transform(lambda text: _ENTITY.sub(lambda m: _CHARACTERS[m[1]], text))
    )


def escaped(values: Column, separator: str = "") -> Column:
    """Make values fit to stand between quotes, and beside `separator`."""

    def escape(text: str) -> str:
        text = _ENTITY.sub(r"&amp;\1;", text)
        for character in "'\"<>" + separator:
            text = text.replace(character, _ESCAPES[character])
        return text

    return Column(values.codes, values.vocabulary.transform(escape))


def _respelt_brackets(forms: Column, whole: dict[str, str], old: str, new: str) -> Column:
    def respell(match: re.Match[str]) -> str:
        return whole.get(match[0]) or match[0].replace(old, new, 1)

    if not any(mark in forms.vocabulary.data for mark in (b"((", b"))", b"par;")):
        return forms
    return Column(forms.codes, forms.vocabulary.transform(lambda text: _BRACKET.sub(respell, text)))


def escaped_forms(forms: Column) -> Column:
    """Escape the words that would be read as brackets."""
    return _respelt_brackets(forms, _BRACKET_ESCAPES, "&", "&amp;")


def unescaped_forms(forms: Column) -> Column:
    """Undo `escaped_forms`."""
    return _respelt_brackets(forms, _BRACKETS, "&amp;", "&")
