"""This module is the registry of the kinds of model. It names no kind itself: `hdcore.catalogue` fills it in.

An entry names its classes as "module:name", and they are imported on first use, so that loading one kind of model does
not pay for importing the others.
"""

from typing import NamedTuple

TRANSITION_PARSERS = ("arc-eager", "covington", "covington-projective")
GRAPH_PARSERS = ("eisner", "chu-liu-edmonds")
LINEAR_PARSERS = TRANSITION_PARSERS + GRAPH_PARSERS


class Kind(NamedTuple):
    """One kind of parser: how to open its model files, how to train it, and which options it takes."""

    model: str  # a subclass of Model
    trainer: str  # makes a Trainer from (corpus, recipe), and from `threads` too if the kind is `threaded`
    epochs: int = 0  # the default; 0 for a staged parser, which takes its base's
    options: tuple[str, ...] = ()  # the fields of Recipe that it takes, beside those that every kind takes
    threaded: bool = False
    bases: tuple[str, ...] = ()  # the parsers that a staged parser can be built on, the default first
    tags_input: bool = False  # input that lacks the tags it reads is tagged, with a warning, and not refused


KINDS: dict[str, Kind] = {}  # by the "parser" key of a model file's description
WRAPPERS: dict[str, str] = {}  # a Model subclass that wraps any model whose description has this key set
