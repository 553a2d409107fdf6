"""This module reads the file of lexical constraints."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from hdcore.errors import warn
from hdcore.formats.source import PathLike
from hdcore.rules.conditions import Condition, parse_condition
from hdcore.rules.rule_files import (
    RULES_FOLDER,
    Line,
    NotationError,
    WordLists,
    checked_label,
    read_rule_file,
    suggestion,
    with_lists_expanded,
)

_MOST_RULES = 2000
_KEYWORDS = ("unique", "framed", "only", "never", "under", "needs")


@dataclass(frozen=True)
class Rule:
    """A constraint on the labels of the chunks that meet a condition. `place` is its file and line."""

    keyword: str
    labels: frozenset[str]
    condition: Condition
    count: int  # of `needs`
    place: str


@dataclass
class Lexical:
    """A file's constraints: the labels that are unique under a head, those that frames govern, and the rules."""

    unique: set[str] = field(default_factory=set)
    framed: set[str] = field(default_factory=set)
    rules: list[Rule] = field(default_factory=list)

    def add(self, line: Line, lists: WordLists) -> None:
        """Read one line of the file."""
        start, colon, condition = line.text.partition(":")
        keyword, *words = start.replace("|", " ").replace(",", " ").split() or [""]
        if keyword not in _KEYWORDS:
            raise NotationError(f"'{keyword[:40]}' is no kind of constraint.", remedy=suggestion(keyword, _KEYWORDS))
        if keyword == "needs" and not (words and re.fullmatch("[1-9]", words[0])):
            raise NotationError("'needs' takes a number from 1 to 9, as in 'needs 2 ccof: lemma=और'.")
        count = int(words.pop(0)) if keyword == "needs" else 0
        if not (labels := frozenset(map(checked_label, with_lists_expanded(words, lists)))):
            raise NotationError(f"'{keyword}' takes one or more relations, such as k1.")
        if keyword in ("unique", "framed"):
            if colon:
                raise NotationError(f"'{keyword}' takes no condition.", remedy="Remove the colon and what follows it.")
            (self.unique if keyword == "unique" else self.framed).update(labels)
        elif not colon:
            raise NotationError(f"'{keyword}' needs a colon and a condition after its relations, such as ': marker=ने'.")
        elif len(self.rules) == _MOST_RULES:
            raise NotationError(
                f"a file may have up to {_MOST_RULES:,} constraints.", remedy="Join some with word lists."
            )
        else:
            place = f"{Path(line.source).name}:{line.number}"
            self.rules.append(Rule(keyword, labels, parse_condition(condition, lists), count, place))


def read_lexical(path: PathLike | None = None) -> Lexical:
    """Read a file of lexical constraints, or else the bundled one."""
    file, lexical = read_rule_file(RULES_FOLDER / "lexical-constraints.txt" if path is None else path), Lexical()
    if not file.lines:
        warn(f"{file.source}: the file has no constraints, so no lexical ones apply.", remedy="Write one a line.")
    for line in file.lines:
        with line.blamed():
            lexical.add(line, file.lists)
    return lexical
