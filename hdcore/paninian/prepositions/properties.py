"""This module adds to the attribute table what preposition rules can ask about English words."""

from collections.abc import Collection

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.paninian.prepositions import filters
from hdcore.paninian.prepositions.meanings import Meanings
from hdcore.paninian.prepositions.phrases import Phrase
from hdcore.paninian.prepositions.tree import OBJECTS, SUBJECTS, EnglishTree
from hdcore.paninian.prepositions.verbs import ASPECTS, aspects, is_passive
from hdcore.rules.attributes import AttributeTable
from hdcore.rules.conditions import AllOf, AnyOf, Condition, Not, OneOf, Related

_CATEGORIES = ("n", "v", "adj", "adv")
PROPERTIES = (*_CATEGORIES, "name", "gerund", "passive", "transitive", "negative", *ASPECTS, *filters.MEANINGS)
ATTRIBUTES = ("object", "prep")

_NEGATIONS = {"not", "n't", "n’t", "never", "no"}


def flag(name: str) -> str:
    """Return the name of the attribute that is `yes` where a word has this property or meaning."""
    return f"is_{name}"


def _properties(tree: EnglishTree, row: int) -> set[str]:
    parent, category = tree.parent(row), tree.categories[row]
    clause = parent if tree.labels[row] == "cop" and parent is not None else row
    found = {category, *aspects(tree, row)} if category == "v" else {category}
    tests = {
        "name": tree.is_name(row),
        "negative": any(tree.words[child] in _NEGATIONS for child in tree.children(clause)),
        "gerund": category == "v" and tree.is_ing_form(row) and "continuous" not in found,
        "passive": category == "v" and is_passive(tree, row),
        "transitive": bool(tree.children(row, OBJECTS)),
    }
    return found | {name for name, holds in tests.items() if holds}


def tests_neighbours(condition: Condition, is_neighbour: bool = False) -> bool:
    """Return whether a condition asks for the meaning or a property of any word but the one that it is tested on."""
    if isinstance(condition, OneOf):
        return is_neighbour and (condition.attribute == "object" or condition.attribute.startswith(flag("")))
    if isinstance(condition, Not | Related):
        return tests_neighbours(condition.part, is_neighbour or isinstance(condition, Related))
    return isinstance(condition, AllOf | AnyOf) and any(tests_neighbours(p, is_neighbour) for p in condition.parts)


def english_table(
    corpus: Corpus,
    tree: EnglishTree,
    phrases: list[Phrase],
    meanings: Meanings,
    flags: Collection[str],
    every_word: bool,
) -> AttributeTable:
    """Return the attribute table with ATTRIBUTES and a column for each of `flags`.

    Unless `every_word`, only the two words of each phrase are looked up, which are usually one word in six. In every
    scheme, a governed word is made a child of the word that its phrase modifies.
    """
    size = corpus.token_count
    lemmas = list(map(meanings.lemma, tree.words, tree.lemmas, tree.categories, tree.tags))
    properties, objects, governors = ([""] * size for _ in range(3))
    ends = {row for phrase in phrases for row in (phrase.modified, phrase.modifier) if row is not None}
    for row in range(size) if every_word else ends:
        found = _properties(tree, row) | meanings.of(tree, row, lemmas[row])
        properties[row] = " ".join(sorted(found))
        if "v" in found and (thing := tree.child(row, SUBJECTS if "passive" in found else OBJECTS)) is not None:
            objects[row] = lemmas[thing]
    heads = corpus.heads.copy()
    for phrase in phrases:
        if phrase.governed is not None:
            governors[phrase.governed] = phrase.preposition
            heads[phrase.governed] = 0 if phrase.modified is None else tree.ids[phrase.modified]
    texts = {"form": tree.words, "lemma": lemmas, "deprel": tree.labels, "object": objects, "prep": governors}
    columns = {name: Column.of(values) for name, values in texts.items()}
    described = Column.of(properties)
    sets = [set(names.split()) for names in described.vocabulary.strings]
    for name in flags:
        columns[flag(name)] = Column(np.array([name in names for names in sets])[described.codes], ["", "yes"])
    return AttributeTable(corpus.with_columns(heads, **columns))
