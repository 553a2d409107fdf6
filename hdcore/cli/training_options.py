"""The options that `train` and `experiment` share."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from hdcore.parsing.recipe import DEFAULT_EPOCHS, PARSERS

if TYPE_CHECKING:
    ParserName = StrEnum
else:
    ParserName = StrEnum("ParserName", {name: name for name in PARSERS})


class UnitName(StrEnum):
    words = "words"
    chunks = "chunks"


NEURAL, ARC_EAGER = ParserName("neural"), ParserName("arc-eager")
_DEFAULTS = ", ".join(f"{epochs} for {parser}" for parser, epochs in DEFAULT_EPOCHS.items())

Parser = Annotated[ParserName, typer.Option(help="The kind of parser. Only neural needs the [train] extra.")]
Epochs = Annotated[int | None, typer.Option(min=1, metavar="N", help=f"Passes over the data. Default: {_DEFAULTS}.")]
Seed = Annotated[int, typer.Option(min=0, max=2**32, metavar="N", help="The random seed.")]
Unit = Annotated[
    UnitName | None, typer.Option(help="Parse between words or between chunk heads. By default, as the treebank does.")
]
Order = Annotated[
    int | None,
    typer.Option(min=1, max=2, metavar="N", help="Graph parsers: score arcs (1) or siblings too (2, the default)."),
]
KBest = Annotated[
    int | None, typer.Option(min=1, max=100, metavar="K", help="Graph parsers: trees in each MIRA update. Default: 5.")
]
