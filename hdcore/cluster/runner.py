"""The client's side of a job."""

import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Protocol

from distributed import Client, Future, KilledWorker, as_completed

from hdcore import __version__
from hdcore.cluster.storage import existing, remove_drafts
from hdcore.cluster.tasks import Job, Report, Shard, run_shard
from hdcore.errors import HdcoreError, UsageError, warn

_RERUN = "Run the command again: finished shards are skipped."


class Listener(Protocol):
    def say(self, message: str) -> None: ...
    def finished(self, report: Report, done: int, total: int) -> None: ...


@contextmanager
def _connected(address: str) -> Iterator[Client]:
    try:
        client = Client(address, set_as_default=False) if address else None
    except ValueError:
        client = None
    except OSError:
        raise HdcoreError(f"no Dask scheduler answers at {address}. Start one with `dask scheduler`.") from None
    if client is None:
        raise UsageError(f"'{address}' is not a scheduler's address. Write one like tcp://HOST:8786.")
    try:
        yield client
    finally:
        client.close()  # which cancels what is left


def _unfinished(job: Job, shards: Sequence[Shard]) -> list[Shard]:
    spellings = {output: job.spellings(output) for shard in shards for output in shard.outputs}
    found = existing(file for sets in spellings.values() for files in sets for file in files)
    return [shard for shard in shards if not all(any(map(found.issuperset, spellings[out])) for out in shard.outputs)]


def _same(job: Job) -> Job:
    return job


def _report(future: "Future[Report]", shard: Shard) -> Report:
    if future.cancelled():
        raise HdcoreError(f"the scheduler went away, or cancelled the job. {_RERUN}")
    try:
        return future.result()
    except KilledWorker:
        return Report(error=f"{shard.name}: each worker that took it died. Give the workers more memory.")
    except Exception as error:  # whatever a file system or a worker's own set-up raises
        return Report(error=f"{shard.name}: {type(error).__name__} on a worker: {error}")


def _reports(client: Client, job: Job, shards: list[Shard]) -> Iterator[Report]:
    run = os.urandom(6).hex()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        # A task, not scattered data, so that the scheduler can supply it again if the workers that held it die.
        shared = client.submit(_same, job, key=f"hdcore-job-{run}")
        keys = [f"hdcore-shard-{run}-{number}" for number in range(len(shards))]
        futures = client.map(run_shard, shards, key=keys, job=shared, version=__version__)
    by_key = dict(zip(keys, shards, strict=True))
    for future in as_completed(futures, loop=client.loop):
        yield _report(future, by_key[future.key])


def run_job(address: str, job: Job, shards: Sequence[Shard], listener: Listener) -> None:
    """Runs the unfinished shards. One that fails does not stop the others."""
    due, failures = _unfinished(job, shards), 0
    if len(due) < len(shards):
        listener.say(f"{len(shards) - len(due):,} of {len(shards):,} shards are already finished.")
    try:
        if due:
            with _connected(address) as client:
                if not client.nthreads():
                    listener.say("the cluster has no workers yet. Waiting for one.")
                for done, report in enumerate(_reports(client, job, due), 1):
                    failures += report.error is not None
                    listener.finished(report, done, len(due))
    finally:
        with suppress(OSError):
            remove_drafts(file for s in shards for out in s.outputs for files in job.spellings(out) for file in files)
    if failures:
        raise HdcoreError(f"{failures:,} of {len(shards):,} shards failed. {_RERUN}")
    if unseen := _unfinished(job, due):
        warn(f"{unseen[0].outputs[0]} was written, but is not seen from here. Check that the workers share this disk.")
