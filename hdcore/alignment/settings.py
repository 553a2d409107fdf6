"""This module holds the aligner's options, and checks them before any text is read."""

import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias, TypedDict

from hdcore.errors import UsageError, option, require_choice
from hdcore.formats.dictionary import Entry, read_dictionary
from hdcore.formats.source import PathLike, Source

Dictionary: TypeAlias = PathLike | Mapping[str, str] | Iterable[tuple[str, str]]

MAX_BEAD = 8  # sentences on one side
LENGTH_MODELS = ("original", "poisson")

# Each method, and the options that are only for some methods.
METHODS = {
    "auto": {"dictionary", "save_dictionary", "encoder", "embeddings"},
    "gale-church": {"length_model", "length_ratio"},
    "brown": {"length_model", "length_ratio"},
    "moore": {"length_ratio", "save_dictionary"},
    "melamed": {"length_ratio", "dictionary", "stop_words"},
}


class Options(TypedDict, total=False):
    """The keywords that every aligning function takes. `hdcore.alignment.align_batch` describes them."""

    dictionary: Dictionary | None
    save_dictionary: PathLike | None
    max_bead: int | None
    threshold: float
    one_to_one: bool
    paired: bool
    length_model: str | None
    length_ratio: float | None
    stop_words: Collection[str] | None
    lexicon: bool
    encoder: PathLike | None
    threads: int | None


@dataclass(frozen=True)
class Settings:
    """A method and its `Options`, checked, and with the dictionary read. None leaves a setting to the method."""

    method: str = "auto"
    dictionary: Sequence[Entry] | None = None
    save_dictionary: PathLike | None = None
    max_bead: int | None = None
    threshold: float = 0.0
    one_to_one: bool = False
    paired: bool = False
    length_model: str | None = None
    length_ratio: float | None = None
    stop_words: Collection[str] | None = None
    lexicon: bool = True
    encoder: PathLike | None = None
    threads: int | None = None

    @classmethod
    def of(cls, method: str, options: Mapping[str, Any], encoding: str | None = None) -> "Settings":
        """Return the settings for a caller's keywords. `encoding` is that of a dictionary file."""
        if unknown := sorted(options.keys() - Options.__optional_keys__):
            raise TypeError(f"the aligner got an unexpected keyword argument '{unknown[0]}'")
        fields = dict(options)
        if options.get("dictionary") is not None:
            fields["dictionary"] = _entries(options["dictionary"], encoding)
        if options.get("stop_words") is not None:
            fields["stop_words"] = string_list("stop_words", options["stop_words"])
        return cls(method, **fields)

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise UsageError(f"'{self.method}' is not a method.", remedy=f"Choose from: {', '.join(METHODS)}.")
        for name in sorted(set().union(*METHODS.values())):
            if getattr(self, name, None) is not None:
                self.require_method_takes(name)
        if not 0 <= self.threshold <= 1:
            raise UsageError(f"{option('threshold')} is a probability, from 0 to 1, not {self.threshold}.")
        if self.max_bead not in (None, *range(1, MAX_BEAD + 1)):
            raise UsageError(f"{option('max_bead')} must be from 1 to {MAX_BEAD} sentences, not {self.max_bead}.")
        if self.length_model is not None:
            require_choice("length_model", self.length_model, LENGTH_MODELS)
        if self.length_ratio is not None and not 0.01 <= self.length_ratio <= 100:
            raise UsageError(f"the length ratio must be from 0.01 to 100, not {self.length_ratio}.")

    def require_method_takes(self, name: str) -> None:
        """Raise a UsageError unless the method has a use for this option."""
        if name not in METHODS[self.method]:
            methods = " or ".join(method for method, names in METHODS.items() if name in names)
            raise UsageError(f"{option(name)} is not for the method {self.method}.", remedy=f"Use it with {methods}.")

    @property
    def filters(self) -> bool:
        """Whether some beads may be left out."""
        return bool(self.threshold or self.one_to_one or self.paired)


def string_list(name: str, strings: Iterable[object]) -> list[str]:
    """Return an argument as a list, after checking that it holds strings and is not itself one."""
    if isinstance(strings, str | bytes | os.PathLike):
        raise UsageError(
            f"{name} must be a list of strings, not one {type(strings).__name__}.", remedy="Split it first."
        )
    result = []
    for number, item in enumerate(strings):
        if not isinstance(item, str):
            raise UsageError(f"item {number} of {name} is {type(item).__name__}, not str.", remedy="Pass its text.")
        result.append(item)
    return result


def _entries(dictionary: Dictionary, encoding: str | None) -> list[Entry]:
    if isinstance(dictionary, str | os.PathLike):
        return read_dictionary(Source(dictionary, encoding))
    pairs = dictionary.items() if isinstance(dictionary, Mapping) else dictionary
    rows = [string_list("a dictionary's entry", pair) for pair in pairs]
    if any(len(row) != 2 for row in rows):
        raise UsageError("each entry of a dictionary must be two strings: a source phrase and a target phrase.")
    return [Entry(source, target) for source, target in rows]
