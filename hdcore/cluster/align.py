"""This module aligns a batch on a cluster. The rows of a shard share a word model, as they do on one machine."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from hdcore.aligning import FileAligner, in_shards
from hdcore.cluster.runner import Listener, run_job
from hdcore.cluster.storage import Location, StoredSource, storage_errors
from hdcore.cluster.tasks import Report, Shard, stop_if_cancelled
from hdcore.errors import UsageError
from hdcore.formats.bead_writers import output_format, output_paths
from hdcore.formats.bitext import BatchRow

_GUESSED_LANGUAGES = ("en", "hi", "und")  # all that a worker may guess where none is named


@dataclass(frozen=True)
class AlignJob:
    """Aligns a shard, whose inputs are the source and the target of each row in turn."""

    aligner: FileAligner
    encoding: str | None

    def run(self, shard: Shard, report: Report) -> None:
        texts = {str(file): file for file in shard.inputs}
        folders = {str(output.folder): output.folder for output in shard.outputs}
        rows = [
            BatchRow(str(source), str(target), f"{output.folder}/{output.name}")
            for source, target, output in zip(shard.inputs[::2], shard.inputs[1::2], shard.outputs, strict=True)
        ]
        self.aligner(
            rows,
            lambda name: StoredSource(texts[name], self.encoding),
            lambda name: (folders[name.rpartition("/")[0]] / name.rpartition("/")[2]).writing(),
            lambda share, title: stop_if_cancelled(),
        )

    def possible_files(self, output: Location) -> list[list[Location]]:
        """Return the files for each pair of languages: Moses files are named by them, and only the worker sees them."""
        format = output_format(output.path, self.aligner.format)
        sources, targets = ((code,) if code else _GUESSED_LANGUAGES for code in self.aligner.languages)
        names = {tuple(output_paths(output.path, format, languages)) for languages in product(sources, targets)}
        return [list(map(output.at, paths)) for paths in names]


@storage_errors()
def align_shards(address: str, rows: Sequence[BatchRow], size: int | None, job: AlignJob, listener: Listener) -> None:
    """Align the rows of a batch file on the cluster at `address`, in shards of `size` rows, or else in one."""
    shards = [
        Shard(
            f"the shard that starts with {part[0].source}",
            tuple(Location.of(name) for row in part for name in row[:2]),
            tuple(Location.of(row.output) for row in part),
        )
        for part in in_shards(rows, size)
    ]
    taken = {file for shard in shards for file in shard.inputs}
    for output in (output for shard in shards for output in shard.outputs):
        files = {file for files in job.possible_files(output) for file in files}
        if clash := files & taken:
            cause = f"writing {clash.pop()} would replace an input or another output."
            raise UsageError(cause, remedy="Choose another name.")
        taken |= files
    for folder in {output.folder for shard in shards for output in shard.outputs}:
        folder.make_folder()
    if size is None and len(rows) > 1:
        listener.say("the rows share one word model, so one worker takes them all. Spread them with --shard-size.")
    run_job(address, job, shards, listener)
