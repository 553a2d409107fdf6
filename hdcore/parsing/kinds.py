"""The kinds of parser: the options that each takes, and where its model and trainer are. They are imported on use."""

import importlib
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Kind:
    model: str  # a Model class
    trainer: str  # makes a Trainer of (corpus, recipe), and of `threads` too if it is `threaded`
    epochs: int = 0
    options: tuple[str, ...] = ()  # the fields of Recipe that it takes, beside those that all do
    threaded: bool = False


_LINEAR = "parsing.linear.model.LinearModel", "parsing.linear.trainer.trainer_for"
_TRANSITION = Kind(*_LINEAR, 12, ("unit",))
_GRAPH = Kind(*_LINEAR, 6, ("unit", "order", "k_best"))

KINDS = {
    "neural": Kind("parsing.neural.model.NeuralModel", "parsing.training.neural_trainer", 60, threaded=True),
    "arc-eager": _TRANSITION,
    "covington": _TRANSITION,
    "covington-projective": _TRANSITION,
    "eisner": _GRAPH,
    "chu-liu-edmonds": _GRAPH,
    "constraint": Kind(
        "paninian.constraints.model.ConstraintModel", "paninian.constraints.trainer.Trainer", 6, ("frames",)
    ),
}
LINEAR_PARSERS = tuple(name for name, kind in KINDS.items() if kind in (_TRANSITION, _GRAPH))


def imported(path: str) -> Any:
    module, _, name = path.rpartition(".")
    return getattr(importlib.import_module(f"hdcore.{module}"), name)
