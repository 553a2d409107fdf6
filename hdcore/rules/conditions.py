"""This module is the one language of conditions on words and chunks. A condition is tested on a whole batch at once.

>>> table = AttributeTable(hdcore.loads("नया घर"))
>>> parse_condition("form=घर & prev.form=नया").mask(table).tolist()
[False, True]
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from fnmatch import translate
from functools import cached_property, reduce
from operator import and_, or_

import numpy as np

from hdcore.corpus._strings import mask_at
from hdcore.corpus.column import Mask
from hdcore.rules.attributes import ATTRIBUTES, AttributeTable, normal_value
from hdcore.rules.rule_files import NotationError, WordLists, suggestion, with_lists_expanded

RELATIVES = ("next", "prev", "parent", "governor", "child", "has")
_MAX_DEPTH = 40  # of nesting, which keeps the parser far from Python's recursion limit

# The names that may be written in either case. Any other name with a capital is a key of FEATS.
_ALIASES = {
    **{name: name for name in ("form", "lemma", "pos", "upos", "label", "chunk", "chunkid", "chunktype", "cat")},
    **{name: name for name in ("gender", "number", "person", "case", "vib", "marker", "tam", "stype", "voice")},
    **{"word": "form", "lex": "form", "root": "lemma", "xpos": "pos", "drel": "label", "deprel": "label"},
    **{"gen": "gender", "num": "number", "pers": "person", "voicetype": "voice"},
}


class Condition(ABC):
    """A test on tokens. Conditions combine with `&`, `|` and `~`."""

    def mask(self, table: AttributeTable) -> Mask:
        """Return whether the condition holds of each row. The array is shared and read-only."""
        holds = table.cached(self, lambda: self._test(table))
        holds.flags.writeable = False
        return holds

    @abstractmethod
    def _test(self, table: AttributeTable) -> Mask: ...

    def leaves(self) -> Iterator["OneOf"]:
        """Yield the tests of attributes of which the condition is made."""
        if isinstance(self, OneOf):
            yield self
        elif isinstance(self, Not | Related):
            yield from self.part.leaves()
        elif isinstance(self, AllOf | AnyOf):
            for part in self.parts:
                yield from part.leaves()

    def __and__(self, other: "Condition") -> "Condition":
        return AllOf((self, other))

    def __or__(self, other: "Condition") -> "Condition":
        return AnyOf((self, other))

    def __invert__(self) -> "Condition":
        return Not(self)


@dataclass(frozen=True)
class OneOf(Condition):
    """The attribute has one of these values."""

    attribute: str
    values: frozenset[str]  # in normal spelling; `*` stands for any letters

    @cached_property
    def _pattern(self) -> re.Pattern[str] | None:
        wild = [translate(re.sub(r"[?\[]", r"[\g<0>]", value)) for value in self.values if "*" in value]
        return re.compile("|".join(wild)) if wild else None

    def _test(self, table: AttributeTable) -> Mask:
        readings = table.readings(self.attribute)
        masks = [reading.is_among(self.values) for reading in readings]
        if self._pattern:
            masks += [reading.evaluate(self._pattern.match) for reading in readings]
        return reduce(or_, masks)


@dataclass(frozen=True)
class AllOf(Condition):
    """Every part holds."""

    parts: tuple[Condition, ...]

    def _test(self, table: AttributeTable) -> Mask:
        return reduce(and_, (part.mask(table) for part in self.parts)) if self.parts else np.ones(len(table), bool)


@dataclass(frozen=True)
class AnyOf(Condition):
    """Some part holds."""

    parts: tuple[Condition, ...]

    def _test(self, table: AttributeTable) -> Mask:
        return reduce(or_, (part.mask(table) for part in self.parts)) if self.parts else np.zeros(len(table), bool)


@dataclass(frozen=True)
class Not(Condition):
    """The part does not hold."""

    part: Condition

    def _test(self, table: AttributeTable) -> Mask:
        return ~self.part.mask(table)


@dataclass(frozen=True)
class Related(Condition):
    """`part` holds of the `next` or `prev` row, the `parent`, the `governor`, some `child`, or a word that it `has`."""

    relative: str
    part: Condition

    def _test(self, table: AttributeTable) -> Mask:
        if self.relative == "child":
            return table.count_children(self.part.mask(table)) > 0
        if self.relative == "has":
            return table.any_word(self.part.mask)
        return mask_at(self.part.mask(table), table.link(self.relative))  # False at NO_ROW


ANYTHING: Condition = AllOf(())


def attribute_named(name: str, extra: Collection[str] = ()) -> str:
    """Return the attribute that `name` means in a condition: one of the table's or of `extra`, or a key of FEATS."""
    if name in extra or name in ATTRIBUTES:
        return name
    if attribute := _ALIASES.get(name.lower()):
        return attribute
    if re.fullmatch(r"[A-Z][a-z][\w.]*", name):
        return name
    known = [*_ALIASES, "predicate", "role", *extra]
    raise NotationError(f"'{name[:40]}' is no attribute.", remedy=suggestion(name.lower(), known))


def one_of(attribute: str, *values: str, extra: Collection[str] = ()) -> Condition:
    """Return the condition that an attribute, named as in rule files or one of `extra`, has one of `values`."""
    attribute = attribute_named(attribute, extra)
    return OneOf(attribute, frozenset(normal_value(attribute, value) for value in values))


