"""What every kind of model offers, and which class opens which file."""

from abc import ABC, abstractmethod
from typing import Any

from hdcore.corpus import Corpus
from hdcore.errors import ModelError, UsageError
from hdcore.models.file import ModelFile
from hdcore.models.kinds import KINDS, imported
from hdcore.resources import FOLDER

BUNDLED_MODEL = FOLDER / "hindi.safetensors"
NULL_CLASSIFIER = "null-classifier"  # a kind of model file that is no parser


class Model(ABC):
    """Immutable and thread-safe."""

    def __init__(self, file: ModelFile) -> None:
        self.file = file
        self.reads: tuple[str, ...] = tuple(map(str, file.description["reads"]))  # columns needed, beside the form

    @abstractmethod
    def annotate(self, corpus: Corpus, keep_tags: bool = False, threads: int = 1) -> Corpus:
        """The same sentences, each with a tree."""

    def reparse(self, corpus: Corpus, threads: int = 1) -> Corpus:
        """Likewise for the bundled model's output, whose arcs may stay wherever this model makes none."""
        return self.annotate(corpus, True, threads)

    def with_confidence(self) -> "Model":
        """A model that also says how sure it is of each arc."""
        raise UsageError(f"only neural models give confidences, and this one is {self.file.description['parser']}.")

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.file,)


def with_arcs_of(parsed: Corpus, corpus: Corpus) -> Corpus:
    """`corpus` with new arcs, and with nothing else that the stages of a parser added or changed on their way."""
    return corpus.with_columns(parsed.heads, deprel=parsed.column("deprel"))


def open_model(file: ModelFile) -> Model:
    kind = str(file.description.get("parser"))
    if kind == "checkpoint":
        raise ModelError(
            "this is a checkpoint, not a model. Run its `hdcore train` command again to finish.", file.source
        )
    if kind == NULL_CLASSIFIER:
        raise ModelError(
            "this is a NULL classifier, not a parser. Give it to `hdcore nulls --classifier`.", file.source
        )
    if kind not in KINDS:
        raise ModelError(
            f"this release has no '{kind}' parser: the model is from a newer one. Upgrade hdcore.", file.source
        )
    model_class = imported(KINDS[kind].model)
    try:
        model: Model = model_class(file)
    except ModelError:  # from a model nested in this one
        raise
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise ModelError(f"the model file is damaged: {cause}. Copy or train it again.", file.source) from None
    if file.description.get("folds_nulls"):
        from hdcore.parsing.folding import FoldedModel

        return FoldedModel(model)
    return model
