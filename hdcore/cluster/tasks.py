"""This module defines what a worker is given, what it does with it, and what it answers."""

from dataclasses import dataclass, field
from typing import Protocol

from distributed import get_worker

from hdcore import __version__
from hdcore.cluster.storage import Location
from hdcore.errors import DataError, HdcoreError, HdcoreWarning, sending_warnings

_MAX_MESSAGES = 20  # of each kind from one shard: the client shows no more than that


@dataclass(frozen=True)
class Shard:
    """The work of one task. `name` is for messages."""

    name: str
    inputs: tuple[Location, ...]
    outputs: tuple[Location, ...]


@dataclass
class Report:
    """A worker's answer. It holds messages as objects, which the client words for its own caller."""

    warnings: list[HdcoreWarning] = field(default_factory=list)
    skips: list[DataError] = field(default_factory=list)  # the first few of `skip_count`
    skip_count: int = 0
    error: HdcoreError | None = None

    def warn(self, warning: HdcoreWarning) -> None:
        """Note a warning."""
        if len(self.warnings) < _MAX_MESSAGES:
            self.warnings.append(warning)

    def skip(self, error: DataError) -> None:
        """Note a broken sentence that was left out."""
        self.skip_count += 1
        if len(self.skips) < _MAX_MESSAGES:
            self.skips.append(error.replace())


class Job(Protocol):
    """What all the shards share. It is sent to each worker once."""

    def run(self, shard: Shard, report: Report) -> None:
        """Do one shard's work, on a worker."""

    def possible_files(self, output: Location) -> list[list[Location]]:
        """Return the sets of files that `output` may become. It is finished once any one set exists."""


def stop_if_cancelled() -> None:
    """Raise if the client no longer wants this task. Dask cannot interrupt a task, so a long one has to ask."""
    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    if task is None or task.state == "cancelled":
        raise HdcoreError("the job was cancelled.")


def run_shard(shard: Shard, job: Job, version: str) -> Report:
    """Run one task on a worker. `version` is that of the client's hdcore."""
    if version != __version__:
        cause = f"a worker has hdcore {__version__}, and the client {version}."
        return Report(error=HdcoreError(cause, remedy="Install the same on both.", kind="version"))
    report = Report()
    try:
        with sending_warnings(report.warn):
            job.run(shard, report)
    except HdcoreError as error:
        report.error = error.replace()  # a copy, which has no traceback to be pickled
    except OSError as error:
        remedy = "Check that the workers can reach it." if isinstance(error, FileNotFoundError) else None
        cause = f"{error.strerror or error} (on a worker)."
        report.error = HdcoreError(cause, str(error.filename or shard.name), remedy=remedy)
    return report
