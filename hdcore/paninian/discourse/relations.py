"""This module defines what the user is given: discourse relations, as spans of text."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field

from hdcore.corpus.passages import Passage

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


def as_json(relation: Relation) -> str:
    """Return a relation as a line of JSON."""
    record = {name: getattr(relation, name) for name in ("source", "sentence", "kind", "meaning")}
    record |= {role: list(map(vars, spans)) for role, spans in _roles(relation).items()}
    return json.dumps(record, ensure_ascii=False, separators=(",", ":")) + "\n"
