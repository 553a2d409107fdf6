"""Puts a model and the stages asked for into a Pipeline."""

import tempfile
from pathlib import Path

from hdcore.errors import ModelError
from hdcore.formats.source import PathLike
from hdcore.parallel import thread_count
from hdcore.parsing.pipeline import Pipeline
from hdcore.parsing.tagging import model_at


def load(
    path: PathLike | None = None, *, threads: int | None = None, nulls: bool = False, confidence: bool = False
) -> Pipeline:
    """The bundled Hindi model, or the one at `path`. By default it uses a thread for each core, up to eight.

    With `nulls`, it restores the treebank's NULL nodes. With `confidence`, each word's `Confidence` attribute is the
    chance that its head and label are both right.
    """
    thread_count(threads)
    model = model_at(path)
    if confidence:
        model = model.with_confidence()
    if nulls:
        from hdcore.paninian.nulls import restoring

        model = restoring(model)
    return Pipeline(model, threads)


def load_bytes(
    data: bytes | None, name: str, *, threads: int | None, nulls: bool = False, confidence: bool = False
) -> Pipeline:
    """`load` for a model that travels as bytes, to a worker or in a spaCy pipeline. None is the bundled model."""
    if data is None:
        return load(threads=threads, nulls=nulls, confidence=confidence)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.safetensors")
        path.write_bytes(data)
        try:
            return load(path, threads=threads, nulls=nulls, confidence=confidence)
        except ModelError as error:
            raise error.replace(source=name) from None
