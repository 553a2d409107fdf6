"""The chunk view: each chunk's head, with the vibhakti or TAM of the whole chunk, and the trees between chunks."""

import re
from dataclasses import replace
from functools import cached_property

from hdcore.corpus import Corpus
from hdcore.corpus.attributes import without_attributes
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.chunks import with_misc as with_misc  # TRANSITIONAL
from hdcore.paninian.prepare import prepared, with_morphology
from hdcore.rules.facts import Facts

_TEXT_COMMENT = re.compile(r"^#\s*text\s*=.*\n?", re.MULTILINE)


class ChunkView(Chunks):  # TRANSITIONAL
    @cached_property
    def facts(self) -> Facts:
        return Facts(self.corpus, words=(Facts(self.words), self.chunk_of))


def _standing_alone(heads: Corpus) -> Corpus:
    """Without what speaks of the words that are gone: their numbers, text and spacing."""
    columns = {name: column for name, column in heads.columns.items() if name not in ("before", "deps", "phead")}
    columns["misc"] = without_attributes(heads.column("misc").compact(), ("ChunkType", "SpaceAfter"))
    notes = {name: note for name, note in heads.notes.items() if name not in ("after", "text")}
    if "comments" in notes:
        notes["comments"] = notes["comments"].map(lambda lines: _TEXT_COMMENT.sub("", lines))
    return replace(heads, columns=columns, notes=notes)


def chunks(text: Corpus | str, *, collapse: bool = True) -> Corpus:
    """Trees over chunks: a token for each chunk's head, with the chunk's vibhakti or TAM as its `vibhakti`.

    With `collapse=False` every word stays, and the heads are only marked and given their vibhakti.
    """
    view = Chunks(prepared(with_morphology(text), "tags", "chunks", arcs=True))
    return _standing_alone(view.corpus) if collapse else view.marked
