"""This module reads rule files of six fields a line, after Husain, Sharma and Reddy (2007)."""

import re
from dataclasses import dataclass

from hdcore.errors import DataError, UsageError, option, warn
from hdcore.formats.source import PathLike
from hdcore.paninian.prepositions.filters import Lists
from hdcore.paninian.prepositions.meanings import SYNSET_NAME
from hdcore.paninian.prepositions.notation import Notation
from hdcore.paninian.prepositions.wordnet import WordNet
from hdcore.rules.conditions import ANYTHING, AllOf, Condition
from hdcore.rules.rule_files import RULES_FOLDER, Line, RuleFile, read_rule_file

LANGUAGES = ("hindi", "telugu")
_FIELDS = "preposition, modified's category, its constraint, modifier's category, its constraint, postposition"


@dataclass(frozen=True)
class Rule:
    """The postposition for a phrase whose two words meet these conditions."""

    modified: Condition
    modifier: Condition
    postposition: str
    line: Line

    @property
    def is_default(self) -> bool:
        """Whether it fits every phrase."""
        return self.modified == self.modifier == ANYTHING


@dataclass(frozen=True)
class RuleSet:
    """The merged rules and word lists of the files in use."""

    rules: dict[str, list[Rule]]  # for each preposition, in the order to try them; the last is its default
    lists: Lists
    flags: set[str]
    files: list[RuleFile]

    def check_synsets(self, wordnet: WordNet) -> None:
        """Raise DataError if a word list names a synset that this WordNet lacks."""
        for word in sorted({word for words in self.lists.values() for word in words if SYNSET_NAME.fullmatch(word)}):
            if wordnet.named(word) is None:
                file = next(file for file in self.files if word in file.text.lower())
                number = file.text.lower().partition(word)[0].count("\n") + 1
                remedy = "Name one as in WordNet 3.0, such as building.n.01."
                raise DataError(f"this WordNet has no synset '{word}'.", file.source, number, remedy=remedy)


def _parse_rule(line: Line, notation: Notation) -> tuple[list[str], Rule]:
    fields = [field.strip() for field in line.text.split(",")]
    if len(fields) != 6 or not all(fields):
        found = f"this has {len(fields)}" if len(fields) != 6 else "one is empty"
        raise line.error(
            f"a rule has six fields between commas ({_FIELDS}), but {found}.", remedy="Write - for no constraint."
        )
    names = ["_".join(name.lower().split()) for name in fields[0].split("|")]
    if not all(re.fullmatch(r"[^\W_]+(_[^\W_]+)*", name) for name in names):
        raise line.error(
            f"'{fields[0][:40]}' is no preposition.", remedy="Write one such as at, in front of, or on|upon."
        )
    if "|" in fields[5] or "=" in fields[5] or fields[5] == "-":
        raise line.error(f"'{fields[5][:40]}' is no postposition.", remedy="Give one, with no | or =, or ZZ for none.")
    modified, modifier = (
        AllOf(tuple(notation.condition(text, line) for text in pair if text != "-"))
        for pair in (fields[1:3], fields[3:5])
    )
    return names, Rule(modified, modifier, "_".join(fields[5].split()), line)


def _rules_of(file: RuleFile, notation: Notation) -> dict[str, list[Rule]]:
    found: dict[str, list[Rule]] = {}
    for line in file.lines:
        names, rule = _parse_rule(line, notation)
        for name in names:
            rules = found.setdefault(name, [])
            if rule.is_default and (other := next((other for other in rules if other.is_default), None)):
                raise line.error(f"'{name}' already has a default, at line {other.line.number}.", remedy="Remove one.")
            rules.append(rule)
    return {name: sorted(rules, key=lambda rule: rule.is_default) for name, rules in found.items()}


def read_rules(language: str | None, path: PathLike | None) -> RuleSet:
    """Return a language's bundled rules, or the user's, or the user's and then the language's."""
    if language not in (None, *LANGUAGES):
        raise UsageError(
            f"there are no rules for {language}.", remedy=f"Choose {' or '.join(LANGUAGES)}, or give a rule file."
        )
    paths = [RULES_FOLDER / "prepositions-english.txt", *([path] if path else [])]
    if language or not path:
        paths.append(RULES_FOLDER / f"prepositions-{language or LANGUAGES[0]}.txt")
    files: list[RuleFile] = []
    for name in paths:
        files.append(read_rule_file(name, files[-1].lists if files else None))
    lists = {name: tuple(word.lower() for word in words) for name, words in files[-1].lists.items()}
    notation = Notation(lists)
    merged: dict[str, list[Rule]] = {}
    for file in files:
        for name, rules in _rules_of(file, notation).items():
            if name not in merged or not merged[name][-1].is_default:
                merged[name] = merged.get(name, []) + rules
    if not merged:
        remedy = f"To add it to the bundled ones, pass {option('language')} too."
        raise DataError("the file has no rules.", files[-1].source, remedy=remedy)
    if path and not files[1].lines and files[1].lists == files[0].lists:
        warn(f"{files[1].source}: the file adds no rules or word lists, so only the bundled ones apply.")
    for name, rules in merged.items():
        if not rules[-1].is_default:
            remedy = f"Add `{name}, -, -, -, -, POSTPOSITION`" + (
                "." if language else f", or pass {option('language')} too."
            )
            raise rules[0].line.error(f"'{name}' has no default rule.", remedy=remedy)
    return RuleSet(merged, {name: frozenset(words) for name, words in lists.items()}, notation.flags, files)
