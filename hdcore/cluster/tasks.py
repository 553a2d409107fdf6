"""What a worker is given, and what it answers."""

from dataclasses import dataclass, field
from typing import Protocol

from distributed import get_worker

from hdcore import __version__
from hdcore.cluster.storage import Location
from hdcore.errors import DataError, HdcoreError, sending_warnings

_MOST_MESSAGES = 20  # of each kind, from one shard


@dataclass(frozen=True)
class Shard:
    """The work of one task."""

    name: str
    inputs: tuple[Location, ...]
    outputs: tuple[Location, ...]


@dataclass
class Report:
    warnings: list[str] = field(default_factory=list)
    skips: list[DataError] = field(default_factory=list)
    skip_count: int = 0
    error: str | None = None

    def warn(self, message: str) -> None:
        if len(self.warnings) < _MOST_MESSAGES:
            self.warnings.append(message)

    def skip(self, error: DataError) -> None:
        self.skip_count += 1
        if len(self.skips) < _MOST_MESSAGES:
            self.skips.append(error)


class Job(Protocol):
    """What all the shards share. It is sent to each worker once."""

    def run(self, shard: Shard, report: Report) -> None: ...

    def spellings(self, output: Location) -> list[list[Location]]:
        """The sets of files, any one of which means that `output` is finished."""


def stop_if_cancelled() -> None:
    """Dask cannot interrupt a task, so a long one asks whether its client still wants it."""
    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    if task is None or task.state == "cancelled":
        raise HdcoreError("the job was cancelled.")


def run_shard(shard: Shard, job: Job, version: str) -> Report:
    if version != __version__:
        return Report(error=f"a worker has hdcore {__version__}, and the client {version}. Install the same on both.")
    report = Report()
    try:
        with sending_warnings(report.warn):
            job.run(shard, report)
    except HdcoreError as error:
        report.error = str(error)
    except OSError as error:
        remedy = " Check that the workers can reach it." * isinstance(error, FileNotFoundError)
        report.error = f"{error.filename or shard.name}: {error.strerror or error} (on a worker).{remedy}"
    return report
