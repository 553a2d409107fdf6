"""This module shows what a cluster's workers report, as the same command shows it on one machine."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from hdcore.cli.console import ProgressBar, Skips, say
from hdcore.cluster.tasks import Report
from hdcore.errors import warn

_MAX_FAILURES_SHOWN = 20  # the rest are only counted


@dataclass
class ClusterConsole:
    """The `Listener` of a job that was started from the command line."""

    bar: ProgressBar
    skips: Skips
    failures: int = 0

    def say(self, message: str) -> None:
        say(f"hdcore: {message}")

    def finished(self, report: Report, done: int, total: int) -> None:
        for warning in report.warnings:
            warn(warning)
        self.skips.add(report.skips, report.skip_count)
        if report.error:
            self.failures += 1
            if self.failures <= _MAX_FAILURES_SHOWN:
                self.say(f"error: {report.error}")
        self.bar.progress(done / total, f"{done:,} of {total:,} shards")


@contextmanager
def cluster_console(title: str) -> Iterator[ClusterConsole]:
    """Show a progress bar under `title` during a job, and count the skipped sentences at its end."""
    for library in ("distributed", "tornado", "asyncio"):  # they log tracebacks of faults that we report ourselves
        logging.getLogger(library).setLevel(logging.CRITICAL)
    skips = Skips()
    try:
        with ProgressBar(title) as bar:
            yield ClusterConsole(bar, skips)
    finally:
        skips.summarise()
