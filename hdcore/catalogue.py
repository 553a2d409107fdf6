"""This module lists the kinds of parser that hdcore has. Importing hdcore enters them in `hdcore.models.kinds`."""

from hdcore.models.kinds import GRAPH_PARSERS, KINDS, LINEAR_PARSERS, TRANSITION_PARSERS, WRAPPERS, Kind

_LINEAR = "hdcore.parsing.linear.model:LinearModel", "hdcore.training.linear:trainer_for"
_GRAPH_OPTIONS = ("order", "k_best")

_PARSERS = {
    "neural": Kind(
        "hdcore.parsing.neural.model:NeuralModel",
        "hdcore.training.loop:neural_trainer",
        epochs=60,
        options=("unit", "size"),
        threaded=True,
    ),
    "transformer": Kind(
        "hdcore.parsing.transformer.model:TransformerModel",
        "hdcore.training.neural.teacher:TransformerTrainer",
        epochs=20,
        options=("encoder", "cache"),
        threaded=True,
    ),
    **dict.fromkeys(TRANSITION_PARSERS, Kind(*_LINEAR, epochs=12, options=("unit",))),
    **dict.fromkeys(GRAPH_PARSERS, Kind(*_LINEAR, epochs=6, options=("unit", *_GRAPH_OPTIONS))),
    "two-stage": Kind(
        "hdcore.paninian.staged.two_stage:TwoStageModel",
        "hdcore.paninian.staged.two_stage:Trainer",
        options=("base", *_GRAPH_OPTIONS),
        bases=LINEAR_PARSERS,
        tags_input=True,
    ),
    "three-stage": Kind(
        "hdcore.paninian.staged.three_stage:ThreeStageModel",
        "hdcore.paninian.staged.three_stage:Trainer",
        options=("base", *_GRAPH_OPTIONS, "frames", "rules"),
        bases=("covington", "arc-eager", "covington-projective", *GRAPH_PARSERS),
        tags_input=True,
    ),
    "hybrid": Kind(
        "hdcore.paninian.staged.hybrid:HybridModel",
        "hdcore.paninian.staged.hybrid:Trainer",
        options=("base", "unit", *_GRAPH_OPTIONS, "frames"),
        threaded=True,
        bases=(*LINEAR_PARSERS, "neural", "constraint"),
        tags_input=True,
    ),
    "intra-clausal": Kind(
        "hdcore.paninian.clause_finder.first_stage:FirstStageModel",
        "hdcore.paninian.clause_finder.first_stage:Trainer",
        options=("base", *_GRAPH_OPTIONS),
        bases=LINEAR_PARSERS,
        tags_input=True,
    ),
    "clausal": Kind(
        "hdcore.paninian.clause_finder.clausal:ClausalModel",
        "hdcore.paninian.clause_finder.clausal:Trainer",
        options=("base", "unit", *_GRAPH_OPTIONS, "clauses"),
        bases=("chu-liu-edmonds", "eisner"),
        tags_input=True,
    ),
    "constraint": Kind(
        "hdcore.paninian.constraints.model:ConstraintModel",
        "hdcore.paninian.constraints.trainer:Trainer",
        epochs=3,
        options=("frames",),
        tags_input=True,
    ),
}


def register_kinds() -> None:
    """Enter every kind in the registry."""
    KINDS.update(_PARSERS)
    WRAPPERS["folds_nulls"] = "hdcore.parsing.folding:FoldedModel"
