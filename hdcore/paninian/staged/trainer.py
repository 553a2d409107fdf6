"""Trains the staged parsers."""

from collections.abc import Callable

from hdcore.corpus import Corpus
from hdcore.corpus.trees import IN_CHUNK
from hdcore.errors import DataError
from hdcore.paninian.chunk_view import ChunkView
from hdcore.paninian.demand_frames import FrameFile, frames_for
from hdcore.paninian.expansion.by_rules import LEFTOVER_LABEL
from hdcore.paninian.rule_files import RULES_FOLDER, read_rule_file
from hdcore.paninian.staged.model import parse_rules
from hdcore.parsing import training
from hdcore.parsing.chunk_layout import ChunkLayout
from hdcore.parsing.linear.presets import load_features
from hdcore.parsing.linear.trainer import Trainer as LinearTrainer
from hdcore.parsing.model_file import ModelFile, Tensors, nested, unnested
from hdcore.parsing.recipe import Recipe
from hdcore.parsing.small_trees import SmallTrees
from hdcore.resources import FOLDER

_INSIDE_BITS = 16  # chunks are so alike that a small table of weights is enough
_FRAMES_READ = ("lemma", "xpos", "ChunkId")


def _relations(frames: FrameFile) -> set[str]:
    return {row.demand.relation for rows in frames.by_root.values() for row in rows}


def _present(corpus: Corpus, names: tuple[str, ...]) -> list[str]:
    return [name for name in names if corpus.column(name).present().any()]


class _Parts:
    """Trainers that run side by side. The base takes nearly all the time."""

    def __init__(self, **parts: training.Trainer) -> None:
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


def _inside_trainer(view: ChunkView, recipe: Recipe) -> LinearTrainer:
    small = SmallTrees(ChunkLayout(view.marked)).corpus
    if not len(small) or small.column("deprel").is_among([IN_CHUNK]).any():
        raise DataError("the treebank lacks arcs inside its chunks. Run `hdcore expand` on it, or train three-stage.")
    features = load_features(str(FOLDER / "features" / "intra-chunk.txt"))
    return LinearTrainer(
        small, features, Recipe("arc-eager", None, recipe.epoch_count, recipe.seed), False, _INSIDE_BITS
    )


class Trainer(_Parts):
    """For two-stage and three-stage."""

    def __init__(self, corpus: Corpus, recipe: Recipe) -> None:
        view, self._kind = ChunkView(training.with_chunks(corpus, recipe)), recipe.parser
        self._reads, self._labels, self._texts, parts = _present(corpus, _FRAMES_READ), {LEFTOVER_LABEL}, {}, {}
        if recipe.parser == "two-stage":
            parts["inside"] = _inside_trainer(view, recipe)
        else:
            rules = read_rule_file(recipe.rules or RULES_FOLDER / "expansion.txt")
            self._labels |= {rule.label for rule in parse_rules(rules.text, rules.source).rules}
            frames = frames_for(recipe.frames, corpus)
            self._labels |= _relations(frames)
            self._texts = {"rules": rules.text, "frames": frames.text}
        super().__init__(base=training.make_trainer(view.corpus, recipe.learner), **parts)

    def model_file(self) -> ModelFile:
        base = self._parts["base"].model_file()
        if "inside" in self._parts:
            inside = self._parts["inside"].model_file()
            reads, labels = [*self._reads, *inside.description["reads"]], {*self._labels, *inside.description["labels"]}
            return base.around(self._kind, reads, labels).with_part("inside", inside)
        file = base.around(self._kind, self._reads, self._labels)
        return file.with_text("rules", self._texts["rules"]).with_text("frames", self._texts["frames"])


class HybridTrainer(_Parts):
    def __init__(self, corpus: Corpus, recipe: Recipe, threads: int) -> None:
        self._frames, self._reads = frames_for(recipe.frames, corpus), _present(corpus, _FRAMES_READ)
        super().__init__(base=training.make_trainer(corpus, recipe.learner, threads))

    def model_file(self) -> ModelFile:
        base = self._parts["base"].model_file()
        predicts_tags = base.description["parser"] == "neural" and not base.description["reads"]
        file = base.around("hybrid", [] if predicts_tags else self._reads, _relations(self._frames))
        return file.with_text("frames", self._frames.text)
