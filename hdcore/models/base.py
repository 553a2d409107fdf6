"""This module defines what every kind of model offers, and opens a model file with the class registered for it."""

import os
from abc import ABC, abstractmethod
from pkgutil import resolve_name
from typing import Any

from hdcore.corpus import Corpus
from hdcore.errors import ModelError, UsageError, phrase
from hdcore.formats.source import PathLike
from hdcore.models.file import ModelFile, damaged, read_model_file
from hdcore.models.kinds import KINDS, WRAPPERS
from hdcore.resources import FOLDER

BUNDLED_MODEL = FOLDER / "hindi.safetensors"
NAMED_MODELS = {"fast": FOLDER / "hindi-fast.safetensors"}

# Kinds of model file that are not parsers.
NULL_CLASSIFIER = "null-classifier"
CHECKPOINT = "checkpoint"


class Model(ABC):
    """A parser that was opened from a model file. It is immutable and thread-safe."""

    def __init__(self, file: ModelFile) -> None:
        self.file = file
        self.reads: tuple[str, ...] = tuple(map(str, file.description["reads"]))  # columns needed, beside the form

    @abstractmethod
    def annotate(self, corpus: Corpus, keep_tags: bool = False, threads: int = 1) -> Corpus:
        """Return the same sentences, each with a tree. With `keep_tags`, the input's own tags stay."""

    def reparse(self, corpus: Corpus, threads: int = 1) -> Corpus:
        """Annotate the bundled model's output, whose arcs may stay wherever this model makes none."""
        return self.annotate(corpus, True, threads)

    def with_confidence(self) -> "Model":
        """Return a model that also gives each arc's probability of being right."""
        raise UsageError(f"only neural models give confidences, and this one is {self.file.description['parser']}.")

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.file,)


def find_model_file(model: PathLike | None) -> ModelFile:
    """Read the model at a path, or the bundled one of that name if no file has it. None means the default model."""
    path = os.fspath(model or BUNDLED_MODEL)
    return read_model_file(path if os.path.isfile(path) else NAMED_MODELS.get(path, path))


def open_model(file: ModelFile) -> Model:
    """Return the parser that `file` holds."""
    kind = str(file.description.get("parser"))
    if kind not in KINDS:
        raise _not_a_parser(kind, file.source)
    model_class = resolve_name(KINDS[kind].model)
    try:
        model: Model = model_class(file)
    except ModelError:  # from a model nested in this one
        raise
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise damaged(f"{error} is missing" if isinstance(error, KeyError) else error, file.source) from None
    for key, wrapper in WRAPPERS.items():
        if file.description.get(key):
            model = resolve_name(wrapper)(model)
    return model


def _not_a_parser(kind: str, source: str) -> ModelError:
    if kind == CHECKPOINT:
        again = phrase("Run its `hdcore train` command again", "Make its `hdcore.train` call again")
        return ModelError("this is a checkpoint, not a model.", source, remedy=f"{again} to finish.")
    if kind == NULL_CLASSIFIER:
        user = phrase("`hdcore nulls --classifier`", "`hdcore.restore_nulls` as `classifier`")
        return ModelError("this is a NULL classifier, not a parser.", source, remedy=f"Give it to {user}.")
    cause = f"this release has no '{kind}' parser: the model is from a newer one."
    return ModelError(cause, source, remedy="Upgrade hdcore.", kind="newer-model")
