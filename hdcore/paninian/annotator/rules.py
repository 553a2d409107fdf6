"""This module reads karaka rules of eight fields, such as `VG X NP vib=ne reln=k1 dep=X mult=1 weight=8`."""

import os
import re
from dataclasses import dataclass
from functools import cache

from hdcore.errors import UsageError
from hdcore.formats.source import PathLike
from hdcore.rules.conditions import Condition, chunk_tags, parse_condition
from hdcore.rules.rule_files import RULES_FOLDER, Line, NotationError, WordLists, checked_label, read_rule_file

RULE_SETS = ("baseline", "full", "robust")
ROBUST_WEIGHT = 6  # the robust set is the full set's rules of this weight or more
PAIR_ATTRIBUTES = ("agrees", "distance")  # of a modifier, beside the chunk that it would modify

_FIELD_NAMES = "modified group, its constraints, modifier group, its constraints, reln=, dep=, mult=, weight="
_PIECES = re.compile(r"""(?<=[=|])(?:"[^"]*"|'[^']*')|\s+|.""")
_TAM = re.compile(r"(?<![\w.])tam=([\w-]+)(?![^&)\s])")


@dataclass(frozen=True)
class Group:
    """Where a rule looks for the parent: the nearest such chunk to the right in the clause, or to the left."""

    chunks: Condition
    leftwards: bool


@dataclass(frozen=True)
class Dependence:
    """A rule's condition on the relations that are marked so far."""

    labels: tuple[str, ...]
    wanted: bool  # whether one of them must be marked already, or none


@dataclass(frozen=True)
class Rule:
    """One line of a rule file: which chunks get which label, under which parent."""

    group: Group
    parent: Condition
    child: Condition  # with its group
    label: str  # empty for a rule that keeps its chunks unmarked
    dependences: tuple[Dependence, ...]
    multiplicity: int | None
    weight: int
    name: str  # file:line


def _fields(text: str) -> list[str]:
    """White space parts fields, but not inside brackets or quotes."""
    fields, depth = [""], 0
    for piece in _PIECES.findall(text):
        depth += (piece == "(") - (piece == ")")
        if piece.isspace() and depth <= 0:
            fields.append("")
        else:
            fields[-1] += piece
    return fields


def _value(field: str, name: str, pattern: str, examples: str) -> str:
    if not (found := re.fullmatch(f"{name}=({pattern})", field)):
        raise NotationError(f"expected the like of {examples}, but found '{field[:40]}'.")
    return found[1]


def _group(text: str, lists: WordLists) -> Condition:
    return parse_condition(text, lists) if text.startswith("(") else chunk_tags(text, lists)


def _rule(line: Line, lists: WordLists) -> Rule:
    # In the paper, `tam=ko` names the list of TAMs that go with ko.
    fields = _fields(_TAM.sub(lambda found: f"tam=@{found[1]}" if found[1] in lists else found[0], line.text))
    if len(fields) != 8:
        raise NotationError(
            f"expected 8 fields ({_FIELD_NAMES}), but found {len(fields)}.",
            remedy="Write X for no constraint, and brackets around one that has spaces.",
        )
    group, parent, child_group, child, label, dependences, multiplicity, weight = fields
    label = checked_label(_value(label, "reln", ".+", "reln=k1 or reln=none"))
    dependences = _value(dependences, "dep", r"!?[\w:|-]+(?:&!?[\w:|-]+)*", "dep=X, dep=k1 or dep=k1&!k2")
    multiplicity = _value(multiplicity, "mult", "X|>1|[1-9][0-9]{0,5}", "mult=1 or mult=X")
    return Rule(
        Group(_group(group.removeprefix("<"), lists), group.startswith("<")),
        parse_condition(parent, lists),
        _group(child_group, lists) & parse_condition(child, lists, PAIR_ATTRIBUTES),
        "" if label == "none" else label,
        tuple(
            Dependence(tuple(text.removeprefix("!").split("|")), not text.startswith("!"))
            for text in dependences.split("&")
            if text != "X"
        ),
        int(multiplicity) if multiplicity.isdigit() else None,
        int(_value(weight, "weight", "[0-9]{1,6}", "weight=0 or weight=4")),
        re.sub(r"[\s|='\"]", "_", line.place),
    )


def _read(path: PathLike) -> tuple[Rule, ...]:
    file = read_rule_file(path, read_rule_file(RULES_FOLDER / "karaka-words.txt").lists)
    return tuple(sorted(file.parse_rules(_rule), key=lambda rule: -rule.weight))


@cache
def _bundled(name: str) -> tuple[Rule, ...]:
    if name == "robust":
        return tuple(rule for rule in _bundled("full") if rule.weight >= ROBUST_WEIGHT)
    return _read(RULES_FOLDER / f"karaka-{name}.txt")


def read_rules(name: PathLike) -> tuple[Rule, ...]:
    """Return the rules of a bundled set or a file, the heaviest first."""
    if isinstance(name, str) and name in RULE_SETS:
        return _bundled(name)
    if not os.path.exists(name):
        raise UsageError(f"'{name}' is neither a file nor a rule set.", remedy=f"The sets are: {', '.join(RULE_SETS)}.")
    return _read(name)
