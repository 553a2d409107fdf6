"""This module reads the mapping to Universal Dependencies: a rule file whose sections are decision lists."""

import re
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from hdcore.corpus import Column, Corpus, Vocabulary
from hdcore.rules.attributes import AttributeTable, Value
from hdcore.rules.conditions import Condition, Related, parse_condition
from hdcore.rules.rule_files import RULES_FOLDER, read_rule_file

_SECTION = re.compile(r"\[(\w+)\]")
_COMPUTED = ("null", "symbol", "compounded", "side", "gapped")  # the attributes that the conversion adds


class WordTable(AttributeTable):
    """Attributes that are given, already in the spelling of rules. `tam` is a word's own, without its auxiliaries."""

    def __init__(self, corpus: Corpus, attributes: Mapping[str, Column]) -> None:
        super().__init__(corpus)
        self._attributes = attributes

    def readings(self, name: str) -> list[Column]:
        """Return the one value that a test may name. `attributes` may grow while the table is in use."""
        return [self._attributes[name] if name in self._attributes else self.written(name)]

    def cached(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """Keep only the tests on relatives. The rest are quicker to repeat than to fetch from outside the CPU cache."""
        is_cheap = isinstance(key, Condition) and not isinstance(key, Related)
        return compute() if is_cheap else super().cached(key, compute)


@dataclass(frozen=True)
class DecisionList:
    """Rules in order, each a condition and the value that it gives."""

    conditions: tuple[Condition, ...]
    values: Vocabulary  # each rule's, and then the empty value

    def decide(self, table: AttributeTable) -> Column:
        """Return each word's value. Its code is the number of the first rule that holds."""
        count = len(self.conditions)
        rank_type = np.min_scalar_type(count).type  # a maximum over bytes is many times faster than a masked store
        ranks = np.zeros(len(table), rank_type)
        for number, condition in enumerate(self.conditions):
            np.maximum(ranks, condition.mask(table).view(np.uint8) * rank_type(count - number), out=ranks)
        return Column(count - ranks, self.values)


@cache
def bundled_mapping() -> Mapping[str, DecisionList]:
    """Return the sections of resources/rules/ud.txt, by name."""
    file = read_rule_file(RULES_FOLDER / "ud.txt")
    sections: dict[str, list[tuple[Condition, str]]] = {}
    for line in file.lines:
        if header := _SECTION.fullmatch(line.text):
            rules = sections.setdefault(header[1], [])
            continue
        value, *condition = line.text.split(maxsplit=1)
        if not sections or not condition:
            raise line.error("expected a [section], or in one a value and a condition.")
        with line.blamed():
            rules.append((parse_condition(condition[0], file.lists, (*_COMPUTED, *sections)), value))
    return {
        name: DecisionList(tuple(rule[0] for rule in rules), Vocabulary.of([*(rule[1] for rule in rules), ""]))
        for name, rules in sections.items()
    }
