"""This module writes to standard error: messages, warnings and the progress bar."""

import os
import sys
import time
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TextIO

from hdcore.errors import DataError, HdcoreWarning, command_line_wording

if TYPE_CHECKING:
    from rich.progress import Progress

_MAX_REPEATS = 3  # warnings shown from one place in the code
_MAX_SKIPS_SHOWN = 20  # later ones are only counted
_QUIET_SECONDS = 0.7  # shorter work shows no bar


def write_or_drop(stream: TextIO, text: str = "") -> None:
    """Write and flush. A closed or full stream is pointed at the null device, or Python's last flush would fail too."""
    try:
        print(text, end="", file=stream, flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def say(message: object) -> None:
    """Write a line to standard error."""
    write_or_drop(sys.stderr, f"{message}\n")


@contextmanager
def report_warnings() -> Iterator[None]:
    """Within this block, warnings are shown as the command's own, and only the first few of each kind."""
    seen: Counter[tuple[str, int]] = Counter()

    def show(message: Warning | str, category: type[Warning], filename: str, lineno: int, *_: Any, **__: Any) -> None:
        origin = getattr(message, "origin", None) or (filename, lineno)
        seen[origin] += 1
        if seen[origin] <= _MAX_REPEATS:
            last = " (No more warnings of this kind are shown.)" if seen[origin] == _MAX_REPEATS else ""
            say(f"hdcore: warning: {message}{last}")

    with warnings.catch_warnings(), command_line_wording():
        warnings.simplefilter("always", HdcoreWarning)
        warnings.showwarning = show
        yield


class Skips:
    """Reports and counts the sentences that `--on-error skip` leaves out."""

    def __init__(self) -> None:
        self._count = 0

    def __call__(self, error: DataError) -> None:
        self._count += 1
        if self._count <= _MAX_SKIPS_SHOWN:
            say(f"hdcore: skipped: {error.replace(skippable=False)}")

    def add(self, first: list[DataError], count: int) -> None:
        """Record `count` skips, of which only the `first` few are at hand."""
        for error in first:
            self(error)
        self._count += count - len(first)

    def summarise(self) -> None:
        """Say how many sentences were skipped, if any were."""
        if self._count:
            say(f"hdcore: skipped {self._count} broken sentence{'s' if self._count > 1 else ''}.")


class ProgressBar:
    """A progress bar that is shown only on a terminal, and only once the work has taken a moment."""

    def __init__(self, title: str, enabled: bool = True) -> None:
        self._title = title
        self._enabled = enabled and sys.stderr.isatty()
        self._start = time.monotonic()
        self._bar: Progress | None = None

    def __enter__(self) -> "ProgressBar":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar:
            self._bar.stop()

    def say(self, message: str) -> None:
        say(message)

    def progress(self, fraction: float | None, detail: str = "") -> None:
        """Show the fraction of the work that is done, or None if that is not known."""
        if not self._enabled or time.monotonic() - self._start < _QUIET_SECONDS:
            return
        if self._bar is None:
            from rich.console import Console
            from rich.progress import Progress, TextColumn

            console = Console(stderr=True)
            columns = *Progress.get_default_columns(), TextColumn("{task.fields[detail]}")
            self._bar = Progress(*columns, console=console, transient=True, redirect_stdout=False, refresh_per_second=4)
            self._bar.add_task(self._title, total=None if fraction is None else 1, detail=detail)
            self._bar.start()
        self._bar.update(self._bar.task_ids[0], completed=fraction, detail=detail)
