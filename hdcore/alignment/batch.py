"""Aligns files to files."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from hdcore.alignment.aligner import Filter, align_documents
from hdcore.alignment.lexicon import Lexicon
from hdcore.alignment.search import OnProgress
from hdcore.alignment.task import Settings
from hdcore.errors import UsageError, warn
from hdcore.formats.bead_writers import OpenOutput, output_format, output_paths, write_alignment
from hdcore.formats.beads import AlignedPair
from hdcore.formats.bitext import BatchRow, guess_language, read_document
from hdcore.formats.source import Source


@dataclass(frozen=True)
class BatchAligner:
    """The options of `hdcore align`."""

    settings: Settings
    keep: Filter
    running_text: bool
    format: str | None
    languages: tuple[str | None, str | None]
    threads: int | None

    def __call__(
        self,
        rows: Sequence[BatchRow],
        open_text: Callable[[str], Source],
        open_output: OpenOutput,
        on_progress: OnProgress,
        check_outputs: Callable[[list[str]], None] = lambda outputs: None,
    ) -> Lexicon | None:
        """Gives the word model that the rows share. The outputs' names are known only once the texts are read."""
        sources, targets = ([read_document(open_text(row[side]), self.running_text) for row in rows] for side in (0, 1))
        languages = (self.languages[0] or guess_language(sources), self.languages[1] or guess_language(targets))
        formats = {row: output_format(row.output, self.format) for row in rows}
        check_outputs([path for row in rows for path in output_paths(row.output, formats[row], languages)])
        if "tmx" in formats.values() and "und" in languages:
            warn("a language is not known, so the TMX calls it 'und'. Name it with --source-lang or --target-lang.")
        pairs = list(zip(sources, targets, strict=True))
        alignments, lexicon = align_documents(pairs, self.settings, self.threads, on_progress)
        on_progress(1, "writing")
        for row, pair, alignment in zip(rows, pairs, alignments, strict=True):
            write_alignment(AlignedPair(*pair, self.keep(alignment), languages), row.output, formats[row], open_output)
        return lexicon


def in_shards(rows: Sequence[BatchRow], size: int | None) -> list[Sequence[BatchRow]]:
    """Runs of rows that share a word model."""
    size = size or len(rows)
    return [rows[first : first + size] for first in range(0, len(rows), size)]


class OutputCheck:
    """Refuses local outputs that would replace an input or each other, before the work, which may be long."""

    def __init__(self, rows: Sequence[BatchRow]) -> None:
        self._taken = {os.path.realpath(name) for row in rows for name in row[:2] if os.path.isfile(name)}

    def __call__(self, outputs: Sequence[str]) -> None:
        for path in (path for path in outputs if path != "-"):
            if os.path.realpath(path) in self._taken:
                raise UsageError(f"writing {path} would replace an input or another output. Choose another name.")
            os.stat(os.path.dirname(path) or ".")
            if os.path.isfile(path) or not os.path.exists(path):
                self._taken.add(os.path.realpath(path))
