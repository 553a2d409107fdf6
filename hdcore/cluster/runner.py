"""This module is the client's side of a job: it submits the unfinished shards, and gathers the workers' reports."""

import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Protocol

from distributed import Client, Future, KilledWorker, as_completed

from hdcore import __version__
from hdcore.cluster.connection import connected
from hdcore.cluster.storage import Location, existing, remove_drafts
from hdcore.cluster.tasks import Job, Report, Shard, run_shard
from hdcore.errors import HdcoreError, warn

_RERUN = "Run the command again: finished shards are skipped."


class Listener(Protocol):
    """Whoever shows a job's progress."""

    def say(self, message: str) -> None:
        """Show a remark on the job as a whole."""

    def finished(self, report: Report, done: int, total: int) -> None:
        """Show the report of a shard, which is the `done`th of `total` to finish."""


def _all_files(job: Job, shards: Sequence[Shard]) -> Iterator[Location]:
    """Yield every file that the shards may write."""
    for shard in shards:
        for output in shard.outputs:
            for files in job.possible_files(output):
                yield from files


def _unfinished(job: Job, shards: Sequence[Shard]) -> list[Shard]:
    found = existing(_all_files(job, shards))

    def is_written(output: Location) -> bool:
        return any(found.issuperset(files) for files in job.possible_files(output))

    return [shard for shard in shards if not all(map(is_written, shard.outputs))]


def _identity(job: Job) -> Job:
    return job


def _report(future: "Future[Report]", shard: Shard) -> Report:
    if future.cancelled():
        raise HdcoreError("the scheduler went away, or cancelled the job.", remedy=_RERUN)
    try:
        return future.result()
    except KilledWorker:
        remedy = "Give the workers more memory."
        return Report(error=HdcoreError("each worker that took it died.", shard.name, remedy=remedy))
    except Exception as error:  # whatever a file system or a worker's own set-up raises
        return Report(error=HdcoreError(f"{type(error).__name__} on a worker: {error}", shard.name))


def _reports(client: Client, job: Job, shards: list[Shard]) -> Iterator[Report]:
    """Submit the shards, and yield their reports as they finish."""
    run_id = os.urandom(6).hex()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        # A task, not scattered data, so that the scheduler can supply it again if the workers that held it die.
        shared = client.submit(_identity, job, key=f"hdcore-job-{run_id}")
        keys = [f"hdcore-shard-{run_id}-{number}" for number in range(len(shards))]
        futures = client.map(run_shard, shards, key=keys, job=shared, version=__version__)
    by_key = dict(zip(keys, shards, strict=True))
    for future in as_completed(futures, loop=client.loop):
        yield _report(future, by_key[future.key])


def run_job(address: str, job: Job, shards: Sequence[Shard], listener: Listener) -> None:
    """Run the unfinished shards on the cluster at `address`. One that fails does not stop the others."""
    pending = _unfinished(job, shards)
    if len(pending) < len(shards):
        listener.say(f"{len(shards) - len(pending):,} of {len(shards):,} shards are already finished.")
    failures = 0
    try:
        if pending:
            with connected(address) as client:
                if not client.nthreads():
                    listener.say("the cluster has no workers yet. Waiting for one.")
                for done, report in enumerate(_reports(client, job, pending), 1):
                    failures += report.error is not None
                    listener.finished(report, done, len(pending))
    finally:
        with suppress(OSError):  # the right to write need not include the right to list uploads
            remove_drafts(_all_files(job, shards))
    if failures:
        raise HdcoreError(f"{failures:,} of {len(shards):,} shards failed.", remedy=_RERUN)
    if unseen := _unfinished(job, pending):
        cause = f"{unseen[0].outputs[0]} was written, but is not seen from here."
        warn(cause, remedy="Check that the workers share this disk.")
