"""This module loads a model, and puts it into a Pipeline with the stages that were asked for."""

import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from hdcore.corpus.scheme import SCHEMES
from hdcore.errors import ModelError, require_choice
from hdcore.formats.source import PathLike
from hdcore.parallel import thread_count
from hdcore.parsing.pipeline import Pipeline
from hdcore.parsing.tagging import model_at
from hdcore.text.splitter import Splitter


def load(
    path: PathLike | None = None,
    *,
    threads: int | None = None,
    nulls: bool = False,
    confidence: bool = False,
    scheme: str = "paninian",
    abbreviations: Iterable[str] = (),
    spaces_after: bool = False,
) -> Pipeline:
    """Load a parser.

    Args:
        path: A model file that `train` wrote, or "fast" for the smaller bundled model, which is nearly twice as fast
            and a little less accurate. By default, the bundled Hindi model.
        threads: By default, one for each core that the process may use, up to 8.
        nulls: Restore the treebank's NULL nodes.
        confidence: Give each word a `Confidence` in its `misc`: the probability that its head and label are both right.
        scheme: "paninian" for the model's own trees, or "ud" to convert them to Universal Dependencies.
        abbreviations: Words, beside the bundled ones, after which a full stop ends no sentence.
        spaces_after: Record any white space in plain text, other than one space, as `SpacesAfter` in `misc`.

    Returns:
        A Pipeline, which is called on text.

    Example:
        >>> nlp = hdcore.load()
        >>> [token.deprel for token in nlp("मीरा ने आम खाया।")[0]][:2]
        ['k1', 'lwg__psp']
    """
    thread_count(threads)  # a wrong number is refused now, not at the first call
    require_choice("scheme", scheme, SCHEMES)
    splitter = Splitter("text", abbreviations, spaces_after)
    model = model_at(path)
    if confidence:
        model = model.with_confidence()
    if nulls:
        from hdcore.paninian.nulls import restoring

        model = restoring(model)
    if scheme == "ud":
        from hdcore.treebank.ud import converter_for

        return Pipeline(model, threads, converter_for(model), splitter)
    return Pipeline(model, threads, _splitter=splitter)


def load_bytes(data: bytes | None, name: str, **options: Any) -> Pipeline:
    """Load a model that travels as bytes, to a worker or in a spaCy pipeline.

    Args:
        data: The model file's content, or None for the bundled model.
        name: What errors call it.
        **options: As for `load`.
    """
    if data is None:
        return load(**options)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.safetensors")
        path.write_bytes(data)
        try:
            return load(path, **options)
        except ModelError as error:
            raise error.replace(source=name) from None
