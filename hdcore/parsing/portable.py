"""Models that travel as bytes: to a worker, or inside a spaCy pipeline."""

import tempfile
from pathlib import Path

from hdcore.errors import ModelError
from hdcore.parsing.pipeline import Pipeline, load


def load_bytes(
    data: bytes | None, name: str, *, threads: int | None, nulls: bool = False, confidence: bool = False
) -> Pipeline:
    """`load` for the content of the model file `name`, or for the bundled model if that is None."""
    if data is None:
        return load(threads=threads, nulls=nulls, confidence=confidence)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.safetensors")
        path.write_bytes(data)
        try:
            return load(path, threads=threads, nulls=nulls, confidence=confidence)
        except ModelError as error:
            raise ModelError(error.cause, name) from None
