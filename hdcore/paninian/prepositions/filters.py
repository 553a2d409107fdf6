"""Times, amounts and names that their form and neighbours give away, with no need of WordNet."""

import re
from collections.abc import Mapping

from hdcore.paninian.prepositions.phrases import GOVERNED
from hdcore.paninian.prepositions.tree import Trees

Lists = Mapping[str, frozenset[str]]

MEANINGS = ("time", "year", "month", "date", "weekday", "clock", "duration", "price", "percent", "numeral")

_NAME_PARTS = {"compound", "flat", "flat:name", "nn", "name", "nmod:desc", "title", "amod"}
_YEAR = re.compile(r"(mid-|early-|late-)?((1\d|20)\d\d(['’]?s)?|['’]?\d0s)")
_DAY = re.compile(r"([012]?\d|3[01])(st|nd|rd|th)?")
_CLOCK = re.compile(r"\d\d?:\d\d|\d\d?([:.]\d\d)?[ap]\.?m\.?")
_PRICE = re.compile(r"[$£€₹¥]\d.*")
_SOME = {"a", "an", "few", "several", "many", "some", "long", "short", "half"}


def name_at(trees: Trees, row: int) -> list[str]:
    """The words of the name that this word heads."""
    rows = [row, *(part for part in trees.children(row, _NAME_PARTS) if trees.forms[part][0].isupper())]
    return [trees.words[part] for part in sorted(rows)]


def _dependents(trees: Trees, row: int) -> list[int]:
    """With the nouns of its prepositional phrases, in any scheme."""
    children = trees.children(row)
    return [*children, *(noun for child in children for noun in trees.children(child, GOVERNED))]


def _is_numeral(trees: Trees, row: int) -> bool:
    return trees.upos[row] == "NUM" or trees.xpos[row] == "CD" or trees.words[row][0].isdigit()


def _time(trees: Trees, row: int, lemma: str, lists: Lists) -> str | None:
    word, dependents = trees.words[row], _dependents(trees, row)
    near = [trees.words[other] for other in dependents if abs(other - row) <= 2]
    if word.rstrip(".") in lists["months"] and trees.forms[row][0].isupper():
        return "date" if any(map(_DAY.fullmatch, near)) else "month"
    if _DAY.fullmatch(word) and any(other.rstrip(".") in lists["months"] for other in near):
        return "date"
    if lemma in lists["weekdays"] or (lemma in lists["day_parts"] and lists["weekdays"].intersection(near)):
        return "weekday"
    if _CLOCK.fullmatch(word) or word in lists["clock_words"] or lists["clock_words"].intersection(near):
        return "clock"
    if _YEAR.fullmatch(word):
        return "year"
    if lemma in lists["time_units"]:
        is_counted = any(trees.labels[other] in ("nummod", "num") for other in dependents) or _SOME.intersection(near)
        return "duration" if is_counted or word != lemma else None
    return None


def time_or_amount(trees: Trees, row: int, lemma: str, lists: Lists) -> set[str]:
    """Some of MEANINGS, or none."""
    word, is_numeral = trees.words[row], _is_numeral(trees, row)
    near = {trees.words[child] for child in trees.children(row)} if is_numeral else set()
    if _PRICE.fullmatch(word) or lists["currencies"] & {lemma, *near}:
        return {"price"}
    if word.endswith("%") or {lemma, *near} & {"%", "percent", "cent"}:
        return {"percent"}
    if kind := _time(trees, row, lemma, lists):
        return {"time", kind}
    return {"numeral"} if is_numeral else set()
