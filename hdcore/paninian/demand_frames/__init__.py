"""Demand frames: what each verb asks for.

Inside hdcore, `frames_for` gives a FrameFile, whose `text` a model stores and `parse_frames` reads back.
`Slots` applies it to a batch.
"""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace

from hdcore.corpus import Column, Corpus
from hdcore.corpus.trees import sound_trees
from hdcore.formats.source import PathLike
from hdcore.paninian.clauses import acyclic
from hdcore.paninian.demand_frames.correction import corrected
from hdcore.paninian.demand_frames.induction import LEAST_COUNT, induce_frames
from hdcore.paninian.demand_frames.notation import (
    DESIRABLE,
    MANDATORY,
    OPTIONAL,
    Demand,
    FrameFile,
    parse_frames,
    read_frames,
)
from hdcore.paninian.demand_frames.slots import Slots
from hdcore.paninian.prepare import prepared
from hdcore.paninian.suitability import warn_of_universal_trees
from hdcore.rules.attributes import AttributeTable
from hdcore.rules.spelling import normal_spelling

__all__ = ["DESIRABLE", "MANDATORY", "OPTIONAL", "FrameFile", "Frames", "Slots", "frames", "frames_for", "parse_frames"]

_BATCH_SENTENCES = 2000


def frames_for(path: PathLike | None, treebank: Corpus) -> FrameFile:
    """What `train --frames` asks for: the file, or else frames induced from the treebank."""
    return read_frames(path) if path else induce_frames([treebank])


@dataclass(frozen=True, repr=False)
class Frames:
    """A set of demand frames. `str(frames)` is the text of its file."""

    _file: FrameFile

    def __str__(self) -> str:
        return self._file.text

    def __repr__(self) -> str:
        return f"<Frames of {len(self._file.by_root.keys() - {'*'})} verbs from {self._file.source}>"

    def __contains__(self, root: str) -> bool:
        return normal_spelling(root) in self._file.by_root

    def demands(self, root: str, tam: str = "ता_है") -> list[Demand]:
        """The rows in force for a finite verb with this root and TAM, the most necessary first."""
        misc = f"ChunkId=VGF|Tam={tam.partition('_')[0]}|Vib={tam}"
        columns = {"lemma": root, "xpos": "VM", "feats": "Cat=v", "misc": misc}
        verb = Corpus.from_tokens([[root.strip() or "_"]]).with_columns(
            None, **{k: Column.of([v]) for k, v in columns.items()}
        )
        slots = Slots(self._file, AttributeTable(verb))
        found = sorted(zip((-slots.slot_needs).tolist(), slots.slot_rows.tolist(), strict=True))
        return [replace(slots.rows[row].demand, necessity=" ODM"[-need]) for need, row in found]

    def correct(self, text: Corpus | str) -> Corpus:
        """The same parse, but an arc that breaks its verb's frame moves to an empty slot that it fits."""
        corpus = acyclic(prepared(text, "tags", "chunks", "tree"))
        warn_of_universal_trees(corpus)
        firsts = range(0, len(corpus), _BATCH_SENTENCES)
        return Corpus.concatenate(corrected(self._file, corpus[i : i + _BATCH_SENTENCES]) for i in firsts)


def frames(source: PathLike | Corpus | Iterable[Corpus], *, least: int = LEAST_COUNT) -> Frames:
    """The frames in the file at a path, or those induced from a treebank: a Corpus, or batches.

    A verb needs `least` uses in the treebank to get a frame of its own.
    """
    if isinstance(source, str | os.PathLike):
        return Frames(read_frames(source))
    batches = [source] if isinstance(source, Corpus) else source
    return Frames(induce_frames((sound_trees(prepared(b, "tags", "chunks", "tree")) for b in batches), least))
