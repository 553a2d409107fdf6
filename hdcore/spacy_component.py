"""The `hdcore` component for spaCy, which finds it by an entry point."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from hdcore.errors import needs_extra

with needs_extra("spacy", "the spaCy component"):
    from spacy.language import Language
    from spacy.tokens import Doc
    from spacy.util import minibatch

# spaCy imports this module for every pipeline, so the parser is imported only when it is used.
if TYPE_CHECKING:
    from hdcore.parsing.pipeline import Pipeline

_FILE = "model.safetensors"


class Component:
    """Tags and parses a Doc's own tokens. A user's model is saved with the pipeline."""

    def __init__(self, model: str | None, threads: int | None) -> None:
        self._path, self._threads = model, threads
        self._data: bytes | None = None
        self._pipeline: Pipeline | None = None

    def __call__(self, doc: Doc) -> Doc:
        return next(self.pipe([doc]))

    def pipe(self, docs: Iterable[Doc], batch_size: int = 1000) -> Iterator[Doc]:
        from hdcore.loading import load_bytes
        from hdcore.parsing.spacy_docs import annotate_docs

        if self._pipeline is None:
            self._pipeline = load_bytes(self.to_bytes() or None, self._path or _FILE, threads=self._threads)
        for batch in minibatch(docs, batch_size):
            annotate_docs(batch, self._pipeline)
            yield from batch

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """The user's model. It is read late: `spacy.load` makes the component first, and the path may be long gone."""
        if self._data is None:
            self._data = b"" if self._path is None else _model_bytes(Path(self._path))
        return self._data

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> Component:
        self._data, self._pipeline = data, None
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        Path(path).mkdir(parents=True, exist_ok=True)
        if data := self.to_bytes():
            Path(path, _FILE).write_bytes(data)
        else:
            Path(path, _FILE).unlink(missing_ok=True)

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> Component:
        file = Path(path, _FILE)
        return self.from_bytes(_model_bytes(file)) if file.exists() else self


def _model_bytes(path: Path) -> bytes:
    from hdcore.models.file import read_model_file

    return read_model_file(path).to_bytes()


@Language.factory(  # type: ignore[untyped-decorator]
    "hdcore",
    default_config={"model": None, "threads": None},
    assigns=["token.tag", "token.pos", "token.morph", "token.lemma", "token.head", "token.dep", "doc.sents"],
)
def make_component(nlp: Language, name: str, model: str | None, threads: int | None) -> Component:
    return Component(model, threads)
