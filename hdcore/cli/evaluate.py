import json
from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.evaluation.scores import evaluate

_TITLES = {"uas": "UAS", "las": "LAS", "pos": "POS", "upos": "UPOS", "tam": "TAM", "chunk_f1": "Chunk F1"}


def command(
    gold: Annotated[str, typer.Argument(metavar="GOLD", help="The treebank.")],
    system: Annotated[str, typer.Argument(metavar="SYSTEM", help="A parser's output for the same words, or -.")],
    as_json: options.Json = False,
    encoding: options.Encoding = None,
) -> None:
    """Score a parser's output against a treebank.

    Scores are percentages of all tokens, punctuation included. A chunk is right if its span and tag are.

    \b
    Example:
      hdcore parse dev.conllu | hdcore eval dev.conllu -
    """
    reading = options.Reading(None, encoding)
    scores = evaluate(reading.whole([gold]), reading.whole([system]))
    if as_json:
        print(json.dumps(scores, indent=2))
        return
    for name, value in scores.items():
        title = _TITLES.get(name, name.replace("_", " ").capitalize())
        print(f"{title:<16}{value:>10,}" if isinstance(value, int) else f"{title:<16}{value:>10.2f}")
