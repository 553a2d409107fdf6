"""This module reads the lines and word lists of a rule file, the user's or a bundled one."""

import difflib
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias, TypeVar

from hdcore.errors import DataError, UsageError
from hdcore.formats.source import PathLike, Source
from hdcore.resources import FOLDER

WordLists: TypeAlias = Mapping[str, tuple[str, ...]]

Parsed = TypeVar("Parsed")

RULES_FOLDER = FOLDER / "rules"
LARGEST_FILE = 16 << 20  # bytes
LONGEST_LIST = 200_000

_COMMENT = re.compile(r"(?:^|\s)#(?:\s.*|#.*|$)|^\s*#.*")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")  # from pasted text, and the BOMs of joined files
_LIST = re.compile(r"@([\w-]+)\s*(\+?=)(.*)")


class NotationError(UsageError):
    """A fault in some text of a rule. `Line.blamed` gives it a file and a line."""

    kind = "notation"
    position = 0  # of the fault in a condition, in characters


@dataclass(frozen=True)
class Line:
    """A statement of a rule file, and where it stands."""

    text: str  # with no comment, and no white space at its ends
    source: str
    number: int

    @property
    def place(self) -> str:
        """The file's name and the line, as in `rules.txt:12`, by which an output explains itself."""
        return f"{Path(self.source).name}:{self.number}"

    def error(self, cause: str, remedy: str | None = None) -> DataError:
        """Return an error at this line."""
        return DataError(cause, self.source, self.number, remedy=remedy, kind="notation")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Turn a NotationError into a DataError at this line."""
        try:
            yield
        except NotationError as error:
            raise self.error(error.cause, error.remedy) from None


@dataclass(frozen=True)
class RuleFile:
    """A rule file whose word lists have been read, and whose other lines are left to the system that owns it."""

    source: str
    lines: tuple[Line, ...]  # all but the blank ones, the comments and the word lists
    lists: WordLists
    text: str  # the whole file, to be stored in a model

    def parse_lines(self, parse: Callable[[Line], Parsed]) -> list[Parsed]:
        """Return `parse(line)` for each line. A NotationError becomes a DataError at that line."""
        parsed = []
        for line in self.lines:
            with line.blamed():
                parsed.append(parse(line))
        return parsed

    def parse_rules(self, parse: Callable[[Line, WordLists], Parsed]) -> tuple[Parsed, ...]:
        """Return the rules of a file that has one a line, and at least one."""
        if not self.lines:
            raise DataError("the file has no rules.", self.source, remedy="Write one a line.")
        return tuple(self.parse_lines(lambda line: parse(line, self.lists)))


def suggestion(name: str, known: Iterable[str]) -> str:
    """Return the remedy for an unknown name."""
    names = sorted(known)
    if close := difflib.get_close_matches(name[:40], names, 1):
        return f"Did you mean '{close[0]}'?"
    return f"Use one of {', '.join(names[:30])}." if names else "Define it first."


def check_name(name: str, known: Collection[str], kind: str) -> None:
    """Raise NotationError, with a suggestion, unless `name` is known. `kind` completes "'name' is ..."."""
    if name not in known:
        raise NotationError(f"'{name[:40]}' is {kind}.", remedy=suggestion(name, known))


def checked_label(text: str) -> str:
    """Return `text` if it can be a dependency label, or raise NotationError."""
    if not re.fullmatch(r"\w[\w:-]*", text):
        raise NotationError(f"expected a relation such as k1 or lwg__psp, but found '{text[:40]}'.")
    return text


def with_lists_expanded(words: Iterable[str], lists: WordLists) -> tuple[str, ...]:
    """Return `words`, each once, with each `@name` replaced by the words of that list."""
    found: dict[str, None] = {}
    for word in words:
        is_list = word.startswith("@") and len(word) > 1
        if is_list and word[1:] not in lists:
            remedy = suggestion(word, (f"@{name}" for name in lists))
            raise NotationError(f"there is no word list '{word[:40]}'.", remedy=remedy)
        found |= dict.fromkeys(lists[word[1:]] if is_list else [word])
    if len(found) > LONGEST_LIST:
        raise NotationError(f"a word list may have up to {LONGEST_LIST:,} words.", remedy="Shorten it.")
    return tuple(found)


def _statements(text: str, source: str) -> Iterator[Line]:
    """The indented lines under a word list are part of it."""
    statements: list[tuple[int, list[str]]] = []
    in_list = False
    for number, raw in enumerate(_INVISIBLE.sub("", text).split("\n"), 1):
        if not (line := _COMMENT.sub("", raw).strip()):
            continue
        if in_list and raw[0].isspace() and "=" not in line:
            statements[-1][1].append(line)
        else:
            statements.append((number, [line]))
            in_list = bool(_LIST.match(line))
    return (Line(" ".join(parts), source, number) for number, parts in statements)


def parse_rule_file(text: str, source: str, lists: WordLists | None = None) -> RuleFile:
    """Read a rule file's text. `lists` are known from the start; the file may replace them or add to them."""
    known, lines = dict(lists or {}), []
    for line in _statements(text, source):
        if found := _LIST.fullmatch(line.text):
            name, sign, words = found.groups()
            earlier = [f"@{name}"] if sign == "+=" else []
            with line.blamed():
                known[name] = with_lists_expanded([*earlier, *words.split()], known)
        else:
            lines.append(line)
    return RuleFile(source, tuple(lines), known, text)


def read_rule_file(path: PathLike, lists: WordLists | None = None) -> RuleFile:
    """Read a rule file in any Unicode encoding. The bundled files are `RULES_FOLDER / name`."""
    source, data = Source(path), bytearray()
    try:
        for block in source.blocks():
            data += block.data
            if len(data) > LARGEST_FILE:
                raise DataError("a rule file may take up to 16 MiB.", source.name, remedy="Check that this is one.")
    except DataError as error:
        if error.kind != "encoding":  # that option is only for the input
            raise
        remedy = "Check that it is a rule file, and save it as UTF-8."
        raise error.replace(cause="this is not Unicode text.", remedy=remedy) from None
    return parse_rule_file(data.decode(), source.name, lists)
