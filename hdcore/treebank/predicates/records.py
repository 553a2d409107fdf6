"""This module defines the records that `roles` gives, and writes them as JSON Lines or as a table."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from hdcore.errors import require_choice
from hdcore.formats.guards import warn_unless_json_lines
from hdcore.formats.sink import open_output
from hdcore.formats.source import PathLike, plain_suffix
from hdcore.formats.spreadsheet import TABLE_FORMATS, Row, write_table

RECORD_FORMATS = ("jsonl", *TABLE_FORMATS)

_TABLE_HEADER = (
    *("source", "sentence", "predicate_id", "predicate", "negated", "voice", "tam"),
    *("role", "phrase", "head", "lemma", "marker", "start", "end", "via", "text"),
)


@dataclass(frozen=True)
class Argument:
    """A participant in what a predicate says.

    Attributes:
        role: Its label, such as "k1".
        phrase: Its words, with any postposition, but without a relative clause.
        head: The form of its head word; of a clause, that of its verb.
        lemma: The head's lemma; of a clause, its predicate.
        id: The head's number in the sentence, from 1.
        marker: Its postposition, such as "ने", or the "कि" of a clause; or None.
        start: The offset of the phrase in the text or file, in characters.
        end: The offset after it.
        via: None if the tree attaches it to this predicate. "shared" if it is the subject of another verb, and
            "relative" if it is the noun that a relative clause or a participle describes.
    """

    role: str
    phrase: str
    head: str
    lemma: str
    id: int
    marker: str | None
    start: int
    end: int
    via: str | None


@dataclass(frozen=True)
class Predicate:
    """A verb and its arguments.

    Attributes:
        source: The file, or None.
        sentence: The sentence's number in the text or file, from 1.
        text: The sentence.
        text_start: The offset of the sentence in the text or file, in characters.
        id: The verb's number in the sentence, from 1.
        form: The verb as it is written.
        lemma: Its lemma, after that of the noun or adjective of a conjunct verb: "मदद कर".
        negated: Whether it is negated.
        voice: "active" or "passive".
        tam: Its tense, aspect and modality, as the treebank writes them: "ता_है". None if they are not known.
        arguments: Its arguments, in the order of the text. Each of several coordinated ones is listed.
    """

    source: str | None
    sentence: int
    text: str
    text_start: int
    id: int
    form: str
    lemma: str
    negated: bool
    voice: str
    tam: str | None
    arguments: tuple[Argument, ...]

    def __str__(self) -> str:
        """As a logician would write it: `not मदद कर(k1: सरकार ने, k2: किसानों की)`."""
        arguments = ", ".join(f"{argument.role}: {argument.phrase}" for argument in self.arguments)
        return f"{'not ' if self.negated else ''}{self.lemma}({arguments})"


def _table_rows(predicates: Iterable[Predicate]) -> Iterator[Row]:
    """A row for each argument, or one for a predicate with none."""
    for verb in predicates:
        negated = "yes" if verb.negated else "no"
        shared = (verb.source or "", verb.sentence, verb.id, verb.lemma, negated, verb.voice, verb.tam or "")
        for each in verb.arguments:
            words = (each.role, each.phrase, each.head, each.lemma, each.marker or "")
            yield *shared, *words, each.start, each.end, each.via or "", verb.text
        if not verb.arguments:
            yield *shared, *[""] * (len(_TABLE_HEADER) - len(shared) - 1), verb.text


def write_predicates(predicates: Iterable[Predicate], path: PathLike | None, format: str | None = None) -> None:
    """Write records in one of RECORD_FORMATS: by default the one that the name's ending gives, or else JSON Lines."""
    by_suffix = plain_suffix(path or "").removeprefix(".")
    if format is None and by_suffix not in TABLE_FORMATS:
        warn_unless_json_lines(path)
    format = format or (by_suffix if by_suffix in TABLE_FORMATS else "jsonl")
    require_choice("format", format, RECORD_FORMATS)
    with open_output(path) as file:
        if format in TABLE_FORMATS:
            write_table(file, format, _TABLE_HEADER, _table_rows(predicates))
            return
        encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), default=vars).encode
        for predicate in predicates:
            file.write(f"{encode(predicate)}\n".encode())
