"""This module reads the file of lexical constraints."""

import re
from dataclasses import dataclass, field

from hdcore.errors import warn
from hdcore.formats.source import PathLike
from hdcore.resources import or_bundled
from hdcore.rules.conditions import Condition, parse_condition
from hdcore.rules.rule_files import (
    RULES_FOLDER,
    Line,
    NotationError,
    WordLists,
    check_name,
    checked_label,
    read_rule_file,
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
        check_name(keyword, _KEYWORDS, "no kind of constraint")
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
            self.rules.append(Rule(keyword, labels, parse_condition(condition, lists), count, line.place))


@or_bundled(RULES_FOLDER / "lexical-constraints.txt")
def read_lexical(path: PathLike) -> Lexical:
    """Read a file of lexical constraints, or else the bundled one."""
    file = read_rule_file(path)
    if not file.lines:
        warn(f"{file.source}: the file has no constraints, so no lexical ones apply.", remedy="Write one a line.")
    lexical = Lexical()
    file.parse_lines(lambda line: lexical.add(line, file.lists))
    return lexical
