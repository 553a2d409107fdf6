"""This module recognises times, amounts and names by their form and neighbours, with no need of WordNet."""

import re
from collections.abc import Mapping

from hdcore.paninian.prepositions.phrases import GOVERNED
from hdcore.paninian.prepositions.tree import EnglishTree

Lists = Mapping[str, frozenset[str]]

MEANINGS = ("time", "year", "month", "date", "weekday", "clock", "duration", "price", "percent", "numeral")

_NAME_PARTS = {"compound", "flat", "flat:name", "nn", "name", "nmod:desc", "title", "amod"}
_YEAR = re.compile(r"(mid-|early-|late-)?((1\d|20)\d\d(['’]?s)?|['’]?\d0s)")
_DAY = re.compile(r"([012]?\d|3[01])(st|nd|rd|th)?")
_CLOCK = re.compile(r"\d\d?:\d\d|\d\d?([:.]\d\d)?[ap]\.?m\.?")
_HOUR = re.compile(r"\d\d?([:.]\d\d)?")
_HALF_DAYS = {"am", "pm"}  # other words too, unless they are beside an hour
_PRICE = re.compile(r"[$£€₹¥]\d.*")
_SOME = {"a", "an", "few", "several", "many", "some", "long", "short", "half"}


def name_at(tree: EnglishTree, row: int) -> list[str]:
    """Return the words of the name that this word heads."""
    rows = [row, *(part for part in tree.children(row, _NAME_PARTS) if tree.forms[part][0].isupper())]
    return [tree.words[part] for part in sorted(rows)]


def _dependents(tree: EnglishTree, row: int) -> list[int]:
    """With the nouns of its prepositional phrases, in any scheme."""
    children = tree.children(row)
    return [*children, *(noun for child in children for noun in tree.children(child, GOVERNED))]


def _is_numeral(tree: EnglishTree, row: int) -> bool:
    return tree.upos[row] == "NUM" or tree.tags[row] == "CD" or tree.words[row][0].isdigit()


def _time(tree: EnglishTree, row: int, lemma: str, lists: Lists) -> str | None:
    word, dependents = tree.words[row], _dependents(tree, row)
    near = [tree.words[other] for other in dependents if abs(other - row) <= 2]
    if word.rstrip(".") in lists["months"] and tree.forms[row][0].isupper():
        return "date" if any(map(_DAY.fullmatch, near)) else "month"
    # A parser may make either the day or the month the head.
    after = [tree.words[row + 1]] if tree.parent(row) == row + 1 else []
    if _DAY.fullmatch(word) and any(other.rstrip(".") in lists["months"] for other in near + after):
        return "date"
    if lemma in lists["weekdays"] or (lemma in lists["day_parts"] and lists["weekdays"].intersection(near)):
        return "weekday"
    if _CLOCK.fullmatch(word) or word in lists["clock_words"] or lists["clock_words"].intersection(near):
        return "clock"
    if (_is_numeral(tree, row) and _HALF_DAYS.intersection(near)) or (
        word in _HALF_DAYS and any(map(_HOUR.fullmatch, near))
    ):
        return "clock"
    if _YEAR.fullmatch(word):
        return "year"
    if lemma in lists["time_units"]:
        is_counted = any(tree.labels[other] in ("nummod", "num") for other in dependents) or _SOME.intersection(near)
        return "duration" if is_counted or word != lemma else None
    return None


def time_or_amount(tree: EnglishTree, row: int, lemma: str, lists: Lists) -> set[str]:
    """Return those of MEANINGS that the word has."""
    word, is_numeral = tree.words[row], _is_numeral(tree, row)
    near = {tree.words[child] for child in tree.children(row)} if is_numeral else set()
    if _PRICE.fullmatch(word) or lists["currencies"] & {lemma, *near}:
        return {"price"}
    if word.endswith("%") or {lemma, *near} & {"%", "percent", "cent"}:
        return {"percent"}
    if kind := _time(tree, row, lemma, lists):
        return {"time", kind}
    return {"numeral"} if is_numeral else set()
