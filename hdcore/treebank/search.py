"""This module finds the words of a stream of batches that meet a condition, and counts them by their attributes."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.counts import count_values
from hdcore.corpus.segments import concatenated_ranges
from hdcore.errors import UsageError
from hdcore.formats.source import PathLike
from hdcore.paninian.raw_input import ParseIfRaw
from hdcore.parallel import ordered_map, thread_count
from hdcore.rules.attributes import NO_ROW
from hdcore.rules.conditions import RELATIVES, Condition, attribute_named, parse_condition
from hdcore.rules.rule_files import NotationError, read_rule_file, suggestion
from hdcore.text.width import display_width
from hdcore.treebank.word_table import NO_MARKER, WordTable

_SHOWN_AROUND_FAULT = 60  # characters of a bad condition, on each side
_CONTROL_CODE = re.compile("[\0-\x1f\x7f-\x9f]")


@dataclass(frozen=True)
class Hits:
    """The matches in one batch.

    Attributes:
        table: The batch's attributes.
        mask: For each word, whether it matches.
        numbers: For each sentence, its number in its file, from 1.
    """

    table: WordTable
    mask: Mask
    numbers: Offsets

    def narrowed(self) -> "Hits":
        """Return the same matches, with only the sentences that have one."""
        corpus = self.table.corpus
        kept = corpus.any_in_sentence(self.mask)
        return Hits(WordTable(corpus.select(kept)), self.mask[kept[corpus.sentence_of]], self.numbers[kept])


def read_condition(text: str, lists: PathLike | None = None) -> Condition:
    """Read a typed condition, with the word lists of a file. An error points at the place of the fault."""
    if not isinstance(text, str):
        raise TypeError(f"the condition must be a str, not {type(text).__name__}. It comes after the sentences.")
    text = text.replace("\n", " ").replace("\t", " ")
    try:
        return parse_condition(text, None if lists is None else read_rule_file(lists).lists)
    except NotationError as error:
        before = text[: error.position][-_SHOWN_AROUND_FAULT:]
        after = text[error.position :][:_SHOWN_AROUND_FAULT]
        pointer = f"\n  {_CONTROL_CODE.sub('?', before + after)}\n  {' ' * display_width(before)}^"
        cause = f"at character {error.position + 1} of the condition, {error.cause}"
        remedy = error.remedy or 'Write tests such as label=k2 & predicate="मदद कर".'
        raise UsageError(cause, remedy=remedy + pointer, kind="notation") from None


def _matching(table: WordTable, condition: Condition) -> Mask:
    """A conjunction that matches only by its conjuncts' marker is left out where one of those matches itself."""
    mask = condition.mask(table)
    if not (mask.any() and any(test.attribute == "marker" for test in condition.leaves())):
        return mask
    doubled = mask & table.mask("coordinator") & (table.count_children(mask & table.mask("conjunct")) > 0)
    doubled &= ~table.is_among("marker", NO_MARKER)
    if not doubled.any():
        return mask
    return np.asarray(mask & ~(doubled & ~condition.mask(WordTable(table.corpus, marks_conjunctions=False))))


def find(
    batches: Iterable[Corpus], condition: Condition, model: PathLike | None = None, threads: int | None = None
) -> Iterator[Hits]:
    """Yield the matches of each batch, in order. A batch with no trees is parsed first."""
    parse = ParseIfRaw(model, threads=1)

    def search_batch(batch: Corpus) -> tuple[WordTable, Mask]:
        table = WordTable(parse(batch))
        return table, _matching(table, condition)

    last_source, count = "", 0
    for table, mask in ordered_map(search_batch, filter(len, batches), thread_count(threads)):
        sources = table.corpus.note("source").compact()
        rows = np.arange(len(sources))
        opens_file = np.append(sources[0] != last_source, np.diff(sources.codes) != 0)
        numbers = rows + 1 - np.maximum.accumulate(np.where(opens_file, rows, -count))
        last_source, count = sources[-1], int(numbers[-1])
        yield Hits(table, mask, numbers)


class Grouping:
    """Attributes of a match or its relatives, such as `lemma` or `parent.parent.predicate`, by which to count.

    A match counts once for each `child`, and once for each word that its chunk `has`. Attributes that go through the
    same relatives describe the same words.
    """

    def __init__(self, attributes: Sequence[str]) -> None:
        self.names = [name.strip() for each in attributes for name in each.split(",")]
        if not self.names:
            raise UsageError("there is nothing to count by.", remedy="Name an attribute, such as parent.lemma.")
        self._paths = [_path(name) for name in self.names]

    def count(self, hits: Iterable[Hits]) -> list[tuple[tuple[str, ...], int]]:
        """Return each combination of values with its count, the commonest first. A missing value is empty."""
        counts: Counter[str] = Counter()
        for each in hits:
            columns = self.values(each.table, np.flatnonzero(each.mask))
            parts = [part for column in columns for part in (column, b"\t")][:-1]
            counts.update(count_values(Column.join(parts, len(columns[0]))))
        ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
        return [(tuple(key.split("\t")), count) for key, count in ranked]

    def values(self, table: WordTable, rows: Offsets) -> list[Column]:
        """Return a column for each attribute, with a value for each of `rows` or for each of their many relatives."""
        reached: dict[tuple[str, ...], Offsets] = {(): rows}
        for steps, _ in self._paths:
            for path in (steps[:length] for length in range(1, len(steps) + 1)):
                if path not in reached:
                    origins, relatives = _relatives(table, reached[path[:-1]], path[-1])
                    reached = {known: found[origins] for known, found in reached.items()} | {path: relatives}
        nothing = Column.constant("", len(reached[()]))
        return [
            table.written(name).take(reached[steps]).where(reached[steps] != NO_ROW, nothing)
            for steps, name in self._paths
        ]


def _path(text: str) -> tuple[tuple[str, ...], str]:
    """The relatives in `parent.next.lemma`, and the attribute."""
    steps: list[str] = []
    step, dot, rest = text.partition(".")
    while dot and step in RELATIVES:
        steps.append(step)
        step, dot, rest = rest.partition(".")
    if dot and not step[:1].isupper():  # a key of MISC may have a dot, as Ssf.comment has
        raise UsageError(f"'{step[:40]}' is no relative.", remedy=suggestion(step, RELATIVES))
    if step in RELATIVES:
        raise UsageError(f"'{text[:40]}' names a word, not an attribute.", remedy=f"Add one, as in {step}.lemma.")
    return tuple(steps), attribute_named(step + dot + rest)


def _relatives(table: WordTable, rows: Offsets, relative: str) -> tuple[Offsets, Offsets]:
    """Pairs of a place in `rows` and a relative's row. A word with no such relative is paired with NO_ROW."""
    exists = rows != NO_ROW
    if relative == "child":
        candidates = np.argsort(table.link("parent"), kind="stable")
        parents = table.link("parent")[candidates]
        firsts, ends = parents.searchsorted(rows), parents.searchsorted(rows, "right")
    elif relative == "has":
        chunks, candidates = Chunks(table.corpus), table.rows
        firsts, ends = chunks.bounds[chunks.chunk_of[rows]], chunks.bounds[chunks.chunk_of[rows] + 1]
    else:
        return np.arange(len(rows)), np.where(exists, table.link(relative)[rows], NO_ROW)
    exists &= ends > firsts
    origins, places = concatenated_ranges(firsts, np.where(exists, ends, firsts + 1))
    return origins, np.where(exists[origins], candidates.take(places, mode="clip"), NO_ROW)
