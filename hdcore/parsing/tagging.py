"""This module supplies the tags that a model reads: from the input, or else from the bundled model."""

from functools import cache

from hdcore.corpus import Corpus
from hdcore.corpus.attributes import CHUNK_ATTRIBUTES
from hdcore.corpus.intra_chunk import INTRA_CHUNK_UNIT
from hdcore.errors import ModelError, option, phrase, warn
from hdcore.formats.source import PathLike
from hdcore.models.base import BUNDLED_MODEL, Model, find_model_file, open_model
from hdcore.models.kinds import KINDS
from hdcore.parsing.neural.confidence import without_confidences
from hdcore.parsing.script_check import warn_of_other_script

_ON_EVERY_WORD = ("lemma", "upos", "xpos", "Chunk", "ChunkId", "ChunkType")
_MIN_TOKENS_TO_JUDGE = 50  # in fewer, a column that only some words have may be empty by chance
_READ_WX = ("neural", "constraint")  # these parsers convert WX themselves


@cache
def bundled_model() -> Model:
    """Return the bundled model, which is read only once."""
    return model_at(BUNDLED_MODEL)


def model_at(path: PathLike | None) -> Model:
    """Return the model of that path or name, or the bundled one if there is none."""
    return bundled_model() if path is None else open_model(find_model_file(path))


def _lacks(corpus: Corpus, name: str) -> bool:
    """Return whether the input lacks a column.

    An attribute such as Voice may well be absent, so what counts is whether the input has any of its kind.
    """
    if name not in _ON_EVERY_WORD and corpus.token_count < _MIN_TOKENS_TO_JUDGE:
        return False
    if name == "Chunk":
        name = "ChunkId"
    if name in CHUNK_ATTRIBUTES:
        keys = [name] if name in _ON_EVERY_WORD else ["Vib", "Tam", name]
        return not any(f"{key}=".encode() in corpus.column("misc").vocabulary.data for key in keys)
    return not corpus.column("feats" if name[0].isupper() else name).present().any()


def parse_with_tags(model: Model, corpus: Corpus, keep_tags: bool | None, threads: int) -> Corpus:
    """Parse with a model that reads tags, first running the bundled model where that is asked for or needed."""
    description = model.file.description
    if description.get("unit") == INTRA_CHUNK_UNIT:
        user = phrase("`hdcore expand --model`", "`hdcore.expand` as `model`")
        raise ModelError("this model only expands chunks.", model.file.source, remedy=f"Give it to {user}.")
    corpus = without_confidences(corpus)
    is_raw_text = "xpos" not in corpus.columns
    base = description.get("parts", {}).get("base", description)
    if not is_raw_text and base["parser"] not in _READ_WX:
        warn_of_other_script(corpus, description.get("script"))
    can_tag = description.get("script") == "Devanagari"
    lacking = [name for name in model.reads if is_raw_text or _lacks(corpus, name)]
    if can_tag and lacking and keep_tags is None and KINDS[description["parser"]].tags_input:
        warn("the input lacks tags or chunks that the model reads, so it gets them from the bundled Hindi model.")
        keep_tags = not is_raw_text
    if can_tag and (is_raw_text or keep_tags is not None):
        return model.reparse(bundled_model().annotate(corpus, bool(keep_tags), threads), threads)
    if lacking:
        if can_tag:
            way = f"pass {option('keep_tags', True)} to have the bundled model fill in what is missing"
        else:
            way = "tag it first with a neural model of this language (the bundled one is for Hindi in Devanagari)"
        cause = f"the model reads {', '.join(lacking)}, which the input lacks."
        raise corpus.error_at(0, cause, remedy=f"Add that, or {way}.", kind="missing-tags")
    return model.annotate(corpus, True, threads)
