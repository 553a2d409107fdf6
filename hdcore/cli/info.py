"""This module reads the arguments of `hdcore info`, and prints its answer."""

import json
from typing import Annotated

import typer

from hdcore import __version__
from hdcore.cli import options
from hdcore.models.base import NULL_CLASSIFIER, find_model_file, open_model
from hdcore.native import core
from hdcore.parallel import thread_count


def _plain(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{count:,} {name}" for name, count in value.items())
    return (" ".join(value) if isinstance(value, list) else str(value or "")) or "-"


def command(
    path: Annotated[str | None, typer.Argument(metavar="[MODEL]", help="The same as --model.")] = None,
    model: options.ModelPath = None,
    as_json: options.Json = False,
) -> None:
    """Describe this installation and a model."""
    machine = {
        "version": __version__,
        "instruction_set": core.active_isa(),
        "instruction_sets": core.supported_isas(),
        "threads": thread_count(None),
    }
    file = find_model_file(path or model)
    if file.description.get("parser") != NULL_CLASSIFIER:
        file = open_model(file).file  # which checks it
    info = file.summary()
    if as_json:
        print(json.dumps({**machine, "model": info}, indent=2, ensure_ascii=False))
        return
    for name, value in {**machine, "model": info.pop("path"), **info}.items():
        print(f"{name.replace('_', ' '):<18}{_plain(value)}")
