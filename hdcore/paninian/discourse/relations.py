"""This module defines what the user is given: discourse relations, as spans of text."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from hdcore.corpus.passages import Passage
from hdcore.paninian.discourse.lexicon import KINDS

_BRACKETS = {"arg1": "[{}]", "arg2": "{{{}}}", "connective": "*{}*", "": "{}"}


@dataclass(frozen=True)
class Span:
    """A stretch of the text.

    Attributes:
        start: Its offset in characters, from the start of the text or file.
        end: The offset after it.
        text: Its characters.
        sentence: The number of its sentence in the text or file, from 1.
        words: The ids of its first and last words.
    """

    start: int
    end: int
    text: str
    sentence: int
    words: tuple[int, int]


def span_of(passage: Passage, words: range, cut: slice = slice(None)) -> Span:
    """Return the span of some words. `cut` drops characters from either end, to part a suffix from its stem."""
    first, last = words[0], words[-1]
    start, end, text = passage.span(first, last)
    return Span(start + (cut.start or 0), end + (cut.stop or 0), text[cut], passage.number, (first + 1, last + 1))


@dataclass(frozen=True)
class Relation:
    """A connective and its arguments. Each may be in several pieces.

    Attributes:
        source: The file, or None.
        sentence: The number of the connective's sentence in the text or file, from 1.
        kind: The connective's class in the lexicon, such as "subordinating".
        meaning: Its English gloss.
        connective: Its one or two parts.
        arg1: The first argument, which is empty if the document lacks it.
        arg2: The argument with which the connective stands.
    """

    source: str | None
    sentence: int
    kind: str
    meaning: str
    connective: tuple[Span, ...]
    arg1: tuple[Span, ...]
    arg2: tuple[Span, ...]
    _passages: tuple[Passage, ...] = field(repr=False, compare=False)
    _name: str = field(repr=False, compare=False)  # the connective as a table lists it: अगर..तो, -कर

    def __str__(self) -> str:
        """As the paper prints its examples: [Arg1] *connective* {Arg2}."""
        return "".join(_BRACKETS[role].format(text) for role, text in pieces(self))

    def _repr_html_(self) -> str:
        from hdcore.render.discourse import relation_figure

        return relation_figure(self)


def _roles(relation: Relation) -> dict[str, tuple[Span, ...]]:
    return {"connective": relation.connective, "arg1": relation.arg1, "arg2": relation.arg2}


def pieces(relation: Relation) -> Iterator[tuple[str, str]]:
    """Yield the relation's sentences as stretches of text, each after its role, which may be empty."""
    roles = {span: role for role, spans in _roles(relation).items() for span in spans}
    for passage in relation._passages:
        done = 0
        for span in sorted(roles, key=lambda span: span.start):
            if span.sentence == passage.number:
                word = span.words[0] - 1
                column = passage.columns[word] + span.start - passage.starts[word]
                yield from (("", passage.text[done:column]), (roles[span], span.text))
                done = column + len(span.text)
        yield "", passage.text[done:] + " " * (passage is not relation._passages[-1])


class Summary:
    """Counts of connectives by class and meaning, as in the paper's Table 1."""

    HEADER = ("kind", "meaning", "relations", "connectives")

    def __init__(self, relations: Iterable[Relation] = ()) -> None:
        self._counts: defaultdict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        for relation in relations:
            self.add(relation)

    def add(self, relation: Relation) -> None:
        """Count one relation."""
        self._counts[relation.kind, relation.meaning][relation._name] += 1

    def rows(self) -> list[tuple[str, str, int, str]]:
        """Return a row for each class and meaning, the commonest meanings of a class first, and then the total."""
        rows = [
            (kind, meaning, names.total(), ", ".join(f"{name} {count}" for name, count in names.most_common()))
            for (kind, meaning), names in self._counts.items()
        ]
        rows.sort(key=lambda row: (KINDS.index(row[0]), -row[2], row[1]))
        return [*rows, ("all", "", sum(row[2] for row in rows), "")]

    def lines(self) -> Iterator[str]:
        """Yield the table as plain text. The connectives come last, since terminals disagree on Devanagari's width."""
        rows = [self.HEADER, *self.rows()]
        width = max(len(row[1]) for row in rows)
        for kind, meaning, count, names in rows:
            yield f"{kind:13}  {meaning:{width}}  {count:>9}  {names}".rstrip()


def as_json(relation: Relation) -> str:
    """Return a relation as a line of JSON."""
    record = {name: getattr(relation, name) for name in ("source", "sentence", "kind", "meaning")}
    record |= {role: list(map(vars, spans)) for role, spans in _roles(relation).items()}
    return json.dumps(record, ensure_ascii=False, separators=(",", ":")) + "\n"
