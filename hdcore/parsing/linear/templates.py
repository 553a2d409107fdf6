"""This module reads the notation of feature templates, such as `s0.pos + b0.ldep.deprel`."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import chain, combinations
from typing import NamedTuple

from hdcore.errors import DataError
from hdcore.rules.attributes import ATTRIBUTES, LINKS, WORD_CLASSES
from hdcore.rules.rule_files import Line, NotationError, check_name

MOST_ATOMS = 6
MOST_TEMPLATES = 5000  # in a section, with its pairs

# The numbers, and the order of the steps, are those of csrc/linear/templates.hpp.
ANCHORS = {**{f"s{i}": i for i in range(10)}, **{f"b{i}": 10 + i for i in range(10)}, "h": 20, "d": 21, "sib": 22}
TREE_STEPS = ("head", "ldep", "rdep", "lsib", "rsib")
FIXED_STEPS = (*TREE_STEPS, "prev", "next")
TREE_ATTRIBUTES = {"deprel": -1, "lvalency": -2, "rvalency": -3, "deprels": -4}

# The parts of the attribute table that templates may name. The rest would read the input's tree, or need WX spelling.
_WORD_ATTRIBUTES = [name for name, entry in ATTRIBUTES.items() if entry.needs != "deprel" and name != "marker"]
_LINK_STEPS = ("chunkhead", "chunkend", "nextchunk", "prevchunk", "nextverb", "prevverb")
COUNTS = {  # of the words of each class that lie between two positions
    "verbs": "verb",
    "conjunctions": "conjunction",
    "commas": "comma",
    "chunks": "chunk_head",
    "clauses": "clause_start",
    "clauseheads": "clause_head",
}

_STATE_ANCHORS = [name for name in ANCHORS if name[-1].isdigit()]
_SECTIONS = {  # the anchors of each, and whether it sees a tree
    "moves": (_STATE_ANCHORS, True),
    "shortcuts": (_STATE_ANCHORS, True),
    "move labels": ([*_STATE_ANCHORS, "h", "d"], True),
    "arcs": (["h", "d"], False),
    "siblings": (["h", "d", "sib"], False),
    "labels": (["h", "d"], True),
}


class Atom(NamedTuple):
    """One feature of a template, such as `s0.head.pos` or `distance`."""

    address: tuple[str, ...]  # an anchor and steps; empty for a span
    name: str

    def __str__(self) -> str:
        return ".".join([*self.address, self.name])

    @property
    def columns(self) -> set[str]:
        """The columns that the input must have for it."""
        columns = {LINKS[step].needs for step in self.address if step in _LINK_STEPS}
        if self.address and self.name not in TREE_ATTRIBUTES:
            columns.add(ATTRIBUTES[self.name].needs if self.name in ATTRIBUTES else self.name)
        return columns | {WORD_CLASSES[COUNTS[self.name]].needs} if self.name in COUNTS else columns


@dataclass(frozen=True)
class Template:
    """A conjunction of atoms, with its section, group and line in the file."""

    section: str
    atoms: tuple[Atom, ...]
    group: str
    line: int


@dataclass(frozen=True)
class FeatureSet:
    """The templates of a file or preset."""

    source: str
    templates: tuple[Template, ...]
    paired: frozenset[str] = frozenset()  # the sections that also use every pair of their templates
    optional: bool = False  # whether to drop, and not refuse, templates that the treebank has no column for

    def groups(self, sections: Collection[str] = _SECTIONS) -> list[str]:
        """Return the names of the groups in these sections, in the file's order."""
        return list(dict.fromkeys(template.group for template in self.templates if template.section in sections))

    def only(self, groups: Collection[str]) -> "FeatureSet":
        """Return the set with just these groups."""
        return replace(self, templates=tuple(template for template in self.templates if template.group in groups))

    def plus(self, other: "FeatureSet") -> "FeatureSet":
        """Add another set's templates. An empty section stays empty, since that makes it use those of another."""
        sections = {template.section for template in self.templates}
        return replace(self, templates=(*self.templates, *(t for t in other.templates if t.section in sections)))

    def conjunctions(self, section: str) -> list[tuple[Atom, ...]]:
        """Return a section's distinct templates, with their pairs if it asks for them."""
        found = [template.atoms for template in self.templates if template.section == section]
        paired = dict.fromkeys(found) if section in self.paired else {}
        distinct: dict[tuple[Atom, ...], None] = {}
        for atoms in chain(found, (a + b for a, b in combinations(paired, 2) if len({*a, *b}) <= MOST_ATOMS)):
            distinct[tuple(sorted(set(atoms)))] = None
            if len(distinct) > MOST_TEMPLATES:  # before the rest of the pairs, which may be millions
                cause = f"[{section}] has over {MOST_TEMPLATES} templates, with its pairs."
                raise DataError(cause, self.source, remedy="Use fewer.")
        return list(distinct)


def _atom(text: str, section: str) -> Atom:
    *address, name = (part.strip() for part in text.split("."))
    anchors, sees_tree = _SECTIONS[section]
    if not address:
        if name in ANCHORS:
            raise NotationError(f"'{name}' needs an attribute, as in {name}.pos.")
        if not name:
            raise NotationError("a + must stand between two features.")
        check_name(name, ["distance", *COUNTS], "not a span (an attribute needs an address, as in s0.pos)")
        return Atom((), name)
    check_name(address[0], anchors, f"not an anchor in [{section}]")
    for step in address[1:]:
        check_name(step, [*FIXED_STEPS, *_LINK_STEPS], "not a step")
    if not re.fullmatch(r"[A-Z]\w*(\[\w+\])?", name):
        check_name(name, [*_WORD_ATTRIBUTES, *TREE_ATTRIBUTES], "not an attribute")
    if not sees_tree and (name in TREE_ATTRIBUTES or not set(address).isdisjoint(TREE_STEPS)):
        raise NotationError(f"'{text.strip()}' looks at the tree, but [{section}] is scored before there is one.")
    return Atom(tuple(address), name)


def parse_features(text: str, source: str) -> FeatureSet:
    """Read the text of a feature file, whose name in errors is `source`."""
    templates: list[Template] = []
    section = "moves"
    group = ""
    paired = set()
    optional = False
    for number, line in enumerate(text.split("\n"), 1):
        line = line.partition("#")[0].strip()
        with Line(line, source, number).blamed():
            if line.startswith("["):
                section, group = " ".join(line.strip("[]").split()), ""
                check_name(section, _SECTIONS, "not a section")
            elif line.startswith("@"):
                group = line[1:].strip()
            elif line == "pairs":
                paired.add(section)
            elif line == "optional":
                optional = True
            else:
                for written in filter(str.strip, line.split(",")):
                    atoms = tuple(_atom(part, section) for part in written.split("+"))
                    if len(atoms) > MOST_ATOMS:
                        raise NotationError(f"a template joins {len(atoms)} features, and the limit is {MOST_ATOMS}.")
                    templates.append(Template(section, atoms, group or " + ".join(map(str, atoms)), number))
    return FeatureSet(source, tuple(templates), frozenset(paired), optional)
