"""This module puts a network's tags and chunks into the columns of a Corpus."""

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.attributes import CHUNK_ATTRIBUTES
from hdcore.corpus.chunks import Chunks, with_misc
from hdcore.corpus.column import Mask
from hdcore.corpus.vibhakti import own_suffixes


def with_tags(corpus: Corpus, tags: dict[str, Column], keep: bool) -> Corpus:
    """Return the corpus with the columns among `tags`. With `keep`, they only fill in what it lacks."""
    columns = {name: column for name, column in tags.items() if name.islower()}
    if not keep:
        if "cpos" in corpus.columns and "xpos" in columns:  # it would contradict the new tags
            columns["cpos"] = Column.constant("", corpus.token_count)
        return corpus.with_columns(None, **columns)

    # An empty attribute is a value too, so a sentence that has FEATS or chunks anywhere keeps them everywhere.
    has_chunks = _in_sentence(corpus, *tags.keys() & CHUNK_ATTRIBUTES)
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
