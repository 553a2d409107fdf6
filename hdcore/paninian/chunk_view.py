"""This module gives the chunk view: the trees between the heads of chunks, each with its whole chunk's vibhakti."""

import re
from dataclasses import replace

from hdcore.corpus import Corpus
from hdcore.corpus.attributes import without_attributes
from hdcore.corpus.chunks import Chunks
from hdcore.formats.inputs import Input
from hdcore.paninian.prepare import prepared, with_morphology

_TEXT_COMMENT = re.compile(r"^#\s*text\s*=.*\n?", re.MULTILINE)


def _standing_alone(heads: Corpus) -> Corpus:
    """Without what speaks of the words that are gone: their numbers, text and spacing."""
    columns = {name: column for name, column in heads.columns.items() if name not in ("before", "deps", "phead")}
    columns["misc"] = without_attributes(heads.column("misc").compact(), ("ChunkType", "SpaceAfter"))
    notes = {name: note for name, note in heads.notes.items() if name not in ("after", "text")}
    if "comments" in notes:
        notes["comments"] = notes["comments"].map(lambda lines: _TEXT_COMMENT.sub("", lines))
    return replace(heads, columns=columns, notes=notes)


def chunks(text: Input, *, collapse: bool = True) -> Corpus:
    """Return the trees over chunks: a token for each chunk's head, whose `vibhakti` is that of the whole chunk.

    Args:
        text: Running text, sentences, or a `Path`. What they lack comes from the bundled model.
        collapse: If false, every word stays, and the heads are only marked and given their vibhakti.

    Returns:
        A Corpus with the same sentences.

    Example:
        >>> [(token.form, token.vibhakti) for token in hdcore.chunks("राम ने घर में खाना खाया।")[0]][:2]
        [('राम', '0_ने'), ('घर', '0_में')]
    """
    found = Chunks(prepared(with_morphology(text), "tags", "chunks", arcs=True))
    return _standing_alone(found.corpus) if collapse else found.marked
