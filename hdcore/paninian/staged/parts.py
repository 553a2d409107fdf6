"""This module holds what the staged parsers share."""

from collections.abc import Callable

from hdcore.corpus import Corpus
from hdcore.models.file import ModelFile, Tensors, nested, unnested
from hdcore.paninian.demand_frames.notation import FrameFile, parse_frames
from hdcore.training.loop import Trainer


def stored_frames(file: ModelFile) -> FrameFile:
    """Return the demand frames that a model file holds."""
    return parse_frames(file.text("frames"), "its frames")


def relations_of(frames: FrameFile) -> set[str]:
    """Return the labels that correction by these frames can give."""
    return {row.demand.relation for rows in frames.by_root.values() for row in rows}


def chunk_columns(treebank: Corpus) -> list[str]:
    """Return the columns that `Chunks` reads, as far as the treebank has them."""
    return [name for name in ("lemma", "xpos", "ChunkId") if treebank.column(name).present().any()]


class Parts:
    """Trainers that run side by side. The base takes nearly all the time."""

    def __init__(self, **parts: Trainer) -> None:
        self._parts = parts
        self.fingerprint = getattr(parts["base"], "fingerprint", "")

    def run_epoch(self, epoch: int, on_progress: Callable[[float], None]) -> None:
        for name, part in self._parts.items():
            part.run_epoch(epoch, on_progress if name == "base" else lambda _: on_progress(1))

    def state(self) -> Tensors:
        return {key: array for name, part in self._parts.items() for key, array in nested(name, part.state()).items()}

    def restore(self, state: Tensors) -> None:
        for name, part in self._parts.items():
            part.restore(unnested(name, state))
