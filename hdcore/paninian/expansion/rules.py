"""This module reads the five-column rules of Kosaraju et al. (2012): chunk, parent, child, context and relation."""

import re
from dataclasses import dataclass
from operator import eq, ge, gt, le, lt, ne
from typing import TypeAlias

import numpy as np

from hdcore.corpus.chunks import Chunks
from hdcore.corpus.column import Mask, Offsets
from hdcore.formats.source import PathLike
from hdcore.resources import or_bundled
from hdcore.rules.attributes import AttributeTable
from hdcore.rules.conditions import Condition, chunk_tags, parse_condition
from hdcore.rules.rule_files import (
    RULES_FOLDER,
    Line,
    NotationError,
    RuleFile,
    WordLists,
    checked_label,
    read_rule_file,
)

BUNDLED_RULES = RULES_FOLDER / "expansion.txt"
Places: TypeAlias = dict[str, Offsets]  # the rows of "parent", "child" and "head", for some candidate arcs

_COMPARISONS = {"<=": le, ">=": ge, "==": eq, "!=": ne, "<": lt, ">": gt}
_PLACE = r"posn\s*\(\s*(parent|child|head)\s*\)\s*(?:([-+–])\s*([0-9]{1,3}))?\s*"
_ORDER = re.compile(rf"{_PLACE}({'|'.join(_COMPARISONS)})\s*{_PLACE}")
_NEIGHBOUR = re.compile(rf"([A-Za-z]+)__{_PLACE}([=!]?=.*)")
_BETWEEN_COLUMNS = re.compile(r"\s{2,}|\t")
_CONSTRAINT = re.compile(r"""(?:"[^"]*"|'[^']*'|[^;])+""")


@dataclass(frozen=True)
class Place:
    """A position in a chunk, as in `posn(parent) - 1`."""

    anchor: str
    shift: int

    @classmethod
    def of(cls, anchor: str, sign: str | None, steps: str | None) -> "Place":
        """Read the groups of a match of `posn(...)`."""
        return cls(anchor, int(steps or 0) * (1 if sign == "+" else -1))

    def rows(self, places: Places) -> Offsets:
        """Return the row at this position, for each candidate arc."""
        return places[self.anchor] + self.shift


@dataclass(frozen=True)
class Order:
    """A comparison of two positions, as in `posn(parent) > posn(child)`."""

    left: Place
    sign: str
    right: Place

    def holds(self, places: Places, chunks: Chunks, table: AttributeTable) -> Mask:
        """Return, for each candidate arc, whether it meets this constraint."""
        return np.asarray(_COMPARISONS[self.sign](self.left.rows(places), self.right.rows(places)))


@dataclass(frozen=True)
class Neighbour:
    """A test of a word nearby, as in `POS__posn(parent) - 1 == NN`. A place outside the chunk has no value."""

    place: Place
    condition: Condition
    holds_outside: bool

    def holds(self, places: Places, chunks: Chunks, table: AttributeTable) -> Mask:
        """Return, for each candidate arc, whether it meets this constraint."""
        rows = self.place.rows(places)
        own = chunks.chunk_of[places["child"]]
        inside = (rows >= chunks.bounds[own]) & (rows < chunks.bounds[own + 1])
        return np.where(inside, self.condition.mask(table).take(rows, mode="clip"), self.holds_outside)


@dataclass(frozen=True)
class Rule:
    """One line of a rule file."""

    parent: Condition | None  # None for the chunk's head
    child: Condition  # with the chunk's tag
    context: tuple[Order | Neighbour, ...]
    label: str


@dataclass(frozen=True)
class ExpansionRules:
    """The rules of a file, in the order in which they are tried."""

    rules: tuple[Rule, ...]
    trusted: tuple[str, ...]  # the relations on which the hybrid follows the rules


def _constraint(text: str, lists: WordLists) -> Order | Neighbour:
    if found := _ORDER.fullmatch(text):
        return Order(Place.of(*found.group(1, 2, 3)), found[4], Place.of(*found.group(5, 6, 7)))
    if found := _NEIGHBOUR.fullmatch(text):
        condition = parse_condition(found[1] + found[5], lists)
        return Neighbour(Place.of(*found.group(2, 3, 4)), condition, found[5].startswith("!"))
    raise NotationError(
        f"'{text[:40]}' is no context.",
        remedy="Write X, or the like of posn(parent) > posn(child) or POS__posn(parent) - 1 == NN.",
    )


def _rule(line: Line, lists: WordLists) -> Rule:
    columns = _BETWEEN_COLUMNS.split(line.text)
    if len(columns) != 5:
        raise NotationError(
            f"expected 5 columns (chunk, parent, child, context, relation), but found {len(columns)}.",
            remedy="Put a tab or two spaces between columns, and X in an empty one.",
        )
    chunk, parent, child, context, label = columns
    constraints = [text.strip() for text in _CONSTRAINT.findall(context)]
    return Rule(
        None if parent == "HEAD" else parse_condition(parent, lists),
        chunk_tags(chunk, lists) & parse_condition(child, lists),
        tuple(_constraint(text, lists) for text in constraints if text not in ("X", "")),
        checked_label(label),
    )


def rules_in(file: RuleFile) -> ExpansionRules:
    """Return the expansion rules of a file that has been read."""
    return ExpansionRules(file.parse_rules(_rule), file.lists.get("trusted", ()))


@or_bundled(BUNDLED_RULES)
def read_rules(path: PathLike) -> ExpansionRules:
    """Return the rules at `path`, or else the bundled ones."""
    return rules_in(read_rule_file(path))
