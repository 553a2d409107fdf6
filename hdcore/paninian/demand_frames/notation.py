"""This module reads the notation of demand frames."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

from hdcore.errors import DataError
from hdcore.formats.source import PathLike
from hdcore.rules.conditions import Condition, parse_condition
from hdcore.rules.rule_files import (
    Line,
    NotationError,
    RuleFile,
    checked_label,
    parse_rule_file,
    read_rule_file,
    with_lists_expanded,
)
from hdcore.rules.spelling import normal_spelling

OPTIONAL, DESIRABLE, MANDATORY = 1, 2, 3
DROPPED, AS_BEFORE = 0, -1  # in a transformation only
NECESSITIES = {"O": OPTIONAL, "D": DESIRABLE, "M": MANDATORY, "-": DROPPED, "=": AS_BEFORE}
EVERY_VERB = "*"
MOST_SHARED_ROWS = 2000  # those of `frame *` and the transformations, which every verb is tested for

_WIDE_GAP = re.compile(r"\s*\t\s*|\s{2,}")


@dataclass(frozen=True)
class Demand:
    """A row of a frame, as it was written."""

    relation: str
    necessity: str
    dependent: str
    head: str

    def __str__(self) -> str:
        return f"{self.relation:<8}  {self.necessity}  {self.dependent}  {self.head}".removesuffix("  X")


@dataclass(frozen=True)
class Row:
    """A demand with its two conditions parsed."""

    demand: Demand
    dependent: Condition
    head: Condition


@dataclass(frozen=True)
class FrameFile:
    """The frames and transformations of one file."""

    source: str
    text: str
    by_root: Mapping[str, list[Row]] = field(repr=False)  # in normal spelling, or EVERY_VERB
    transformations: list[list[Row]] = field(repr=False)  # each row's `head` includes its transformation's condition


class _Reader:
    def __init__(self, file: RuleFile) -> None:
        self._lists = file.lists
        self._condition = cache(lambda text: parse_condition(text, file.lists))
        self.by_root: dict[str, list[Row]] = {}
        self.transformations: list[list[Row]] = []
        self._rows: list[Row] | None = None
        self._trigger: Condition | None = None

    def line(self, line: Line) -> None:
        word, rest = _first_word(line.text)
        if word == "frame":
            self.frame(rest)
        elif word == "transform":
            self.transformation(rest)
        else:
            self.row(word, rest)

    def frame(self, roots: str) -> None:
        self._rows, self._trigger = [], None
        if not roots:
            raise NotationError("a frame needs the root of its verb, as in 'frame दे', or * for every verb.")
        for root in with_lists_expanded(roots.split(), self._lists):
            if self.by_root.setdefault(normal_spelling(root), self._rows) is not self._rows:
                raise NotationError(f"'{root[:40]}' has a frame already.", remedy="Put all its rows in one.")

    def transformation(self, heading: str) -> None:
        name, colon, condition = heading.partition(":")
        if not (name and colon):
            raise NotationError("expected a name and a condition, as in 'transform passive: tam=yA_jA*'.")
        self._rows, self._trigger = [], self._condition(condition)
        self.transformations.append(self._rows)

    def row(self, relation: str, rest: str) -> None:
        if self._rows is None:
            raise NotationError("a row must come under a 'frame ROOT' or 'transform NAME: CONDITION' line.")
        necessity, features = _first_word(rest)
        if necessity.upper() not in ("M", "D", "O", *(("-", "=") if self._trigger else ())):
            found = f"'{necessity[:40]}'" if necessity else "nothing"
            raise NotationError(f"expected M, D or O after the relation '{relation[:40]}', but found {found}.")
        if not features and necessity != "-":
            raise NotationError("the row needs the features of the dependent.", remedy="X stands for any.")
        demand = Demand(checked_label(relation), necessity.upper(), *self._fields(features or "X"))
        head = self._condition(demand.head)
        self._rows.append(
            Row(demand, self._condition(demand.dependent), self._trigger & head if self._trigger else head)
        )

    def _fields(self, features: str) -> tuple[str, str]:
        """One space parts the two conditions only where it cannot be inside one."""
        fields = _WIDE_GAP.split(features)
        if len(fields) == 1 and len(features.split()) == 2:
            try:
                self._condition(features)
            except NotationError:
                fields = features.split()
        if len(fields) > 2:
            raise NotationError(
                f"a row has up to 4 fields, and this has {len(fields) + 2}.", remedy="Join conditions with &."
            )
        return fields[0], [*fields, "X"][1]


def _first_word(text: str) -> tuple[str, str]:
    word, rest, *_ = [*text.split(maxsplit=1), "", ""]
    return word, rest


def _frames_in(file: RuleFile) -> FrameFile:
    reader = _Reader(file)
    file.parse_lines(reader.line)
    if not any(reader.by_root.values()):
        raise DataError("there is no frame here.", file.source, remedy="Write 'frame ROOT', and its rows under it.")
    if sum(map(len, [reader.by_root.get(EVERY_VERB, []), *reader.transformations])) > MOST_SHARED_ROWS:
        cause = f"'frame *' and the transformations may have {MOST_SHARED_ROWS:,} rows in all."
        raise DataError(cause, file.source, remedy="Use fewer.")
    return FrameFile(file.source, file.text, reader.by_root, reader.transformations)


def read_frames(path: PathLike) -> FrameFile:
    """Read a file of frames."""
    return _frames_in(read_rule_file(path))


def parse_frames(text: str, source: str = "<frames>") -> FrameFile:
    """Read the text of a file of frames, whose name in errors is `source`."""
    return _frames_in(parse_rule_file(text, source))
