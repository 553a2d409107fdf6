"""This module chooses a postposition for each preposition of a batch."""

import re
from functools import lru_cache
from pathlib import Path

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.attributes import with_attributes
from hdcore.corpus.column import Mask, Offsets
from hdcore.errors import warn
from hdcore.formats.source import PathLike
from hdcore.paninian.prepositions.english import english_parser
from hdcore.paninian.prepositions.meanings import Meanings
from hdcore.paninian.prepositions.phrases import Phrase, find_phrases
from hdcore.paninian.prepositions.properties import english_table, tests_neighbours
from hdcore.paninian.prepositions.rules import Rule, read_rules
from hdcore.paninian.prepositions.tree import EnglishTree
from hdcore.paninian.prepositions.wordnet import HOW_TO_GET, WordNet, find_wordnet
from hdcore.rules.attributes import AttributeTable
from hdcore.rules.conditions import ANYTHING, Condition


@lru_cache(3)
def _open_wordnet(folder: Path | None) -> WordNet:
    """The cache also keeps the warning from coming twice."""
    if folder is None:
        warn(
            "WordNet was not found, so only the words in the rules' lists have meanings. "
            "WordNet would tell which other nouns are people, places or tools, and improve some choices.",
            remedy=HOW_TO_GET,
            kind="no-wordnet",
        )
    return WordNet(folder)


def _with_lemmas(corpus: Corpus) -> Corpus:
    """Fill in missing lemmas from the English model, for want of WordNet's."""
    lemmas = corpus.column("lemma")
    if lemmas.present().all():
        return corpus
    return corpus.with_columns(lemma=lemmas.where(lemmas.present(), english_parser()(corpus).column("lemma")))


def _holds(condition: Condition, table: AttributeTable, rows: Offsets) -> Mask:
    """Where a phrase lacks the word (-1), only a rule that asks nothing of it fits."""
    return np.ones(len(rows), bool) if condition == ANYTHING else condition.mask(table)[rows] & (rows >= 0)


class Selector:
    """`hdcore.prepositions`, with its rules and WordNet read once."""

    def __init__(self, language: str | None, rules: PathLike | None, wordnet: PathLike | None) -> None:
        self._rules = read_rules(language, rules)
        self._folder = find_wordnet(wordnet)
        database = _open_wordnet(self._folder and self._folder.resolve())
        if self._folder:
            self._rules.check_synsets(database)
        conditions = (c for rules in self._rules.rules.values() for r in rules for c in (r.modified, r.modifier))
        self._tests_neighbours = any(map(tests_neighbours, conditions))
        vocabulary = {word for file in self._rules.files for word in re.findall(r"\w+", file.text)}
        self._meanings = Meanings(database, self._rules.lists, vocabulary)

    def annotate(self, corpus: Corpus, explain: bool = False) -> Corpus:
        """Return sound trees with the postpositions in MISC."""
        tree = EnglishTree(corpus if self._folder else _with_lemmas(corpus))
        phrases = find_phrases(tree, self._rules.rules)
        table = english_table(corpus, tree, phrases, self._meanings, self._rules.flags, self._tests_neighbours)
        chosen = self._choose(phrases, table)
        values = {
            "Postposition": [rule.postposition for rule in chosen],
            "PostpositionRule": [rule.line.place for rule in chosen],
            "Modified": ["" if phrase.modified is None else str(tree.ids[phrase.modified]) for phrase in phrases],
            "Modifier": ["" if phrase.modifier is None else str(tree.ids[phrase.modifier]) for phrase in phrases],
        }
        rows = np.array([phrase.rows[-1] for phrase in phrases], np.int64)
        columns = {
            # An attribute with no values is removed, so that nothing is left of an earlier run.
            name: Column.of(strings if explain or name == "Postposition" else [""] * len(rows))
            for name, strings in values.items()
        }
        spread = {name: column.spread(rows, corpus.token_count) for name, column in columns.items()}
        return corpus.with_columns(misc=with_attributes(corpus.column("misc"), spread))

    def _choose(self, phrases: list[Phrase], table: AttributeTable) -> list[Rule]:
        names = np.array([phrase.preposition for phrase in phrases])
        modified = np.array([-1 if phrase.modified is None else phrase.modified for phrase in phrases], np.int64)
        modifier = np.array([-1 if phrase.modifier is None else phrase.modifier for phrase in phrases], np.int64)
        chosen: dict[int, Rule] = {}
        for name in set(names.tolist()):
            waiting = np.flatnonzero(names == name)
            for rule in self._rules.rules[name]:
                fits = _holds(rule.modified, table, modified[waiting]) & _holds(rule.modifier, table, modifier[waiting])
                chosen |= dict.fromkeys(waiting[fits].tolist(), rule)
                if not len(waiting := waiting[~fits]):
                    break
        return [chosen[index] for index in range(len(phrases))]
