"""This module takes the aligner from files to files. It joins `hdcore.alignment` to the readers, writers and editor."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Unpack

from hdcore.alignment.aligner import align_documents, filtered, save_word_model
from hdcore.alignment.search import OnProgress, no_progress
from hdcore.alignment.sentences import Anchors, Text, as_document, document_pair
from hdcore.alignment.settings import Options, Settings, string_list
from hdcore.alignment.word_model import WordModel
from hdcore.errors import UsageError, option, phrase, require_choice, require_range, warn
from hdcore.formats.bead_readers import read_aligned_table
from hdcore.formats.bead_writers import FORMATS, OpenOutput, output_format, output_paths, write_pair, write_pieces
from hdcore.formats.beads import AlignedPair, Alignment, Bead
from hdcore.formats.bitext import (
    LAYOUTS,
    UNKNOWN_LANGUAGE,
    BatchRow,
    Document,
    check_language,
    guess_language,
    read_batch,
    read_document,
)
from hdcore.formats.guards import warn_of_other_format
from hdcore.formats.sink import open_output
from hdcore.formats.source import PathLike, Source, plain_suffix

_SOURCE, _TARGET, _OUTPUT = phrase("SRC", "`source`"), phrase("TGT", "`target`"), option("output", flag="-o")


def _no_check(outputs: Sequence[str]) -> None:
    pass


@dataclass(frozen=True)
class FileAligner:
    """Everything about an alignment but the files' names. A cluster sends it to its workers."""

    settings: Settings
    layout: str | None = None
    format: str | None = None
    languages: tuple[str | None, str | None] = (None, None)
    abbreviations: Sequence[str] = ()

    def __post_init__(self) -> None:
        if self.layout is not None:
            require_choice("layout", self.layout, LAYOUTS)
        for code in self.languages:
            check_language(code)

    def __call__(
        self,
        rows: Sequence[BatchRow],
        open_text: Callable[[str], Source],
        open_output: OpenOutput,
        on_progress: OnProgress,
        check_outputs: Callable[[Sequence[str]], None] = _no_check,
        anchors: Anchors | None = None,
        encoding: str | None = None,
    ) -> WordModel | None:
        """Align and write each row, and return the word model that they share. `anchors` go with a single row."""
        sources, targets = (
            [read_document(open_text(row[side]), self.layout, self.abbreviations) for row in rows] for side in (0, 1)
        )
        languages = self._languages_of(sources, targets, [row.output for row in rows], check_outputs)
        pairs = [document_pair(*texts, anchors, encoding=encoding) for texts in zip(sources, targets, strict=True)]
        alignments, word_model = align_documents(pairs, self.settings, on_progress)
        on_progress(1, "writing")
        for row, pair, alignment in zip(rows, pairs, alignments, strict=True):
            self._write(AlignedPair(pair.source, pair.target, alignment, languages), row.output, open_output)
        return word_model

    def write(self, source: Document, target: Document, alignment: Alignment, output: str) -> None:
        """Write an alignment that was made elsewhere."""
        languages = self._languages_of([source], [target], [output], _no_check)
        self._write(AlignedPair(source, target, alignment, languages), output, open_output)

    def check_formats(self, rows: Sequence[BatchRow]) -> None:
        """Refuse an output format that cannot work, before any text is read."""
        if "ladder" in [output_format(row.output, self.format) for row in rows] and self.settings.filters:
            raise _ladder_error()

    def _languages_of(
        self,
        sources: Sequence[Document],
        targets: Sequence[Document],
        outputs: Sequence[str],
        check_outputs: Callable[[Sequence[str]], None],
    ) -> tuple[str, str]:
        """The outputs are checked here because the names of Moses files depend on the languages."""
        languages = self.languages[0] or guess_language(sources), self.languages[1] or guess_language(targets)
        formats = {output: output_format(output, self.format) for output in outputs}
        check_outputs([path for output in outputs for path in output_paths(output, formats[output], languages)])
        for output, format in formats.items():
            if self.format is None and format == "tsv" and plain_suffix(output) != ".tsv":
                warn_of_other_format(
                    output, "TSV", f"Choose {option('format', flag='--to')} from: {', '.join(FORMATS)}."
                )
        for format, name in (("tmx", "TMX"), ("xliff", "XLIFF"), ("html", "page's TMX")):
            if format in formats.values() and UNKNOWN_LANGUAGE in languages:
                remedy = f"Name it with {option('source_lang')} or {option('target_lang')}."
                warn(f"a language is not known, so the {name} calls it '{UNKNOWN_LANGUAGE}'.", remedy=remedy)
        return languages

    def _write(self, pair: AlignedPair, output: str, open_output: OpenOutput) -> None:
        format = output_format(output, self.format)
        if format == "ladder" and pair.alignment.shapes.sum() < len(pair.source.lines) + len(pair.target.lines):
            raise _ladder_error()
        if format != "html":
            return write_pair(pair, output, format, open_output)
        from hdcore.render.alignment import editor_page  # slow to import

        with open_output(output) as file:
            write_pieces(file, editor_page(pair))


