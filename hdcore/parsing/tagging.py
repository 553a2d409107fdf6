"""Gets a model that reads tags its tags: from the input, or from the bundled model."""

from functools import cache

from hdcore.corpus import Corpus
from hdcore.corpus.attributes import CHUNK_ATTRIBUTES
from hdcore.errors import ModelError, warn
from hdcore.formats.source import PathLike
from hdcore.models.base import BUNDLED_MODEL, Model, open_model
from hdcore.models.file import read_model_file
from hdcore.models.kinds import KINDS
from hdcore.parsing.neural.confidence import without_confidences
from hdcore.parsing.script_check import warn_of_other_script
from hdcore.parsing.small_trees import SMALL_TREE_UNIT

_ON_EVERY_WORD = ("lemma", "upos", "xpos", "Chunk", "ChunkId", "ChunkType")
_TELLING_SIZE = 50  # in fewer tokens, a sparser column may be empty by chance


@cache
def bundled_model() -> Model:
    return model_at(BUNDLED_MODEL)


def model_at(path: PathLike | None) -> Model:
    """With no path, the bundled model, which is read only once."""
    return bundled_model() if path is None else open_model(read_model_file(path))


def _lacks(corpus: Corpus, name: str) -> bool:
    """An attribute such as Voice may well be absent, so what counts is whether the input has any of its kind."""
    if name not in _ON_EVERY_WORD and corpus.token_count < _TELLING_SIZE:
        return False
    if name in ("Chunk", *CHUNK_ATTRIBUTES):
        keys = ("ChunkId",) if name == "Chunk" else (name,) if name in _ON_EVERY_WORD else ("Vib", "Tam", name)
        return not any(f"{key}=".encode() in corpus.column("misc").vocabulary.data for key in keys)
    return not corpus.column("feats" if name[0].isupper() else name).present().any()


def parse_with_tags(model: Model, corpus: Corpus, keep_tags: bool | None, threads: int) -> Corpus:
    if model.file.description.get("unit") == SMALL_TREE_UNIT:
        raise ModelError("this model only expands chunks. Give it to `hdcore expand --model`.", model.file.source)
    corpus, is_raw_text = without_confidences(corpus), "xpos" not in corpus.columns
    base = model.file.description.get("parts", {}).get("base", model.file.description)
    if not is_raw_text and base["parser"] not in ("neural", "constraint"):  # those two read WX
        warn_of_other_script(corpus, model.file.description.get("script"))
    can_tag = model.file.description.get("script") == "Devanagari"
    lacking = [name for name in model.reads if is_raw_text or _lacks(corpus, name)]
    if can_tag and lacking and keep_tags is None and KINDS[model.file.description["parser"]].tags_input:
        warn("the input lacks tags or chunks that the model reads, so it gets them from the bundled Hindi model.")
        keep_tags = not is_raw_text
    if can_tag and (is_raw_text or keep_tags is not None):
        return model.reparse(bundled_model().annotate(corpus, bool(keep_tags), threads), threads)
    if lacking:
        remedy = "pass --keep-tags to have the bundled model fill in what is missing"
        if not can_tag:
            remedy = "tag it first with a neural model of this language (the bundled one is for Hindi in Devanagari)"
        raise corpus.error_at(0, f"the model reads {', '.join(lacking)}, which the input lacks. Add that, or {remedy}.")
    return model.annotate(corpus, True, threads)
