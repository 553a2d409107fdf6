"""This module reads the arguments of `hdcore calibrate`."""

from pathlib import Path
from typing import Annotated

import typer

from hdcore.cli import options
from hdcore.cli.console import say
from hdcore.training.api import calibrate


def command(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Trees that the model was not trained on.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="MODEL", help="The model file to write.")],
    model: options.ModelPath = None,
    threads: options.Threads = None,
    source_format: options.From = None,
    encoding: options.Encoding = None,
    on_error: options.Policy = "stop",
) -> None:
    """Fit a neural model's confidences to how often it is right.

    Its parses do not change.

    \b
    Example:
      hdcore calibrate stories.conllu -o stories.safetensors
    """
    with options.Reading(source_format, encoding, on_error) as reading:
        before, after = calibrate(reading.batches(files), output, model, threads=threads, on_error=reading.on_error)
    say(f"Wrote {output}. On these trees, the calibration error went from {before:.2f} to {after:.2f} points.")
