"""The one vocabulary of conditions on words and chunks. Each is tested on a whole batch at once.

facts = Facts(corpus)  # or ChunkView(corpus).facts
parse_condition("cat-n|vib-0_में").mask(facts)
(one_of("pos", "NN", "NNP") & ~one_of("lemma", "घर")).mask(facts)
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection
from dataclasses import dataclass
from fnmatch import translate
from functools import cached_property

import numpy as np

from hdcore.corpus.column import Mask
from hdcore.corpus.trees import parent_rows
from hdcore.rules.facts import ATTRIBUTES, Facts, normal_value
from hdcore.rules.rule_files import NotationError, WordLists, suggestion, with_lists_expanded

__all__ = [
    "ANYTHING",
    "AllOf",
    "AnyOf",
    "Condition",
    "Facts",
    "Not",
    "OneOf",
    "Related",
    "chunk_tags",
    "one_of",
    "parse_condition",
]

_DEEPEST = 40


class Condition(ABC):
    def mask(self, facts: Facts) -> Mask:
        """For each row, whether the condition holds. The array is shared and read-only."""
        return facts.remembered(self, lambda: self._test(facts))

    @abstractmethod
    def _test(self, facts: Facts) -> Mask: ...

    def __and__(self, other: "Condition") -> "Condition":
        return AllOf((self, other))

    def __or__(self, other: "Condition") -> "Condition":
        return AnyOf((self, other))

    def __invert__(self) -> "Condition":
        return Not(self)


@dataclass(frozen=True)
class OneOf(Condition):
    column: str
    values: frozenset[str]  # in normal spelling; `*` stands for any letters

    @cached_property
    def _pattern(self) -> re.Pattern[str] | None:
        wild = [translate(re.sub(r"[?\[]", r"[\g<0>]", value)) for value in self.values if "*" in value]
        return re.compile("|".join(wild)) if wild else None

    def _test(self, facts: Facts) -> Mask:
        found = np.zeros(len(facts), bool)
        for reading in facts.readings(self.column):
            found |= reading.evaluate(self.values.__contains__)
            if self._pattern:
                found |= reading.evaluate(self._pattern.match)
        return found


@dataclass(frozen=True)
class AllOf(Condition):
    parts: tuple[Condition, ...]

    def _test(self, facts: Facts) -> Mask:
        found = np.ones(len(facts), bool)
        for part in self.parts:
            found &= part.mask(facts)
        return found


@dataclass(frozen=True)
class AnyOf(Condition):
    parts: tuple[Condition, ...]

    def _test(self, facts: Facts) -> Mask:
        return ~AllOf(tuple(map(Not, self.parts))).mask(facts)


@dataclass(frozen=True)
class Not(Condition):
    part: Condition

    def _test(self, facts: Facts) -> Mask:
        return ~self.part.mask(facts)


def _next(part: Condition, facts: Facts) -> Mask:
    return np.roll(part.mask(facts) & (facts.corpus.ids > 1), -1)


def _previous(part: Condition, facts: Facts) -> Mask:
    return np.asarray(np.roll(part.mask(facts), 1) & (facts.corpus.ids > 1))


def _parent(part: Condition, facts: Facts) -> Mask:
    return np.asarray(part.mask(facts)[parent_rows(facts.corpus)] & (facts.corpus.heads > 0))


def _child(part: Condition, facts: Facts) -> Mask:
    children = part.mask(facts) & (facts.corpus.heads > 0)
    return np.bincount(parent_rows(facts.corpus)[children], minlength=len(facts)) > 0


def _has(part: Condition, facts: Facts) -> Mask:
    if facts.words is None:
        return part.mask(facts)
    words, chunk_of = facts.words
    return np.bincount(chunk_of[part.mask(words)], minlength=len(facts)) > 0


_RELATIVES: dict[str, Callable[[Condition, Facts], Mask]] = {
    "next": _next,
    "prev": _previous,
    "parent": _parent,
    "child": _child,
    "has": _has,
}


@dataclass(frozen=True)
class Related(Condition):
    """`part` holds of the `next` or `prev` row, the `parent`, some `child`, or some word that the chunk `has`."""

    relative: str
    part: Condition

    def _test(self, facts: Facts) -> Mask:
        return _RELATIVES[self.relative](self.part, facts)


ANYTHING: Condition = AllOf(())


def one_of(attribute: str, *values: str, extra: Collection[str] = ()) -> Condition:
    """`attribute` is a name as in rule files, or one of the `extra` columns given to Facts."""
    column = attribute if attribute in extra else ATTRIBUTES.get(attribute.lower())
    if column is None and not re.fullmatch(r"[A-Z][a-z][\w.]*", attribute):
        raise NotationError(
            f"'{attribute[:40]}' is no attribute. {suggestion(attribute.lower(), [*ATTRIBUTES, *extra])}"
        )
    column = column or attribute
    return OneOf(column, frozenset(normal_value(column, value) for value in values))


_VALUE = r"""(?:"[^"]*"|'[^']*'|[^\s|&;()=]+)"""
_TEST = re.compile(rf"([A-Za-z][\w.]*)\s*(==|!=|=)\s*({_VALUE}(?:\s*\|\s*{_VALUE})*)")
_FEATURES = re.compile(r"[A-Za-z]+-[^\s&;()]*")
_DANDA_FOR_BAR = re.compile(".।.")  # they look alike, and share a key on Hindi keyboards
_RELATIVE = re.compile(rf"({'|'.join(_RELATIVES)})\.")
_OR, _AND, _NOT = re.compile(r"\|\||or\b", re.I), re.compile(r"&&?|;|and\b", re.I), re.compile(r"!|not\b", re.I)
_OPEN, _CLOSE, _ANY = re.compile(r"\("), re.compile(r"\)"), re.compile(r"[X*_-](?![^\s&;)])")