_VALUE = r"""(?:"[^"]*"|'[^']*'|[^\s|&;()=]+)"""
_TEST = re.compile(rf"([A-Za-z][\w.]*)\s*(==|!=|=)\s*({_VALUE}(?:\s*\|\s*{_VALUE})*)")
_FEATURES = re.compile(r"[A-Za-z]+-[^\s&;()]*")
_DANDA_FOR_BAR = re.compile(".।.")  # they look alike, and share a key on Hindi keyboards
_RELATIVE = re.compile(rf"({'|'.join(RELATIVES)})\.")
_OR = re.compile(r"\|\||or\b", re.I)
_AND = re.compile(r"&&?|;|and\b", re.I)
_NOT = re.compile(r"!|not\b", re.I)
_OPEN = re.compile(r"\(")
_CLOSE = re.compile(r"\)")
_ANY = re.compile(r"[X*_-](?![^\s&;)])")


class _Parser:
    """A recursive-descent parser. `rest` is the text that it has yet to read."""

    def __init__(self, text: str, lists: WordLists, extra: Collection[str]) -> None:
        self._text = text.rstrip().removesuffix(";")
        self._lists = lists
        self._extra = extra
        self.rest = self._text.lstrip()
        self.position = 0  # in the text, of the piece that an error would be about

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        self.position = len(self._text) - len(self.rest)
        if found := pattern.match(self.rest):
            self.rest = self.rest[found.end() :].lstrip()
        return found

    def expected(self, wanted: str) -> NotationError:
        found = f"'{self.rest[:30]}'" if self.rest else "the end of the condition"
        return NotationError(f"expected {wanted}, but found {found}.")

    def disjunction(self, depth: int) -> Condition:
        parts = [self.conjunction(depth)]
        while self.take(_OR):
            parts.append(self.conjunction(depth))
        return parts[0] if len(parts) == 1 else AnyOf(tuple(parts))

    def conjunction(self, depth: int) -> Condition:
        parts = [self.term(depth)]
        while self.take(_AND):
            parts.append(self.term(depth))
        return parts[0] if len(parts) == 1 else AllOf(tuple(parts))

    def term(self, depth: int) -> Condition:
        if depth > _MAX_DEPTH:
            raise NotationError(f"a condition may be nested up to {_MAX_DEPTH} deep.", remedy="Simplify it.")
        if self.take(_NOT):
            return Not(self.term(depth + 1))
        if found := self.take(_RELATIVE):
            return Related(found[1], self.term(depth + 1))
        if self.take(_OPEN):
            inner = self.disjunction(depth + 1)
            if not self.take(_CLOSE):
                raise self.expected("')'")
            return inner
        if found := self.take(_TEST):
            test = self.test(found[1], re.findall(_VALUE, found[3]))
            return Not(test) if found[2] == "!=" else test
        if found := self.take(_FEATURES):
            items = [item.partition("-") for item in re.split(r"\|(?=[A-Za-z]+-)", found[0])]
            # The treebank writes a feature that has no value as `case-`, which asks for nothing.
            return AllOf(tuple(self.test(name, values.split("|")) for name, _, values in items if values))
        if self.take(_ANY):
            return ANYTHING
        raise self.expected("a test such as pos=NN or cat-n")

    def test(self, attribute: str, values: list[str]) -> Condition:
        quoted = [value for value in values if len(value) > 1 and value[0] == value[-1] in "'\""]
        bare = with_lists_expanded((value for value in values if value not in quoted), self._lists)
        if mistyped := next(filter(_DANDA_FOR_BAR.search, set(values) - set(quoted)), None):
            raise NotationError(f"'{mistyped[:40]}' has a danda (।) in it.", remedy="Write | between values.")
        if "X" in values and attribute != "upos":
            return one_of(attribute, "*", extra=self._extra)
        return one_of(attribute, *bare, *(value[1:-1] for value in quoted), extra=self._extra)


def parse_condition(text: str, lists: WordLists | None = None, extra: Collection[str] = ()) -> Condition:
    """Read a condition such as `POS == NN`, `vib=ko|se & !lemma=@time`, `cat-n|vib-0_में` or `next.(pos=VM or X)`.

    Args:
        text: The condition.
        lists: The word lists that it may name.
        extra: Attributes beyond the usual ones, which the table will be given.

    Raises:
        NotationError: With its `position` in `text`. For a line of a file, call this inside `with line.blamed()`.
    """
    parser = _Parser(text, lists or {}, extra)
    try:
        condition = parser.disjunction(0)
        if parser.rest:
            raise parser.expected("'and', 'or' or the end of the condition")
    except NotationError as error:
        error.position = parser.position
        raise
    return condition


def chunk_tags(text: str, lists: WordLists) -> Condition:
    """Read a rule's chunk field: `NP|JJP`, or `X` for any. `VG` is any verb chunk, and a tag covers its NULL chunks."""
    if not re.fullmatch(r"[\w*@|-]+", text):
        raise NotationError(f"expected chunk tags such as NP or NP|JJP, or X for any, but found '{text[:40]}'.")
    tags = [{"VG": "VG*", "X": "*"}.get(tag, tag) for tag in with_lists_expanded(text.split("|"), lists)]
    return ANYTHING if "*" in tags else one_of("chunk", *tags, *(f"NULL__{tag}" for tag in tags))
