"""This module has the options that commands share, and the reading that they control."""

import os
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated, Literal

import typer

from hdcore.cli.console import ProgressBar, Skips, say
from hdcore.corpus import Corpus
from hdcore.corpus.scheme import SCHEMES
from hdcore.errors import DataError, OnError, stop
from hdcore.formats.folders import expand_folders
from hdcore.formats.guards import refuse_ssf as refuse_ssf
from hdcore.formats.plain import DEFAULT_SPLITTER, read_abbreviations
from hdcore.formats.registry import INPUT_FORMATS, OUTPUT_FORMATS
from hdcore.formats.source import PathLike, Source
from hdcore.formats.streams import read_sources
from hdcore.text.splitter import Splitter

# Typer takes an option's choices from a Literal. mypy cannot follow one that is made from a tuple.
InputFormat = Literal[*INPUT_FORMATS]  # type: ignore[valid-type]
OutputFormat = Literal[*OUTPUT_FORMATS]  # type: ignore[valid-type]
SchemeName = Literal[*SCHEMES]  # type: ignore[valid-type]

Files = Annotated[
    list[str] | None,
    typer.Argument(metavar="[FILE]...", help="Files or folders, compressed or not. None, or -, means standard input."),
]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", metavar="OUT", help="Write here, not to standard output. .gz, .xz, .bz2 and .zst compress."
    ),
]
From = Annotated[InputFormat | None, typer.Option("--from", help="The input's format. Detected if left out.")]
To = Annotated[
    OutputFormat | None, typer.Option("--to", help="The output's format. Follows OUT's ending, or else conllu.")
]
TextField = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="Read JSON Lines whose text is in this field. The other fields pass through."),
]
Abbreviations = Annotated[
    str | None,
    typer.Option(
        metavar="FILE|LIST", help="More words whose full stop ends no sentence: a file of them, or a list with commas."
    ),
]
SpacesAfter = Annotated[
    bool, typer.Option("--spaces-after", help="Record tabs, line breaks and runs of spaces in MISC, as SpacesAfter.")
]
Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="The input's encoding. UTF-8, UTF-16 and UTF-32 are detected.")
]
Policy = Annotated[
    Literal["stop", "skip"], typer.Option("--on-error", help="Stop at a broken sentence, or skip and count it.")
]
Threads = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="Threads. By default one for each core, up to 8.")
]
ModelPath = Annotated[
    Path | None,
    typer.Option("--model", "-m", metavar="PATH", help="A model file, or `fast`. By default, the bundled Hindi model."),
]
Scheduler = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS", help="Run on this Dask cluster, such as tcp://HOST:8786, and skip finished shards."
    ),
]
Scheme = Annotated[SchemeName, typer.Option(help="With ud, Paninian trees are converted to Universal Dependencies.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]


class Reading:
    """One command's input. Leaving the `with` block reports how many sentences were skipped."""

    def __init__(self, format: str | None, encoding: str | None, policy: str = "stop") -> None:
        self._format = format
        self._encoding = encoding
        self._skips = Skips()
        self.on_error: OnError = self._skips if policy == "skip" else stop

    def __enter__(self) -> "Reading":
        return self

    def __exit__(self, *_: object) -> None:
        self._skips.summarise()

    def batches(
        self,
        paths: Sequence[PathLike] | None,
        bar: ProgressBar | None = None,
        source_class: type[Source] = Source,
        text_field: str | None = None,
        splitter: Splitter = DEFAULT_SPLITTER,
    ) -> Iterator[Corpus]:
        """Yield the sentences of files and folders, or of standard input, and show the progress on `bar`."""
        files = expand_folders(paths or ["-"])
        if paths and not files:
            raise DataError("the folder has no files.", os.fspath(paths[0]))
        sizes = [0 if file == "-" else os.path.getsize(file) for file in files]  # a missing file fails before any work
        if "-" in files and sys.stdin.isatty():
            say("Reading standard input: type the text, then Ctrl-D.")
        bytes_read = tokens = 0

        def count(size: int) -> None:
            nonlocal bytes_read
            bytes_read += size

        sources = (source_class(file, self._encoding, count) for file in files)
        for batch in read_sources(sources, self._format, self.on_error, text_field, splitter):
            tokens += batch.token_count
            if bar:
                bar.progress(bytes_read / sum(sizes) if any(sizes) else None, f"{tokens:,} words")
            yield batch

    def whole(self, paths: Sequence[PathLike] | None) -> Corpus:
        """Return all the sentences as one Corpus."""
        return Corpus.concatenate(self.batches(paths))


def progress_bar(title: str, output: PathLike | None) -> ProgressBar:
    """Return a bar, which stays hidden if the results go to the terminal too."""
    return ProgressBar(title, enabled=os.fspath(output or "-") != "-" or not sys.stdout.isatty())


def uses_colour(output: PathLike | None) -> bool:
    """Return whether results go to a terminal that wants colours."""
    return output is None and sys.stdout.isatty() and not os.environ.get("NO_COLOR")


def in_utf8(argument: str) -> str:
    """Return an argument read as UTF-8, whatever the locale."""
    return os.fsencode(argument).decode(errors="replace")


def splitter(abbreviations: str | None, spaces_after: bool = False) -> Splitter:
    """Return the splitter that --abbreviations and --spaces-after ask for."""
    return Splitter("text", read_abbreviations(abbreviations) if abbreviations else (), spaces_after)
