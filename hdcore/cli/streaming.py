"""This module has what all the commands share that stream sentences from files to an output."""

import inspect
from collections.abc import Callable, Iterable, Iterator
from functools import wraps
from typing import Any

from hdcore.cli import options
from hdcore.corpus import Corpus
from hdcore.formats.streams import write_through

Command = Callable[..., None]

_LISTED_LAST = ("encoding", "on_error")  # in --help, after the command's own options


class Stream:
    """One run's input and output. The parameters after `title` are the shared options, as Typer reads them."""

    def __init__(
        self,
        title: str,
        files: options.Files = None,
        output: options.Output = None,
        source_format: options.From = None,
        target_format: options.To = None,
        encoding: options.Encoding = None,
        on_error: options.Policy = "stop",
    ) -> None:
        self.files = files
        self.output = output
        self.target_format = target_format
        self.reading = options.Reading(source_format, encoding, on_error)
        self.on_error = self.reading.on_error
        self.bar = options.progress_bar(title, output)

    def batches(self, **text_options: Any) -> Iterator[Corpus]:
        """Yield the input's sentences. `text_options` are the `text_field` and `splitter` of `Reading.batches`."""
        return self.reading.batches(self.files, self.bar, **text_options)

    def write(self, stage: Callable[[Corpus], Corpus], batches: Iterable[Corpus], threads: int = 1) -> None:
        """Write `stage(batch)` for each batch."""
        write_through(stage, batches, self.output, self.target_format, threads)


def streaming(title: str) -> Callable[[Command], Command]:
    """Give a command the options of `Stream`, which it receives as its first argument.

    The command may declare a shared option itself, as one must whose `--to` has other choices.

    Args:
        title: The title of the progress bar.
    """

    def decorate(command: Command) -> Command:
        _, *shared = inspect.signature(Stream).parameters.values()
        _, *own = inspect.signature(command).parameters.values()

        @wraps(command)
        def run(**values: Any) -> None:
            stream = Stream(title, **{each.name: values[each.name] for each in shared})
            with stream.reading, stream.bar:
                command(stream, **{each.name: values[each.name] for each in own})

        merged = {each.name: each for each in (*shared, *own)}.values()
        in_order = sorted(merged, key=lambda each: (each.default is not each.empty, each.name in _LISTED_LAST))
        run.__signature__ = inspect.Signature(in_order)  # type: ignore[attr-defined]
        return run

    return decorate
