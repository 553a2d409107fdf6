"""This module rewrites the paper's constraints, such as `L:for.dat && aspect:continuous`, as shared conditions."""

import re
from pathlib import Path

from hdcore.paninian.prepositions.meanings import is_meaning
from hdcore.paninian.prepositions.properties import ATTRIBUTES, PROPERTIES, flag
from hdcore.paninian.prepositions.verbs import ASPECTS
from hdcore.rules.conditions import Condition, parse_condition
from hdcore.rules.rule_files import Line, NotationError, WordLists, check_name, read_rule_file

_VALUE = r"""(?:"[^"]*"|[^\s|&;()=]+)"""
_TERM = re.compile(
    rf"""(?P<attribute>[A-Za-z][\w.]*)(?P<test>\s*(?:==|!=|=)\s*{_VALUE}(?:\s*\|\s*{_VALUE})*)
    | L:\s*(?P<file>[^\s|&;()]+)
    | aspect:\s*(?P<aspect>\w*)
    | (?:next|prev|parent|child)\. | (?i:and|or|not)\b
    | @?(?P<name>\w[\w-]*)
    | (?P<bar>\|+)""",
    re.VERBOSE,
)
_CASELESS = {"form", "word", "lex", "lemma", "root", *ATTRIBUTES}


class Notation:
    """Reads the constraints of rules that share these word lists, whose words are in lower case."""

    def __init__(self, lists: WordLists) -> None:
        self._lists = dict(lists)
        self._files: dict[Path, str] = {}
        self.flags = {*PROPERTIES, *(name for name, words in lists.items() if is_meaning(frozenset(words)))}

    def condition(self, text: str, line: Line) -> Condition:
        """Read one constraint of the rule at `line`."""
        with line.blamed():
            shared = _TERM.sub(lambda term: self._translate(term, line), text)
            return parse_condition(shared, self._lists, [*ATTRIBUTES, *map(flag, self.flags)])

    def _translate(self, term: re.Match[str], line: Line) -> str:
        if term["attribute"] in _CASELESS:
            return re.sub(r"(?<![@\w-])[\w-]+", lambda word: word[0].lower(), term[0])
        if term["file"]:
            return f"lemma=@{self._file_list(term['file'], line)}"
        if term["aspect"] is not None:
            check_name(term["aspect"], ASPECTS, "no aspect")
        if name := term["aspect"] or term["name"]:
            check_name(name, {*self.flags, *self._lists}, "no category, meaning or word list")
            return f"{flag(name)}=yes" if name in self.flags else f"lemma=@{name}"
        return " or " if term["bar"] else term[0]

    def _file_list(self, name: str, line: Line) -> str:
        """The name of a list that holds the words of this file, which is beside the rule file."""
        path = Path(line.source).parent / name
        if path not in self._files:
            if not path.is_file():
                raise NotationError(f"there is no word list file {path}.", remedy="Put it beside the rule file.")
            self._files[path] = f"file:{len(self._files)}"
            entries = read_rule_file(path).lines
            self._lists[self._files[path]] = tuple(word for entry in entries for word in entry.text.lower().split())
        return self._files[path]
