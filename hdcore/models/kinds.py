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
    bases: tuple[str, ...] = ()  # the parsers that it can be built on, the default first
    paninian: bool = False  # input that lacks what it reads is tagged with a notice, not refused


TRANSITION_PARSERS = ("arc-eager", "covington", "covington-projective")
GRAPH_PARSERS = ("eisner", "chu-liu-edmonds")
LINEAR_PARSERS = TRANSITION_PARSERS + GRAPH_PARSERS

_LINEAR = "parsing.linear.model.LinearModel", "training.linear.trainer_for"
_TWO_STAGE = "paninian.staged.two_stage.TwoStageModel", "paninian.staged.two_stage.Trainer"
_THREE_STAGE = "paninian.staged.three_stage.ThreeStageModel", "paninian.staged.three_stage.Trainer"
_HYBRID = "paninian.staged.hybrid.HybridModel", "paninian.staged.hybrid.Trainer"
_FIRST_STAGE = "paninian.clause_finder.first_stage.FirstStageModel", "paninian.clause_finder.first_stage.Trainer"
_CLAUSAL = "paninian.clause_finder.clausal.ClausalModel", "paninian.clause_finder.clausal.Trainer"
_CONSTRAINT = "paninian.constraints.model.ConstraintModel", "paninian.constraints.trainer.Trainer"


def _built_on(classes: tuple[str, str], options: tuple[str, ...], *bases: str, threaded: bool = False) -> Kind:
    return Kind(*classes, 0, ("base", *options), threaded, tuple(dict.fromkeys(bases)), paninian=True)


KINDS = {
    "neural": Kind("parsing.neural.model.NeuralModel", "training.loop.neural_trainer", 60, ("unit",), threaded=True),
    **dict.fromkeys(TRANSITION_PARSERS, Kind(*_LINEAR, 12, ("unit",))),
    **dict.fromkeys(GRAPH_PARSERS, Kind(*_LINEAR, 6, ("unit", "order", "k_best"))),
    "two-stage": _built_on(_TWO_STAGE, ("order", "k_best"), *LINEAR_PARSERS),
    "three-stage": _built_on(_THREE_STAGE, ("order", "k_best", "frames", "rules"), "covington", *LINEAR_PARSERS),
    "hybrid": _built_on(
        _HYBRID, ("unit", "order", "k_best", "frames"), *LINEAR_PARSERS, "neural", "constraint", threaded=True
    ),
    "intra-clausal": _built_on(_FIRST_STAGE, ("order", "k_best"), *LINEAR_PARSERS),
    "clausal": _built_on(_CLAUSAL, ("unit", "order", "k_best", "clauses"), "chu-liu-edmonds", *GRAPH_PARSERS),
    "constraint": Kind(*_CONSTRAINT, 3, ("frames",), paninian=True),
}


def imported(path: str) -> Any:
    module, _, name = path.rpartition(".")
    return getattr(importlib.import_module(f"hdcore.{module}"), name)