def _ladder_error() -> UsageError:
    remedy = f"Drop the filters, or use {option('format', 'beads', flag='--to')}."
    return UsageError("a ladder has no way to leave a bead out.", remedy=remedy)


class _OutputCheck:
    """Refuses local outputs that would replace an input or each other, before the work, which may be long."""

    def __init__(self, inputs: Iterable[PathLike]) -> None:
        self._taken: set[str] = set()
        self.protect(inputs)

    def protect(self, inputs: Iterable[object]) -> None:
        """Add those of `inputs` that name files."""
        names = (name for name in inputs if isinstance(name, str | os.PathLike))
        self._taken.update(os.path.realpath(name) for name in names if os.path.isfile(name))

    def __call__(self, outputs: Sequence[str]) -> None:
        for path in (path for path in outputs if path != "-"):
            if os.path.realpath(path) in self._taken:
                cause = f"writing {path} would replace an input or another output."
                raise UsageError(cause, remedy="Choose another name.")
            os.stat(os.path.dirname(path) or ".")  # fails if the folder is missing
            if os.path.isfile(path) or not os.path.exists(path):
                self._taken.add(os.path.realpath(path))


def in_shards(rows: Sequence[BatchRow], size: int | None) -> list[Sequence[BatchRow]]:
    """Return the runs of rows that share a word model."""
    size = size or len(rows)
    return [rows[first : first + size] for first in range(0, len(rows), size)]


def list_rows(
    source: PathLike | None,
    target: PathLike | None,
    output: PathLike | None,
    batch: PathLike | None,
    encoding: str | None,
) -> list[BatchRow]:
    """Return the rows of the batch file, or else the one row that the other arguments make."""
    if batch is not None:
        if source is not None or output is not None:
            remedy = f"Leave out {_SOURCE}, {_TARGET} and {_OUTPUT}."
            raise UsageError("a batch file names the texts and the outputs itself.", remedy=remedy)
        return read_batch(Source(batch, encoding))
    if source is None or target is None:
        raise UsageError(
            f"name two files, {_SOURCE} and {_TARGET}, or a list of them with {option('batch')}.",
            remedy="One file is enough only to convert an aligned .tsv or .csv. Save a workbook as CSV first.",
        )
    if source == target == "-":
        cause = f"only one of {_SOURCE} and {_TARGET} can be standard input."
        raise UsageError(cause, remedy="Name a file for the other.")
    return [BatchRow(os.fspath(source), os.fspath(target), os.fspath(output or "-"))]


def check_anchors(anchors: Anchors | None, batch: PathLike | None) -> None:
    """Refuse anchors with a batch."""
    if anchors is not None and batch is not None:
        raise UsageError(f"{option('anchors')} belong to one pair of texts.", remedy="Align that pair without a batch.")


def check_sharding(settings: Settings, batch: PathLike | None, name: str) -> None:
    """Refuse what cannot go with the option `name`, which shares out the rows of a batch."""
    if batch is None:
        remedy = f"List the texts with {option('batch')}."
        raise UsageError(f"{option(name)} shares out the rows of a batch.", remedy=remedy)
    if settings.save_dictionary:
        raise UsageError("each shard learns its own dictionary.", remedy=f"Save one without {option(name)}.")


def _convert_table(aligner: FileAligner, table: Source, output: str) -> None:
    settings = aligner.settings
    filters = {name: getattr(settings, name) for name in ("threshold", "one_to_one", "paired", "threads")}
    if settings != Settings(**filters):
        remedy = "Leave out the options of the methods, or name the two texts."
        raise UsageError(f"{table.name} is only converted, not aligned again.", remedy=remedy)
    _OutputCheck([table.name])([output])
    source, target, alignment, _ = read_aligned_table(table)
    aligner.write(source, target, filtered(alignment, source, target, settings), output)


