"""This module reads the lexicon of connectives, which is in the notation of the paper's table."""

import re
from dataclasses import dataclass
from itertools import product
from math import prod

from hdcore.errors import DataError, phrase
from hdcore.formats.source import PathLike
from hdcore.resources import or_bundled
from hdcore.rules.conditions import ANYTHING, Condition, parse_condition
from hdcore.rules.rule_files import (
    RULES_FOLDER,
    NotationError,
    WordLists,
    check_name,
    read_rule_file,
    with_lists_expanded,
)
from hdcore.rules.spelling import normal_spelling

BUNDLED = RULES_FOLDER / "connectives.txt"
KINDS = ("subordinating", "relative", "subordinator", "coordinating", "adverbial")
MOST_SPELLINGS = 1000  # of one part

Phrase = tuple[str, ...]

_OPTIONAL = re.compile(r"\(([^()]*)\)")


@dataclass(frozen=True, eq=False)
class Part:
    """A connective, or one half of a pair."""

    kind: str
    meaning: str
    phrases: frozenset[Phrase]  # in normal spelling; the empty one if the part may be left out
    condition: Condition
    argument: int  # 1 or 2: the one whose clause it stands in
    follows: "Part | None"  # of a pair's second part, the first
    may_stand_alone: bool


def _check_count(spellings: int) -> None:
    if spellings > MOST_SPELLINGS:
        raise NotationError(
            f"a connective may have up to {MOST_SPELLINGS:,} spellings.", remedy="Spread it over several lines."
        )


def _phrases(pattern: str, lists: WordLists) -> frozenset[Phrase]:
    pieces = _OPTIONAL.split(pattern)
    if stray := re.search(r"[(){}\[\]=.]", "".join(pieces)):
        raise NotationError(f"'{stray[0]}' is out of place.", remedy="Write a line such as: (अगर|यदि)..तब|तो ; if")
    choices = [["", *piece.split("|")] if at % 2 else [piece] for at, piece in enumerate(pieces)]
    _check_count(prod(map(len, choices)))
    found: set[Phrase] = set()
    for chosen in product(*choices):
        words = [with_lists_expanded(word.split("|"), lists) for word in "".join(chosen).split()]
        if any(word in ("", "-") for alternatives in words for word in alternatives):
            raise NotationError("a word is missing beside | or -.", remedy="Write a|b and -a with no spaces.")
        _check_count(len(found) + prod(map(len, words)))
        found.update(tuple(map(normal_spelling, spelt)) for spelt in product(*words))
    if not any(found):
        raise NotationError("the connective, or a part of it, is empty.", remedy="Fill it in.")
    return frozenset(found)


def _parts(text: str, kind: str, lists: WordLists) -> list[Part]:
    pattern, meaning, tests = (field.strip() for field in [*text.split(";", 2), "", ""][:3])
    if not meaning:
        raise NotationError("expected 'connective ; meaning', but the meaning is missing.", remedy="Add it.")
    halves = [half.strip() for half in pattern.split("..")]
    if len(halves) > (2 if kind in ("subordinating", "coordinating") else 1):
        raise NotationError("only a subordinating or coordinating conjunction may be a pair, and it has two parts.")
    braced = [half[:1] + half[-1:] == "{}" for half in halves]
    if sum(braced) > 1:
        raise NotationError("only one part goes with Arg2.", remedy="Remove the braces from the other.")
    phrases = [_phrases(half[1:-1] if brace else half, lists) for half, brace in zip(halves, braced, strict=True)]
    if kind != "subordinator" and any(word[0] == "-" for half in phrases for words in half for word in words):
        raise NotationError("only a subordinator may be a suffix.", remedy="Move the line under [subordinator].")
    conditions = [parse_condition(test, lists, ["place"]) for test in tests.split("..")] if tests else []
    if conditions and len(conditions) != len(halves):
        raise NotationError(
            "each part takes one condition, with .. between them.", remedy="Write X for a part that needs none."
        )
    conditions = conditions or [ANYTHING] * 2
    if len(halves) == 1:
        return [Part(kind, meaning, phrases[0], conditions[0], 2, None, True)]
    first = Part(kind, meaning, phrases[0], conditions[0], 1 if braced[1] else 2, None, () in phrases[1])
    return [first, Part(kind, meaning, phrases[1], conditions[1], 3 - first.argument, first, () in phrases[0])]


@or_bundled(BUNDLED)
def read_lexicon(path: PathLike) -> list[Part]:
    """Return the connectives of a file, or the bundled ones, in the file's order."""
    file = read_rule_file(path)
    kind = ""
    parts = []
    for line in file.lines:
        with line.blamed():
            if line.text.startswith("["):
                kind = line.text.strip("[] ").lower()
                check_name(kind, KINDS, "no class of connective")
            elif kind:
                parts += _parts(line.text, kind, file.lists)
            else:
                raise NotationError(
                    "the connective has no class.", remedy="Put a heading such as [adverbial] above it."
                )
    if not parts:
        example = phrase("`hdcore discourse --show-lexicon`", str(BUNDLED))
        raise DataError("the lexicon has no connectives.", file.source, remedy=f"Start from {example}.")
    return parts
