"""This module reads nouns and verbs from Princeton WordNet's database files."""

import os
from bisect import bisect_left
from functools import cache
from pathlib import Path
from typing import NamedTuple

from hdcore.errors import DataError, UsageError, option
from hdcore.formats.source import PathLike

_PARTS = {"n": "noun", "v": "verb"}
_FILES = [name.format(part) for part in _PARTS.values() for name in ("index.{}", "data.{}", "{}.exc")]
_USUAL_FOLDERS = (
    "/usr/share/wordnet",
    "/usr/share/wordnet-3.0",
    "/usr/local/WordNet-3.0",
    "~/nltk_data/corpora/wordnet",
)
HOW_TO_GET = (
    "Install it (on Debian or Ubuntu: apt install wordnet-base), or unpack WordNet 3.0 from "
    f"https://wordnet.princeton.edu and name its folder with {option('wordnet')} or WNSEARCHDIR."
)
# Regular inflections, as ending>replacement.
_ENDINGS = {
    "n": "s> ses>s xes>x zes>z ches>ch shes>sh men>man ies>y",
    "v": "s> ies>y es> ed>e ed> ing>e ing>",
}


class Synset(NamedTuple):
    """A set of synonyms, which is one sense of each."""

    part: str  # n or v
    offset: int
    words: tuple[str, ...]
    parents: tuple[int, ...]  # the offsets of its hypernyms, or of the classes of which it is an instance


def find_wordnet(folder: PathLike | None = None) -> Path | None:
    """Return the folder of database files: the one named, or else WNSEARCHDIR, or else a usual place, or else None."""
    named = folder or os.environ.get("WNSEARCHDIR")
    for place in [named] if named else _USUAL_FOLDERS:
        for found in (Path(place).expanduser(), Path(place).expanduser() / "dict"):
            if all((found / name).is_file() for name in _FILES):
                return found
    if not named:
        return None
    missing = next(name for name in _FILES if not (Path(named).expanduser() / name).is_file())
    raise UsageError(f"{os.fspath(named)} is not a WordNet folder: it has no {missing}.", remedy=HOW_TO_GET)


class WordNet:
    """Words are in lower case, with `_` for a space. A part of speech is `n` or `v`. With no folder, it is empty."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self._index = {part: self._read(f"index.{name}").splitlines() for part, name in _PARTS.items()}
        self._data = {part: self._read(f"data.{name}") for part, name in _PARTS.items()}
        self._synset = cache(self._parse_synset)
        self._irregular = {part: self._exceptions(name) for part, name in _PARTS.items()}

    def senses(self, word: str, part: str) -> list[Synset]:
        """Return a word's senses, the commonest first."""
        fields = self._entry(word, part).split()
        try:
            offsets = [int(field) for field in fields[-int(fields[2]) :]] if fields else []
        except (ValueError, IndexError):
            raise self._damaged(f"index.{_PARTS[part]}") from None
        return [self._synset(offset, part) for offset in offsets]

    def named(self, name: str) -> Synset | None:
        """Return a synset by name, or None: `bank.n.02` is the second sense of the noun."""
        word, part, number = ["", "", *name.lower().rsplit(".", 2)][-3:]
        senses = self.senses(word, part) if part in _PARTS and number.isdecimal() and len(number) < 4 else []
        return senses[int(number) - 1] if senses and 0 < int(number) <= len(senses) else None

    def ancestors(self, synset: Synset) -> set[Synset]:
        """Return the synset and all its hypernyms."""
        found, waiting = {synset}, [synset]
        while waiting:
            parents = {self._synset(offset, synset.part) for offset in waiting.pop().parents} - found
            found |= parents
            waiting += parents
        return found

    def knows(self, word: str, part: str) -> bool:
        """Return whether the word has an entry."""
        return bool(self._entry(word, part))

    def lemma(self, form: str, part: str) -> str:
        """Return the word of which `form` is an inflection, or else `form`.

        A form that only looks regularly inflected, such as `species` or `seed`, is its own lemma if WordNet has it. But
        WordNet also has many true plurals, such as `years`, so a noun gives way to a singular that is better attested.
        """
        changes = (change.split(">") for change in _ENDINGS[part].split())
        regular = [form.removesuffix(old) + new for old, new in changes if form.endswith(old) and form[-2:] != "ss"]
        candidates = self._irregular[part].get(form, regular)
        base = next((word for word in candidates if len(word) > 1 and self.knows(word, part)), form)
        is_common_word = any(form in sense.words for sense in self.senses(form, part))  # not `Banks`, the botanist
        if form in self._irregular[part] or not is_common_word:
            return base
        return base if part == "n" and self._attested_senses(base) > self._attested_senses(form) else form

    def _attested_senses(self, noun: str) -> int:
        """How many of its senses occur in WordNet's tagged texts. The index gives that just before their offsets."""
        senses = self.senses(noun, "n")
        count = self._entry(noun, "n").split()[-len(senses) - 1]
        return int(count) if count.isdigit() else 0

    def _entry(self, word: str, part: str) -> bytes:
        lines, key = self._index[part], word.encode() + b" "
        at = bisect_left(lines, key)
        return lines[at] if word.strip() and at < len(lines) and lines[at].startswith(key) else b""

    def _parse_synset(self, offset: int, part: str) -> Synset:
        data = self._data[part]
        fields = data[offset : data.find(b"|", offset)].decode(errors="replace").split()
        try:
            if int(fields[0]) != offset:
                raise ValueError
            end = 4 + 2 * int(fields[3], 16)
            pointers = range(end + 1, end + 1 + 4 * int(fields[end]), 4)
            parents = tuple(int(fields[at + 1]) for at in pointers if fields[at] in ("@", "@i"))
        except (ValueError, IndexError):
            raise self._damaged(f"data.{_PARTS[part]}") from None
        return Synset(part, offset, tuple(fields[4:end:2]), parents)

    def _read(self, name: str) -> bytes:
        if self._folder is None:
            return b""
        data = (self._folder / name).read_bytes()
        if not data.endswith(b"\n"):
            raise self._damaged(name)
        # Offsets count one byte for a line end, unless the file was built with two.
        first = data.find(b"\r\n0", 0, 1 << 12) + 2
        return data.replace(b"\r\n", b"\n") if first > 1 and not data.startswith(b"%08d" % first, first) else data

    def _exceptions(self, name: str) -> dict[str, list[str]]:
        """The lemmas of each irregular form."""
        lines = self._read(f"{name}.exc").decode(errors="replace").splitlines()
        return {row[0]: row[1:] for row in map(str.split, lines) if row}

    def _damaged(self, name: str) -> DataError:
        path = str(Path(self._folder or "", name))
        return DataError("this WordNet file is cut short or damaged.", path, remedy="Install it again.")
