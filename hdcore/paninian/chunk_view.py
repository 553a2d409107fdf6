"""The chunk view: each chunk's head, with the vibhakti or TAM of the whole chunk, and the trees between chunks."""

import re
from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.attributes import format_attributes, parse_attributes, without_attributes
from hdcore.corpus.column import Mask
from hdcore.corpus.vibhakti import Markers
from hdcore.paninian.prepare import prepared, with_morphology
from hdcore.parsing.chunk_layout import ChunkLayout
from hdcore.rules.facts import Facts

_POSTPOSITIONS, _AUXILIARIES = ("PSP", "NST", "N_NST"), ("VAUX", "V_VAUX")
_JOINED_IN_AF = re.compile(r"""af=['"]?(?:[^,\s]*,){6}([^,\s|]*_[^,\s|]*),""")
_TEXT_COMMENT = re.compile(r"^#\s*text\s*=.*\n?", re.MULTILINE)


@lru_cache(maxsize=1 << 15)
def _with_attribute(misc: str, item: str) -> str:
    key, _, value = item.partition("=")
    attributes = {**parse_attributes(misc), key: value}
    if not value:
        del attributes[key]
    return format_attributes(dict(sorted(attributes.items(), key=lambda pair: pair[0].lower())))


def with_misc(corpus: Corpus, key: str, values: Column, where: Mask) -> Corpus:
    """Sets one attribute of MISC on some tokens. An empty value removes it."""
    if not where.any():
        return corpus
    misc, rows = corpus.column("misc"), np.flatnonzero(where)
    changed = misc.take(rows).map_with(values.take(rows).map(f"{key}=".__add__), _with_attribute)
    return corpus.with_columns(misc=changed.spread(rows, len(misc)).where(where, misc))


class ChunkView(ChunkLayout):
    """A batch seen as chunks. It needs POS tags and chunks: see `prepared`.

    `corpus` has a token for each chunk, and `facts` tests conditions on those; `put_back` returns to the words.
    """

    @cached_property
    def _markers(self) -> Markers:
        tags, rows = self.words.column("xpos"), np.arange(len(self.head_of))
        is_auxiliary = tags.is_among(_AUXILIARIES) & self.names.evaluate(lambda name: "VG" in name)
        is_marker = (tags.is_among(_POSTPOSITIONS) | is_auxiliary) & (rows > self.head_of)
        is_marker |= tags.is_among(["PSP"]) & (rows < self.head_of)  # as in बतौर सावधानी
        is_marker &= self.names.evaluate(lambda name: not name.startswith("FRAGP"))
        return Markers(self.words, rows[is_marker], self.head_of[is_marker])

    @cached_property
    def vibhakti(self) -> Column:
        """For each word. A head's has its chunk's postpositions and auxiliaries."""
        joined, lines = self._markers.vibhakti(), self.words.column("ssf_chunk_fs")
        if not _JOINED_IN_AF.search(lines.vocabulary.data.decode()):
            return joined
        # LTRC's shallow parser removes the markers, and leaves them in the `af` of the chunk's own line.
        stated = lines.map(lambda line: "".join(_JOINED_IN_AF.findall(line)[:1]))
        return stated.where(stated.present() & ~joined.evaluate(lambda value: "_" in value), joined)

    @cached_property
    def marked(self) -> Corpus:
        """All the words, with ChunkType, and with the whole chunk's Vib and agreement on each head."""
        words, roles = self.words, Column(self.is_head, ["child", "head"])
        words = with_misc(words, "ChunkType", roles, self.names.present() & ~roles.equals(words.column("ChunkType")))
        words = words.with_columns(feats=self._markers.features())
        return with_misc(words, "Vib", self.vibhakti, ~self.vibhakti.equals(words.column("Vib")))

    @cached_property
    def corpus(self) -> Corpus:
        return self.collapsed(self.marked)

    @cached_property
    def facts(self) -> Facts:
        return Facts(self.corpus, words=(Facts(self.words), self.chunk_of))


def _standing_alone(heads: Corpus) -> Corpus:
    """Without what speaks of the words that are gone: their numbers, text and spacing."""
    columns = {name: column for name, column in heads.columns.items() if name not in ("before", "deps", "phead")}
    columns["misc"] = without_attributes(heads.column("misc").compact(), ("ChunkType", "SpaceAfter"))
    notes = {name: note for name, note in heads.notes.items() if name != "after"}
    if "comments" in notes:
        notes["comments"] = notes["comments"].map(lambda lines: _TEXT_COMMENT.sub("", lines))
    return replace(heads, columns=columns, notes=notes)


def chunks(text: Corpus | str, *, collapse: bool = True) -> Corpus:
    """Trees over chunks: a token for each chunk's head, with the chunk's vibhakti or TAM as its `vibhakti`.

    With `collapse=False` every word stays, and the heads are only marked and given their vibhakti.
    """
    view = ChunkView(prepared(with_morphology(text), "tags", "chunks", arcs=True))
    return _standing_alone(view.corpus) if collapse else view.marked