def align_files(
    source: PathLike | None = None,
    target: PathLike | None = None,
    output: PathLike | None = None,
    method: str = "auto",
    *,
    batch: PathLike | None = None,
    shard_size: int | None = None,
    layout: str | None = None,
    abbreviations: Iterable[str] = (),
    anchors: Anchors | None = None,
    format: str | None = None,
    source_lang: str | None = None,
    target_lang: str | None = None,
    encoding: str | None = None,
    on_progress: OnProgress = no_progress,
    **options: Unpack[Options],
) -> None:
    r"""Align two files, or a batch of them, and write the result, as `hdcore align` does.

    Args:
        source: The text. If it is an aligned .tsv or .csv and there is no `target`, it is converted to `output`.
        target: Its translation.
        output: The file to write. By default, standard output.
        method: `auto`, `gale-church`, `brown`, `moore` or `melamed`.
        batch: In place of the three files, a file with rows of `source<TAB>target<TAB>output`.
        shard_size: How many rows of the batch share a word model. By default, all.
        layout: `lines` for a sentence a line, `text` for running text, or `paragraphs` for a paragraph a line. By
            default DOCX, HTML, Markdown and subtitles are read as documents, and other files as `lines`.
        abbreviations: More words whose full stop ends no sentence.
        anchors: The beads that the result must have: a list, a file of them, or a TSV or CSV file of their text.
        format: As for `write_alignment`.
        source_lang: A code such as `en`. English and Hindi are detected.
        target_lang: Likewise.
        encoding: The inputs' encoding, unless it is UTF-8, UTF-16 or UTF-32.
        on_progress: Is told the share of the work that is done, and what is being done.
        **options: The other keywords of `hdcore.alignment.align_batch`, except `embeddings`.

    Example:
        >>> from pathlib import Path
        >>> _ = Path("note.en").write_text("It rained. We stayed at home.", encoding="utf-8")
        >>> _ = Path("note.hi").write_text("बारिश हुई। हम घर पर रहे।", encoding="utf-8")
        >>> hdcore.align_files("note.en", "note.hi", "note.tmx", layout="text")
        >>> Path("note.tmx").read_text(encoding="utf-8").count("<tu>")
        2
    """
    settings = Settings.of(method, options, encoding)
    aligner = FileAligner(
        settings, layout, format, (source_lang, target_lang), string_list("abbreviations", abbreviations)
    )
    if source is not None and target is batch is anchors is None and plain_suffix(source) in (".tsv", ".csv"):
        return _convert_table(aligner, Source(source, encoding), os.fspath(output or "-"))
    rows = list_rows(source, target, output, batch, encoding)
    check_anchors(anchors, batch)
    if shard_size is not None:
        require_range("shard_size", shard_size, 1)
        check_sharding(settings, batch, "shard_size")
    aligner.check_formats(rows)
    check_outputs = _OutputCheck(name for row in rows for name in row[:2])
    check_outputs.protect([batch, anchors])
    check_outputs([os.fspath(settings.save_dictionary or "-")])
    check_outputs.protect([options.get("dictionary")])  # only the learnt dictionary may replace it

    def open_text(name: str) -> Source:
        return Source(name, encoding, lambda _: on_progress(0, "reading"))

    for shard in in_shards(rows, shard_size):
        save_word_model(aligner(shard, open_text, open_output, on_progress, check_outputs, anchors, encoding), settings)


def write_alignment(
    beads: Iterable[Bead],
    source_sentences: Text,
    target_sentences: Text,
    path: PathLike | None,
    format: str | None = None,
    *,
    source_lang: str | None = None,
    target_lang: str | None = None,
) -> None:
    """Write beads, with the sentences that they number, in any of the aligner's output formats.

    Args:
        beads: The beads, in order. Some may have been left out, except from a ladder.
        source_sentences: The text, as `hdcore.align` takes it.
        target_sentences: Its translation.
        path: The file, or None for standard output. For `moses`, the stem of two files.
        format: `tsv`, `beads`, `ladder`, `tmx`, `xliff`, `csv`, `xlsx`, `jsonl`, `html` or `moses`. By default the
            one that the path's ending names, or else `tsv`.
        source_lang: A code such as `en`. English and Hindi are detected.
        target_lang: Likewise.

    Example:
        >>> english, hindi = ["It rained.", "We stayed at home."], ["बारिश हुई।", "हम घर पर रहे।"]
        >>> hdcore.write_alignment(hdcore.align(english, hindi), english, hindi, "note.ladder")
        >>> [bead.target for bead in hdcore.read_alignment("note.ladder")]
        [(0,), (1,)]
    """
    source = as_document("the source", source_sentences)
    target = as_document("the target", target_sentences)
    alignment = Alignment.of_beads(beads, (len(source.lines), len(target.lines)))
    aligner = FileAligner(Settings(), format=format, languages=(source_lang, target_lang))
    aligner.write(source, target, alignment, os.fspath(path or "-"))