class _Parser:
    def __init__(self, text: str, lists: WordLists, extra: Collection[str]) -> None:
        self.rest, self._lists, self._extra = text.strip().removesuffix(";"), lists, extra

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self.rest):
            self.rest = self.rest[found.end() :].lstrip()
        return found

    def expected(self, wanted: str) -> NotationError:
        found = f"'{self.rest[:30]}'" if self.rest else "the end of the condition"
        return NotationError(f"expected {wanted}, but found {found}.")

    def either(self, depth: int) -> Condition:
        options = [[self.term(depth)]]
        while (is_or := self.take(_OR)) or self.take(_AND):
            options += [[]] if is_or else []
            options[-1].append(self.term(depth))
        parts = tuple(terms[0] if len(terms) == 1 else AllOf(tuple(terms)) for terms in options)
        return parts[0] if len(parts) == 1 else AnyOf(parts)

    def term(self, depth: int) -> Condition:
        if depth > _DEEPEST:
            raise NotationError(f"a condition may be nested up to {_DEEPEST} deep. Simplify it.")
        if self.take(_NOT):
            return Not(self.term(depth + 1))
        if found := self.take(_RELATIVE):
            return Related(found[1], self.term(depth + 1))
        if self.take(_OPEN):
            inner = self.either(depth + 1)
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
            raise NotationError(f"'{mistyped[:40]}' has a danda (।) in it. Write | between values.")
        if "X" in values and attribute != "upos":
            return one_of(attribute, "*", extra=self._extra)
        return one_of(attribute, *bare, *(value[1:-1] for value in quoted), extra=self._extra)


def parse_condition(text: str, lists: WordLists | None = None, extra: Collection[str] = ()) -> Condition:
    """Reads `POS == NN`, `vib=ko|se & !lemma=@time`, `cat-n|vib-0_में`, `next.(pos=VM or pos=VAUX)` and `X`.

    Raises NotationError: call it inside `with line.blamed()`. `extra` names the columns that Facts will be given.
    """
    parser = _Parser(text, lists or {}, extra)
    condition = parser.either(0)
    if parser.rest:
        raise parser.expected("'and', 'or' or the end of the condition")
    return condition


def chunk_tags(text: str, lists: WordLists) -> Condition:
    """A rule's chunk field: `NP|JJP`, or `X` for any. `VG` is any verb chunk, and a tag covers its NULL chunks."""
    if not re.fullmatch(r"[\w*@|-]+", text):
        raise NotationError(f"expected chunk tags such as NP or NP|JJP, or X for any, but found '{text[:40]}'.")
    tags = [{"VG": "VG*", "X": "*"}.get(tag, tag) for tag in with_lists_expanded(text.split("|"), lists)]
    return ANYTHING if "*" in tags else one_of("chunk", *tags, *(f"NULL__{tag}" for tag in tags))
