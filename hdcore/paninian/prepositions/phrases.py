"""This module finds each preposition's two words: the modified, to which it attaches, and the modifier."""

from collections.abc import Collection
from dataclasses import dataclass

from hdcore.paninian.prepositions.tree import AUXILIARIES, SUBJECTS, EnglishTree

GOVERNED = {"pobj", "pcomp", "pmod"}  # where the preposition heads its phrase
_STRANDED = {"prep", "obl", "nmod"}
_CONJUNCTIONS = {"after", "as", "before", "for", "like", "since", "than", "till", "to", "until"}  # if before a clause
_RELATIVE_CLAUSES = {"acl:relcl", "relcl", "rcmod"}
_RELATIVE_PRONOUNS = {"which", "whom", "who", "that"}


@dataclass(frozen=True)
class Phrase:
    """A prepositional phrase, as rows of its batch."""

    preposition: str  # such as `at` or `in_front_of`
    rows: range
    modified: int | None
    governed: int | None
    modifier: int | None  # the governed word, or the noun that it stands for


def find_phrases(tree: EnglishTree, prepositions: Collection[str]) -> list[Phrase]:
    """Return the phrases of these prepositions, such as `in_front_of`. Particles and infinitives make none."""
    last_words = {name.rpartition("_")[2] for name in prepositions}
    most_words = max(name.count("_") + 1 for name in prepositions)
    found: list[Phrase] = []
    for row in reversed([row for row, word in enumerate(tree.words) if word in last_words]):
        if not (found and row in found[-1].rows) and (phrase := _longest_at(tree, row, prepositions, most_words)):
            found.append(phrase)
    return found[::-1]


def _longest_at(tree: EnglishTree, row: int, prepositions: Collection[str], most_words: int) -> Phrase | None:
    for length in range(min(most_words, tree.ids[row]), 0, -1):
        rows = range(row + 1 - length, row + 1)
        if (name := "_".join(tree.words[rows.start : rows.stop])) in prepositions and (ends := _ends(tree, rows)):
            return Phrase(name, rows, *ends)
    return None


def _ends(tree: EnglishTree, rows: range) -> tuple[int | None, int | None, int | None] | None:
    for row in reversed(rows):
        parent, label = tree.parent(row), tree.labels[row]
        governed = next((child for child in tree.children(row, GOVERNED) if child not in rows), None)
        if governed is not None:
            return _attachment(tree, row, rows), governed, _referent(tree, governed)
        if parent is not None and parent not in rows and (label == "case" or _governs_clause(tree, row, parent)):
            return _attachment(tree, parent, rows), parent, _referent(tree, parent)
        if parent is not None and label == "mark" and tree.words[row] == "for" and _is_infinitive(tree, parent):
            subject = tree.child(parent, SUBJECTS)  # as in "easy for us to see"
            return _attachment(tree, parent, rows), subject, subject
    last = rows[-1]
    if tree.labels[last] in _STRANDED and not tree.children(last):
        return _attachment(tree, last, rows), None, _antecedent(tree, last)
    return None


def _is_infinitive(tree: EnglishTree, verb: int) -> bool:
    return any(tree.words[child] == "to" for child in tree.children(verb, {"mark", "aux"}))


def _governs_clause(tree: EnglishTree, row: int, verb: int) -> bool:
    """True in "for being late" and "on how it works", and false in "since he is leaving" and "in order to leave"."""
    if tree.labels[row] != "mark" or tree.children(row, {"fixed"}):
        return False
    return tree.words[row] not in _CONJUNCTIONS or tree.is_ing_form(min([verb, *tree.children(verb, AUXILIARIES)]))


def _attachment(tree: EnglishTree, top: int, rows: range) -> int | None:
    """What the phrase under `top` modifies. In "she is at home" that is the copula, as in Stanford's trees."""
    row = top
    while True:
        copula = tree.child(row, {"cop"})
        if copula is not None and copula < rows.start:
            return copula
        parent = tree.parent(row)
        if parent is None or not (tree.labels[row] == "conj" or parent in rows):
            return parent
        row = parent


def _referent(tree: EnglishTree, row: int) -> int:
    """In "the rate at which it grows", the rules are to see "rate"."""
    antecedent = _antecedent(tree, row) if tree.words[row] in _RELATIVE_PRONOUNS else None
    is_demonstrative = tree.words[row] == "that" and tree.tags[row] != "WDT"
    return row if antecedent is None or is_demonstrative else antecedent


def _antecedent(tree: EnglishTree, start: int) -> int | None:
    clauses = (row for row in [start, *tree.ancestors(start)] if tree.labels[row] in _RELATIVE_CLAUSES)
    return next(map(tree.parent, clauses), None)
