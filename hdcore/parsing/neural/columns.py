"""This module puts a network's tags and chunks into the columns of a Corpus."""

import numpy as np

from hdcore.corpus import Column, Corpus, Vocabulary
from hdcore.corpus.attributes import CHUNK_ATTRIBUTES, with_attributes
from hdcore.corpus.chunks import Chunks, with_misc
from hdcore.corpus.column import Codes, Mask
from hdcore.corpus.vibhakti import own_suffixes
from hdcore.native import core


def chunk_columns(corpus: Corpus, tags: Column, owners: Codes) -> dict[str, Column]:
    """Return ChunkId and ChunkType, given the row of each word's chunk head.

    A chunk is named by its head's tag, as NP, NP2, NP3 and so on through the sentence.
    """
    codes, names = core.neural.chunk_names(tags.vocabulary.data, tags.codes, owners, corpus.offsets)
    is_head = owners == np.arange(len(owners))
    return {"ChunkId": Column(codes, Vocabulary(names)), "ChunkType": Column(is_head, ["child", "head"])}


def with_tags(corpus: Corpus, tags: dict[str, Column], keep: bool) -> Corpus:
    """Return the corpus with `tags` in its columns, FEATS and MISC. With `keep`, they only fill in what it lacks."""
    columns = {name: column for name, column in tags.items() if name.islower()}
    chunk_attributes = {name: column for name, column in tags.items() if name in CHUNK_ATTRIBUTES}
    if features := {name: tags[name] for name in tags.keys() - columns.keys() - chunk_attributes.keys()}:
        columns["feats"] = with_attributes(Column.constant("", corpus.token_count), features)
    if chunk_attributes:
        columns["misc"] = with_attributes(corpus.column("misc"), chunk_attributes)
    if not keep:
        if "cpos" in corpus.columns and "xpos" in columns:  # it would contradict the new tags
            columns["cpos"] = Column.constant("", corpus.token_count)
        return corpus.with_columns(None, **columns)

    # An empty attribute is a value too, so a sentence that has FEATS or chunks anywhere keeps them everywhere.
    has_chunks = _in_sentence(corpus, *chunk_attributes)
    for name, predicted in columns.items():
        given = {"misc": has_chunks, "feats": _in_sentence(corpus, "feats")}.get(name, corpus.column(name).present())
        columns[name] = corpus.column(name).where(given, predicted)
    tagged = corpus.with_columns(None, **columns)
    if not {"Vib", "Tam", "ChunkType"} <= tags.keys():
        return tagged
    tagged = with_misc(tagged, "Tam", tags["Tam"], has_chunks & ~_in_sentence(corpus, "Tam"))
    # The chunks, tags and lemmas that were kept may differ from the predicted ones, so the vibhakti is joined anew.
    lacks_vibhakti = ~_in_sentence(corpus, "Vib") & (has_chunks | _in_sentence(corpus, "xpos", "lemma"))
    if not lacks_vibhakti.any():
        return tagged
    with_suffixes = with_misc(tagged, "Vib", own_suffixes(tags["Vib"]), lacks_vibhakti)
    # Chunks that came without a tree have their heads chosen by POS tag, not by the predicted tree.
    chunks = Chunks(with_suffixes.with_columns(np.where(has_chunks, -1, tagged.heads)))
    return with_misc(with_suffixes, "Vib", chunks.vibhakti, lacks_vibhakti)


def _in_sentence(corpus: Corpus, *names: str) -> Mask:
    """For each token, whether a word of its sentence has a value in any of these columns."""
    present = [np.zeros(corpus.token_count, bool), *(corpus.column(name).present() for name in names)]
    return corpus.any_in_sentence(np.logical_or.reduce(present))[corpus.sentence_of]
