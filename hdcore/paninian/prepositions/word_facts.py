"""What the rules can ask about each English word of a batch."""

from collections.abc import Collection, Iterable

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.paninian.prepositions import filters
from hdcore.paninian.prepositions.meanings import Meanings
from hdcore.paninian.prepositions.phrases import Phrase
from hdcore.paninian.prepositions.tree import OBJECTS, SUBJECTS, Trees
from hdcore.paninian.prepositions.verbs import ASPECTS, aspects, is_passive
from hdcore.rules.conditions import AllOf, AnyOf, Condition, Not, OneOf, Related
from hdcore.rules.facts import Facts

PROPERTIES = (
    "n",
    "v",
    "adj",
    "adv",
    "name",
    "gerund",
    "passive",
    "transitive",
    "negative",
    *ASPECTS,
    *filters.MEANINGS,
)
ATTRIBUTES = ("object", "prep")

_NEGATIONS = {"not", "n't", "n’t", "never", "no"}


def flag(name: str) -> str:
    """The column that says `yes` where a word has this property or meaning."""
    return f"is_{name}"


def _properties(trees: Trees, row: int) -> set[str]:
    parent, category = trees.parent(row), trees.categories[row]
    clause = parent if trees.labels[row] == "cop" and parent is not None else row
    found = {category, *aspects(trees, row)} if category == "v" else {category}
    tests = {
        "name": trees.is_name(row),
        "negative": any(trees.words[child] in _NEGATIONS for child in trees.children(clause)),
        "gerund": category == "v" and trees.is_ing_form(row) and "continuous" not in found,
        "passive": category == "v" and is_passive(trees, row),
        "transitive": bool(trees.children(row, OBJECTS)),
    }
    return found | {name for name, holds in tests.items() if holds}


def _describes_neighbours(condition: Condition, is_neighbour: bool = False) -> bool:
    """Whether it asks for the meaning or a property of any word but the one that it is tested on."""
    if isinstance(condition, OneOf):
        return is_neighbour and (condition.column == "object" or condition.column.startswith(flag("")))
    if isinstance(condition, Not | Related):
        return _describes_neighbours(condition.part, is_neighbour or isinstance(condition, Related))
    return isinstance(condition, AllOf | AnyOf) and any(_describes_neighbours(p, is_neighbour) for p in condition.parts)


class Describer:
    """Describes only the words that `conditions` can ask about, which are usually one word in six."""

    def __init__(self, meanings: Meanings, flags: Collection[str], conditions: Iterable[Condition]) -> None:
        self._meanings, self._flags = meanings, flags
        self._every_word = any(map(_describes_neighbours, conditions))

    def facts(self, corpus: Corpus, trees: Trees, phrases: list[Phrase]) -> Facts:
        """In every scheme, a governed word is made a child of the word that its phrase modifies."""
        size = corpus.token_count
        lemmas = list(map(self._meanings.lemma, trees.words, trees.lemmas, trees.categories, trees.xpos))
        has, objects, governors, heads = [""] * size, [""] * size, [""] * size, corpus.heads.copy()
        ends = {row for phrase in phrases for row in (phrase.modified, phrase.modifier) if row is not None}
        for row in range(size) if self._every_word else ends:
            found = _properties(trees, row) | self._meanings.of(trees, row, lemmas[row])
            has[row] = " ".join(sorted(found))
            if "v" in found and (thing := trees.child(row, SUBJECTS if "passive" in found else OBJECTS)) is not None:
                objects[row] = lemmas[thing]
        for phrase in phrases:
            if phrase.governed is not None:
                governors[phrase.governed] = phrase.preposition
                heads[phrase.governed] = 0 if phrase.modified is None else trees.ids[phrase.modified]
        texts = {"form": trees.words, "lemma": lemmas, "deprel": trees.labels, "object": objects, "prep": governors}
        columns, described = {name: Column.of(values) for name, values in texts.items()}, Column.of(has)
        sets = [set(names.split()) for names in described.vocabulary.strings]
        for name in self._flags:
            columns[flag(name)] = Column(np.array([name in names for names in sets])[described.codes], ["", "yes"])
        return Facts(corpus.with_columns(heads), None, **columns)
