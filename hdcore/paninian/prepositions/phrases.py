"""Each preposition's two words: the modified, to which its phrase attaches, and the modifier, which it governs."""

from collections.abc import Collection
from dataclasses import dataclass

from hdcore.paninian.prepositions.tree import AUXILIARIES, SUBJECTS, Trees

GOVERNED = {"pobj", "pcomp", "pmod"}  # where the preposition heads its phrase
_STRANDED = {"prep", "obl", "nmod"}
_RELATIVE_CLAUSES = {"acl:relcl", "relcl", "rcmod"}
_RELATIVE_PRONOUNS = {"which", "whom", "who", "that"}


@dataclass(frozen=True)
class Phrase:
    preposition: str  # such as `at` or `in_front_of`
    rows: range
    modified: int | None
    governed: int | None
    modifier: int | None  # the governed word, or the noun that it stands for


def find_phrases(trees: Trees, prepositions: Collection[str]) -> list[Phrase]:
    """Particles, conjunctions and infinitives make none. "in front of" is one preposition, if it is listed."""
    last_words = {name.rpartition("_")[2] for name in prepositions}
    most_words = max(name.count("_") + 1 for name in prepositions)
    found: list[Phrase] = []
    for row in reversed([row for row, word in enumerate(trees.words) if word in last_words]):
        if not (found and row in found[-1].rows) and (phrase := _longest_at(trees, row, prepositions, most_words)):
            found.append(phrase)
    return found[::-1]


def _longest_at(trees: Trees, row: int, prepositions: Collection[str], most_words: int) -> Phrase | None:
    for length in range(min(most_words, trees.ids[row]), 0, -1):
        rows = range(row + 1 - length, row + 1)
        if (name := "_".join(trees.words[rows.start : rows.stop])) in prepositions and (ends := _ends(trees, rows)):
            return Phrase(name, rows, *ends)
    return None


def _ends(trees: Trees, rows: range) -> tuple[int | None, int | None, int | None] | None:
    for row in reversed(rows):
        parent, label = trees.parent(row), trees.labels[row]
        governed = next((child for child in trees.children(row, GOVERNED) if child not in rows), None)
        if governed is not None:
            return _attachment(trees, row, rows), governed, _referent(trees, governed)
        if parent is not None and parent not in rows and (label == "case" or _marks_gerund(trees, row, parent)):
            return _attachment(trees, parent, rows), parent, _referent(trees, parent)
    last = rows[-1]
    if trees.labels[last] in _STRANDED and not trees.children(last):
        return _attachment(trees, last, rows), None, _antecedent(trees, last)
    return None


def _marks_gerund(trees: Trees, row: int, verb: int) -> bool:
    """True in "for leaving" and "for being late", and false in "since he is leaving" and "to be leaving"."""
    first = min([verb, *trees.children(verb, AUXILIARIES)])
    return trees.labels[row] == "mark" and trees.is_ing_form(first) and not trees.children(verb, SUBJECTS)


def _attachment(trees: Trees, top: int, rows: range) -> int | None:
    """What the phrase under `top` modifies. In "she is at home" that is the copula, as in Stanford's trees."""
    row = top
    while True:
        copula = trees.child(row, {"cop"})
        if copula is not None and copula < rows.start:
            return copula
        parent = trees.parent(row)
        if parent is None or not (trees.labels[row] == "conj" or parent in rows):
            return parent
        row = parent


def _referent(trees: Trees, row: int) -> int:
    """In "the rate at which it grows", the rules are to see "rate"."""
    antecedent = _antecedent(trees, row) if trees.words[row] in _RELATIVE_PRONOUNS else None
    is_demonstrative = trees.words[row] == "that" and trees.xpos[row] != "WDT"
    return row if antecedent is None or is_demonstrative else antecedent


def _antecedent(trees: Trees, start: int) -> int | None:
    row: int | None = start
    while row is not None and trees.labels[row] not in _RELATIVE_CLAUSES:
        row = trees.parent(row)
    return None if row is None else trees.parent(row)
