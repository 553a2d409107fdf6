"""This module loads feature sets, by name or from a file."""

import os
import re

from hdcore.errors import UsageError
from hdcore.formats.source import Source
from hdcore.parsing.linear.templates import FeatureSet, parse_features
from hdcore.resources import FOLDER

PRESETS = ("default", "pos", "morphology", "local-morphosyntax", "feature-pool", "three-stage")
_PARTS = {"pos": "local-morphosyntax:1", "morphology": "local-morphosyntax:2"}


def bundled_features(name: str) -> FeatureSet:
    """Return the templates of one stage of a parser, which are no preset."""
    return load_features(str(FOLDER / "features" / f"{name}.txt"))


def load_features(name: str | FeatureSet) -> FeatureSet:
    """Return a preset, a file's templates, or a set as it is. `NAME:N` or `FILE:N` means its first N groups."""
    if isinstance(name, FeatureSet):
        return name
    match = None if os.path.exists(name) else re.fullmatch(r"(.+):([0-9]{1,6})", _PARTS.get(name, name))
    path = match[1] if match else name
    if path in PRESETS and path not in _PARTS:
        path = str(FOLDER / "features" / f"{path}.txt")
    elif not os.path.exists(path):
        raise UsageError(
            f"'{name}' is neither a file nor a feature set.", remedy=f"The sets are: {', '.join(PRESETS)}."
        )
    source = Source(path)
    features = parse_features(b"".join(block.data for block in source.blocks()).decode(), source.name)
    if match and not 1 <= int(match[2]) <= len(features.groups()):
        raise UsageError(f"'{name}': choose 1 to {len(features.groups())} groups.")
    return features.only(features.groups()[: int(match[2])]) if match else features
