"""This package reads, induces and applies demand frames, which say what dependents each verb asks for.

Inside hdcore, `frames_for` gives a FrameFile, whose `text` a model stores and `notation.parse_frames` reads
back. `slots.Slots` applies it to a batch.
"""

import os
from dataclasses import dataclass, replace

from hdcore.corpus import Column, Corpus
from hdcore.corpus.trees import acyclic, sound_trees
from hdcore.formats.inputs import Input, batches_of
from hdcore.formats.source import PathLike
from hdcore.paninian.demand_frames.correction import corrected
from hdcore.paninian.demand_frames.induction import LEAST_COUNT, induce_frames
from hdcore.paninian.demand_frames.notation import NECESSITIES, Demand, FrameFile, read_frames
from hdcore.paninian.demand_frames.slots import Slots
from hdcore.paninian.prepare import prepared
from hdcore.paninian.suitability import warn_of_universal_trees
from hdcore.rules.attributes import AttributeTable
from hdcore.rules.spelling import normal_spelling

_BATCH_SENTENCES = 2000  # corrected at once, which bounds the memory
_CORE_KARAKAS = ("k1", "k2", "k3", "k4", "k5")  # listed before other relations of the same necessity


def frames_for(path: PathLike | None, treebank: Corpus) -> FrameFile:
    """Return the frames to train with: those of the file, or else frames induced from the treebank."""
    return read_frames(path) if path else induce_frames([treebank])


@dataclass(frozen=True, repr=False)
class Frames:
    """A set of demand frames, from `hdcore.frames`.

    `str(frames)` is the text of its file, and `root in frames` says whether a verb has a frame of its own.
    """

    _file: FrameFile

    def __str__(self) -> str:
        return self._file.text

    def __repr__(self) -> str:
        return f"<Frames of {len(self._file.by_root.keys() - {'*'})} verbs from {self._file.source}>"

    def __contains__(self, root: str) -> bool:
        return normal_spelling(root) in self._file.by_root

    def demands(self, root: str, tam: str = "ता_है") -> list[Demand]:
        """Return the rows in force for a finite verb.

        Args:
            root: The verb's lemma, in Devanagari or WX.
            tam: Its tense, aspect and modality, as the treebank writes them.

        Returns:
            The demands, the most necessary first. Each has a `relation`, a `necessity` (M, D or O), and conditions on
            the `dependent` and the `head`.

        Example:
            >>> frames = hdcore.frames(hdcore.read("tiny.conllx"), least=1)
            >>> "k1" in [demand.relation for demand in frames.demands("भेज")]
            True
        """
        misc = f"ChunkId=VGF|Tam={tam.partition('_')[0]}|Vib={tam}"
        values = {"lemma": root, "xpos": "VM", "feats": "Cat=v", "misc": misc}
        columns = {name: Column.of([value]) for name, value in values.items()}
        verb = Corpus.from_tokens([[root.strip() or "_"]]).with_columns(None, **columns)
        slots = Slots(self._file, AttributeTable(verb))
        letters = {necessity: letter for letter, necessity in NECESSITIES.items()}
        found = sorted(zip(slots.slot_rows.tolist(), slots.slot_needs.tolist(), strict=True))
        found.sort(key=lambda slot: (-slot[1], slots.rows[slot[0]].demand.relation not in _CORE_KARAKAS))
        return [replace(slots.rows[row].demand, necessity=letters[need]) for row, need in found]

    def correct(self, text: Input) -> Corpus:
        """Move each arc that breaks its verb's frame to an empty slot that it fits.

        Args:
            text: Parsed sentences, the `Path` of a file, or running text, which is parsed first.

        Returns:
            The same sentences, in which only the repaired arcs differ.

        Example:
            >>> frames = hdcore.frames(hdcore.read("tiny.conllx"), least=1)
            >>> frames.correct(hdcore.read("tiny.conllx"))[0][0].deprel
            'k1'
        """
        corpus = acyclic(prepared(text, "tags", "chunks", "tree"))
        warn_of_universal_trees(corpus)
        firsts = range(0, len(corpus), _BATCH_SENTENCES)
        return Corpus.concatenate(corrected(self._file, corpus[i : i + _BATCH_SENTENCES]) for i in firsts)


def frames(source: Input | None, *, least: int = LEAST_COUNT) -> Frames:
    """Read demand frames from a file, or induce them from a treebank.

    Args:
        source: The path of a file of frames; or the sentences of a treebank, such as `hdcore.read` gives; or None
            for the frames of the bundled constraint parser.
        least: How often a verb must occur in the treebank to get a frame of its own.

    Returns:
        The frames.

    Example:
        >>> "भेज" in hdcore.frames(hdcore.read("tiny.conllx"), least=1)
        True
    """
    if source is None:
        from hdcore.paninian.constraints.model import constraint_model  # which imports this package

        return Frames(constraint_model().frames)
    if isinstance(source, str | os.PathLike):
        return Frames(read_frames(source))
    batches = batches_of(source)
    return Frames(induce_frames((sound_trees(prepared(b, "tags", "chunks", "tree")) for b in batches), least))
