"""This module parses shards on a cluster. Each gives the bytes that `hdcore parse` gives for that file alone."""

import hashlib
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from pathlib import Path

from hdcore.cluster.layout import output_pattern, plan_shards, prepare_folder
from hdcore.cluster.runner import Listener, run_job
from hdcore.cluster.storage import Location, StoredSource, storage_errors
from hdcore.cluster.tasks import Report, Shard, stop_if_cancelled
from hdcore.corpus import Corpus
from hdcore.errors import stop
from hdcore.formats.plain import DEFAULT_SPLITTER
from hdcore.formats.source import Source
from hdcore.formats.streams import encoded, read_sources
from hdcore.formats.text_field import text_layout
from hdcore.loading import load, load_bytes
from hdcore.parallel import Workers
from hdcore.parsing.pipeline import Pipeline, model_file_of
from hdcore.text.splitter import Splitter

_loading = threading.Lock()  # so that a worker's threads share one copy of a model


@dataclass(frozen=True)
class SentModel:
    """The arguments of `load`, with the file's content in place of its path."""

    checksum: str
    nulls: bool
    confidence: bool
    scheme: str
    data: bytes | None = field(compare=False, repr=False)  # None for the bundled model, which workers have

    @classmethod
    def read(cls, path: Path | None, nulls: bool, confidence: bool, scheme: str) -> "SentModel":
        """Read the model on the client, and check that it loads with these options."""
        load(path, nulls=nulls, confidence=confidence, scheme=scheme)  # so that a bad model fails here, and once
        data = model_file_of(path).to_bytes()
        return cls(hashlib.sha256(data).hexdigest(), nulls, confidence, scheme, data if path else None)


@lru_cache(maxsize=4)  # jobs may share a cluster
def _pipeline(model: SentModel) -> Pipeline:
    return load_bytes(
        model.data, "the model", threads=1, nulls=model.nulls, confidence=model.confidence, scheme=model.scheme
    )


@dataclass(frozen=True)
class Options:
    """The options of `hdcore parse` that say how to read and parse each shard."""

    source_format: str | None
    text_field: str | None
    encoding: str | None
    skips: bool
    keep_tags: bool | None
    threads: int
    splitter: Splitter = DEFAULT_SPLITTER


@dataclass(frozen=True)
class ParseJob:
    """Parses a shard, which has one input and one output."""

    model: SentModel
    options: Options
    format: str

    def run(self, shard: Shard, report: Report) -> None:
        options = self.options
        with _loading:
            nlp = _pipeline(self.model)

        def batches() -> Iterator[Corpus]:
            source = StoredSource(shard.inputs[0], options.encoding)
            on_error = report.skip if options.skips else stop
            for batch in read_sources([source], options.source_format, on_error, options.text_field, options.splitter):
                stop_if_cancelled()
                yield batch

        parse = partial(nlp, keep_tags=options.keep_tags)
        with Workers(options.threads) as workers, shard.outputs[0].writing(workers) as file:
            for piece in encoded(parse, batches(), self.format, workers):
                file.write(piece)

    def possible_files(self, output: Location) -> list[list[Location]]:
        return [[output]]


@storage_errors()
def parse_shards(
    address: str,
    inputs: Sequence[str],
    output: str,
    format: str | None,
    model: SentModel,
    options: Options,
    listener: Listener,
) -> None:
    """Parse each input file on the cluster at `address`, unless its output exists.

    Args:
        address: The scheduler's.
        inputs: Paths or URLs of files, folders and globs.
        output: A folder, or a pattern such as `parsed/*.conllu.gz`.
        format: The output format, if it is not to follow the pattern.
        model: The model, and the options with which to load it.
        options: How to read and parse.
        listener: Told of each shard as it finishes.
    """
    # Wrong options should fail here, and not once for each shard.
    Source("", options.encoding)
    if options.text_field is not None:
        text_layout(options.text_field, options.source_format)
    pattern, format = output_pattern(output, format)
    shards = plan_shards(inputs, pattern)
    settings = {
        "model": model.checksum,
        "nulls": model.nulls,
        "confidence": model.confidence,
        **({"scheme": model.scheme} if model.scheme == "ud" else {}),  # so that older jobs can be resumed
        "from": options.source_format,
        "to": format,
        "text-field": options.text_field,
        "keep-tags": options.keep_tags,
        "abbreviations": sorted(options.splitter.abbreviations) or None,
        "spaces-after": options.splitter.spaces_after or None,
    }
    prepare_folder(pattern, shards, settings)
    run_job(address, ParseJob(model, options, format), shards, listener)
