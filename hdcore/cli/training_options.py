"""This module defines the options that `train`, `distil` and `experiment` share."""

from typing import Annotated, Literal

import typer

from hdcore.models.kinds import KINDS
from hdcore.training.recipe import CLAUSE_FEATURES, MAX_K_BEST, MAX_SEED, SIZES, UNITS

ParserName = Literal[*KINDS]  # type: ignore[valid-type]
UnitName = Literal[*UNITS]  # type: ignore[valid-type]
SizeName = Literal[*SIZES]  # type: ignore[valid-type]
ClauseFeatures = Literal[*CLAUSE_FEATURES]  # type: ignore[valid-type]

_DEFAULTS = ", ".join(f"{kind.epochs} for {name}" for name, kind in KINDS.items() if kind.epochs)
_BASES = ", ".join(f"{kind.bases[0]} for {name}" for name, kind in KINDS.items() if kind.bases)

Parser = Annotated[
    ParserName,
    typer.Option(
        metavar="NAME", help=f"The kind of parser: {', '.join(KINDS)}. Only neural and transformer need an extra."
    ),
]
Base = Annotated[
    ParserName | None, typer.Option(metavar="NAME", help=f"The parser inside a staged one. Default: {_BASES}.")
]
Epochs = Annotated[int | None, typer.Option(min=1, metavar="N", help=f"Passes over the data. Default: {_DEFAULTS}.")]
Seed = Annotated[int, typer.Option(min=0, max=MAX_SEED, metavar="N", help="The random seed.")]
Unit = Annotated[
    UnitName | None, typer.Option(help="Parse between words or between chunk heads. By default, as the treebank does.")
]
Order = Annotated[
    int | None,
    typer.Option(min=1, max=2, metavar="N", help="Graph parsers: score arcs (1) or siblings too (2, the default)."),
]
KBest = Annotated[
    int | None,
    typer.Option(min=1, max=MAX_K_BEST, metavar="K", help="Graph parsers: trees in each MIRA update. Default: 5."),
]
Cache = Annotated[
    str | None, typer.Option(metavar="FOLDER", help="Keep a pretrained encoder's vectors here, to use them again.")
]
