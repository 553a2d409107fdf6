"""This module turns feature templates into the tables that csrc/linear/templates.hpp runs."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from hdcore.errors import DataError
from hdcore.parsing.linear.templates import ANCHORS, FIXED_STEPS, MOST_ATOMS, TREE_ATTRIBUTES, Atom, FeatureSet

Key = TypeVar("Key", bound=Hashable)


def _number(numbers: dict[Key, int], key: Key) -> int:
    return numbers.setdefault(key, len(numbers))


def fit_to_treebank(features: FeatureSet, sections: Sequence[str], has_column: Callable[[str], bool]) -> FeatureSet:
    """Return the templates of `sections` that the treebank has the columns for."""
    kept = []
    for template in features.templates:
        if template.section in sections:
            lacking = [(atom, column) for atom in template.atoms for column in atom.columns if not has_column(column)]
            if lacking and not features.optional:
                cause = "'{}' needs {}, which the treebank lacks.".format(*lacking[0])
                raise DataError(cause, features.source, template.line, remedy="Remove it, or add the line 'optional'.")
            if not lacking:
                kept.append(template)
    return replace(features, templates=tuple(kept))


@dataclass
class Program:
    """The token table's columns, by name, and each section's tables."""

    attributes: dict[str, int] = field(default_factory=dict)
    links: dict[str, int] = field(default_factory=dict)
    counts: dict[str, int] = field(default_factory=dict)
    columns: set[str] = field(default_factory=set)
    tensors: dict[str, NDArray[Any]] = field(default_factory=dict)

    def _step(self, name: str) -> int:
        return FIXED_STEPS.index(name) if name in FIXED_STEPS else len(FIXED_STEPS) + _number(self.links, name)

    def _attribute(self, atom: Atom) -> int:
        if not atom.address:
            return -1 if atom.name == "distance" else _number(self.counts, atom.name)
        return TREE_ATTRIBUTES.get(atom.name) or _number(self.attributes, atom.name)

    def add(self, name: str, conjunctions: Sequence[tuple[Atom, ...]]) -> None:
        """Compile one section. Atoms, and prefixes of addresses, are shared among its templates."""
        atoms: dict[Atom, int] = {}
        templates = [[_number(atoms, atom) for atom in each] + [-1] * (MOST_ATOMS - len(each)) for each in conjunctions]
        paths = {atom.address[:end] for atom in atoms for end in range(1, len(atom.address) + 1)}
        places = {path: place for place, path in enumerate(sorted(paths, key=lambda path: (len(path), path)))}
        addresses = [
            (places[path[:-1]], self._step(path[-1])) if len(path) > 1 else (-1, ANCHORS[path[0]]) for path in places
        ]
        lookups = [(places.get(atom.address, -1), self._attribute(atom)) for atom in atoms]
        self.columns.update(*(atom.columns for atom in atoms))
        self.tensors |= {
            f"{name}.addresses": np.array(addresses, np.int32).reshape(-1, 2),
            f"{name}.atoms": np.array(lookups, np.int32).reshape(-1, 2),
            f"{name}.templates": np.array(templates, np.int32).reshape(-1, MOST_ATOMS),
            "table_shape": np.array([len(self.attributes), len(self.links), len(self.counts)], np.int32),
        }


def compile_templates(sections: Mapping[str, Sequence[tuple[Atom, ...]]]) -> Program:
    """Compile the templates of each named section."""
    program = Program()
    for name, conjunctions in sections.items():
        program.add(name, conjunctions)
    return program
