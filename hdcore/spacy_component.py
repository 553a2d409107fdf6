"""This module is the `hdcore` component for spaCy, which finds it by an entry point.

spaCy imports it for every pipeline, so the parser is imported only on use. It must not postpone its annotations, which
some versions of spaCy's configuration library cannot resolve.
"""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from hdcore.errors import ModelError, needs_extra, require_choice

with needs_extra("spacy", "the spaCy component"):
    from spacy.language import Language
    from spacy.pipeline import Pipe
    from spacy.pipeline.dep_parser import parser_score
    from spacy.pipeline.lemmatizer import lemmatizer_score
    from spacy.pipeline.morphologizer import morphologizer_score
    from spacy.pipeline.tagger import tagger_score
    from spacy.tokens import Doc
    from spacy.training import Example
    from spacy.util import minibatch

if TYPE_CHECKING:
    from hdcore.parsing.pipeline import Pipeline

_MODEL_FILE = "model.safetensors"


class Component(Pipe):  # type: ignore[misc]
    """Tags and parses a Doc's own tokens. A user's model is saved with the pipeline."""

    def __init__(
        self, name: str, model: str | None, threads: int | None, scheme: str, abbreviations: Iterable[str]
    ) -> None:
        from hdcore.corpus.scheme import SCHEMES
        from hdcore.text.splitter import Splitter

        require_choice("scheme", scheme, SCHEMES)
        self.name = name
        self._path = model
        self._threads = threads
        self._scheme = scheme
        self._splitter = Splitter(abbreviations=tuple(abbreviations))
        self._data: bytes | None = None
        self._pipeline: Pipeline | None = None

    def __call__(self, doc: Doc) -> Doc:
        self._annotate([doc])
        return doc

    def pipe(self, docs: Iterable[Doc], batch_size: int = 1000) -> Iterator[Doc]:
        """Parse a batch at a time. As in spaCy's own parser, a batch that fails goes to the error handler."""
        for batch in minibatch(docs, batch_size):
            try:
                self._annotate(batch)
            except Exception as error:
                self.get_error_handler()(self.name, self, batch, error)
            else:
                yield from batch

    @property
    def labels(self) -> tuple[str, ...]:
        """The values that `dep_` can take."""
        from hdcore.parsing.spacy_docs import ROOT

        try:
            labels = self._loaded().info["labels"]
        except (OSError, ModelError):  # `spacy.load` asks before it has read the saved model. Use will raise it.
            return ()
        if self._scheme == "ud":
            from hdcore.treebank.ud import ud_labels

            labels = ud_labels()
        return tuple(sorted({ROOT, "dep", *labels} - {"main", "root"}))

    def score(self, examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
        """Give `nlp.evaluate` the scores of spaCy's own parser, tagger, morphologizer and lemmatizer."""
        examples = list(examples)
        scores: dict[str, Any] = {}
        for scorer in (parser_score, tagger_score, morphologizer_score, lemmatizer_score):
            scores |= scorer(examples, **settings)
        return scores

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """Return the user's model, if any. It is read late: under `spacy.load`, its first path may be long gone."""
        if self._data is None:
            self._data = b"" if self._path is None else _model_bytes(self._path)
        return self._data

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> Self:
        """Take the model that `to_bytes` gave."""
        self._data = data
        self._pipeline = None
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        """Save the user's model, if any, in the folder `path`."""
        Path(path).mkdir(parents=True, exist_ok=True)
        if data := self.to_bytes():
            Path(path, _MODEL_FILE).write_bytes(data)
        else:
            Path(path, _MODEL_FILE).unlink(missing_ok=True)

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> Self:
        """Take the model that `to_disk` saved, if any."""
        file = Path(path, _MODEL_FILE)
        return self.from_bytes(_model_bytes(file)) if file.exists() else self

    def _loaded(self) -> "Pipeline":
        from hdcore.loading import load_bytes

        if self._pipeline is None:
            name = self._path or _MODEL_FILE
            self._pipeline = load_bytes(self.to_bytes() or None, name, threads=self._threads, scheme=self._scheme)
        return self._pipeline

    def _annotate(self, docs: list[Doc]) -> None:
        from hdcore.parsing.spacy_docs import annotate_docs

        annotate_docs(docs, self._loaded(), self._splitter)


def _model_bytes(model: str | Path) -> bytes:
    from hdcore.parsing.pipeline import model_file_of

    return model_file_of(model).to_bytes()


@Language.factory(  # type: ignore[untyped-decorator]
    "hdcore",
    default_config={"model": None, "threads": None, "scheme": "paninian", "abbreviations": []},
    assigns=["token.tag", "token.pos", "token.morph", "token.lemma", "token.head", "token.dep", "doc.sents"],
    default_score_weights={"dep_uas": 0.5, "dep_las": 0.5, "dep_las_per_type": None, "sents_f": 0.0, "tag_acc": 0.0},
)
def make_component(
    nlp: Language, name: str, model: str | None, threads: int | None, scheme: str, abbreviations: list[str]
) -> Component:
    """Make the component for `nlp.add_pipe("hdcore")`. The settings are those of `hdcore.load`."""
    from hdcore.parsing.spacy_docs import noun_chunks

    if nlp.vocab.get_noun_chunks is None:  # spaCy's Hindi has none
        nlp.vocab.get_noun_chunks = noun_chunks
    return Component(name, model, threads, scheme, abbreviations)
