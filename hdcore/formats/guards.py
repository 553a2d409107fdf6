"""This module makes sure that output loses nothing in silence, whether the command line or Python asks for it."""

from dataclasses import replace
from pathlib import Path

from hdcore.corpus import Column, Corpus
from hdcore.corpus.attributes import attribute
from hdcore.errors import UsageError, option, warn
from hdcore.formats.registry import PARQUET, output_format
from hdcore.formats.source import COMPRESSORS, PathLike, plain_suffix

# The results that hdcore puts in MISC, for which SSF has no attribute.
_RESULTS = {
    "Confidence": "confidences",
    "Clause": "clause marks",
    "NullRule": "the rules that restored NULL nodes",
    "Postposition": "postpositions",
}
# Endings that promise a format which the corpus writers do not write.
_OTHER_FORMATS = frozenset(
    """.7z .arrow .br .csv .doc .docx .feather .htm .html .jpg .json .lz4 .lzma .md .odt .pdf .pickle .pkl .png .rar
    .rtf .spacy .srt .svg .tar .tex .tgz .tmx .tsv .vtt .xlf .xliff .xls .xlsx .xml .yaml .yml .z .zip .zstd""".split()  # noqa: SIM905
)
_WITH_MISC = f"Choose {option('format', 'conllu', flag='--to')}, conllx or jsonl."


def chosen_format(format: str | None, path: PathLike | None) -> str:
    """Return `format`, or else the one that the name's ending says. Warn if the file will not be what its name says."""
    name = Path(path or "")
    suffix = plain_suffix(name)
    if format is None and suffix in _OTHER_FORMATS:
        remedy = f"End the name in .conllu, .conllx, .ssf, .jsonl or .parquet, or pass {option('format', flag='--to')}."
        if suffix in (".svg", ".html"):
            remedy = "To draw trees, use `view`."
        warn(f"{name} will hold CoNLL-U: sentences cannot be written as {suffix}.", remedy=remedy, kind="file-name")
    if suffix == ".parquet" and name.suffix.lower() in COMPRESSORS:
        cause = f"{name} will be plain Parquet, which compresses itself: its readers cannot open a {name.suffix} file."
        warn(cause, remedy="End the name in .parquet.", kind="file-name")
    return format or output_format(path)


def refuse_ssf(results: str, format: str | None, path: PathLike | None) -> None:
    """Raise UsageError if the output is SSF, which has no place for `results`."""
    if (format or output_format(path)).startswith("ssf"):
        raise UsageError(f"SSF has no place for {results}.", remedy=_WITH_MISC)


def has_only_chunk_arcs(corpus: Corpus) -> bool:
    """Return whether a batch was read from brackets and has gained no arcs inside its chunks, so brackets suit it."""
    if not corpus.note("ssf_bracketed").present().any():
        return False
    inside_now, inside_as_read = (corpus.column(name).is_among(["chunk"]) for name in ("deprel", "ssf_deprel"))
    return bool((inside_now == inside_as_read).all())


def _results_in(corpus: Corpus) -> list[str]:
    return [name for key, name in _RESULTS.items() if attribute(corpus.column("misc"), key).present().any()]


def with_results_noted(corpus: Corpus) -> Corpus:
    """Note the results that came with a file. Such a file may still be converted to SSF, with a warning."""
    if "misc" not in corpus.columns or not (results := _results_in(corpus)):
        return corpus
    return replace(corpus, notes={**corpus.notes, "results_read": Column.constant("|".join(results), len(corpus))})


def check_losses(corpus: Corpus, format: str) -> None:
    """Refuse a format that would drop results which were just computed, and warn of whatever else it drops."""
    if format in ("text", "lines", "tokens"):  # these are asked for in order to drop the annotation
        return
    if format.startswith("ssf"):
        were_read = "|".join(corpus.note("results_read").vocabulary.strings).split("|")
        for results in _results_in(corpus):
            if results not in were_read:
                refuse_ssf(results, format, None)
            warn(f"SSF has no place for the input's {results}, which are left out.", remedy=_WITH_MISC, kind="loss")
    elif "ssf_fs" in corpus.columns:
        _warn_of_ssf_losses(corpus)
    if "extra" in corpus.columns and format in ("ssf", "ssf-chunks", "conllx", PARQUET):
        names = corpus.note("extra_columns")[int(corpus.note("extra_columns").present().argmax())]
        remedy = f"Choose {option('format', 'conllu', flag='--to')} or jsonl."
        warn(f"{format} has no place for the input's extra columns ({names}).", remedy=remedy, kind="loss")


def _warn_of_ssf_losses(corpus: Corpus) -> None:
    targets = corpus.column("ssf_target")
    for row in (targets.present() & (corpus.heads < 0)).nonzero()[0].tolist():
        cause = f"no node is named '{targets[row]}', so this arc is written without a head."
        warn(corpus.error_at(row, cause), remedy="See `hdcore validate`.", kind="loss")
    structures = corpus.column("ssf_fs")
    if b"|" in structures.vocabulary.data:
        has_others = structures.evaluate(lambda structure: ">|<" in structure.replace(" ", ""))
        if has_others.any():
            cause = "this word has several analyses, and only SSF can hold those after the first."
            warn(corpus.error_at(int(has_others.argmax()), cause), kind="loss")


def warn_of_other_format(path: PathLike | None, held: str, remedy: str) -> None:
    """Warn if a file that gets the format `held` by default has a name that promises another."""
    suffix = plain_suffix(path or "")
    if suffix in _OTHER_FORMATS or suffix in (".conllu", ".conllx", ".conll", ".ssf", ".parquet"):
        warn(f"{path} will hold {held}: these records cannot be written as {suffix}.", remedy=remedy, kind="file-name")


def warn_unless_json_lines(path: PathLike | None) -> None:
    """Warn if a file that gets JSON Lines by default has a name that promises another format."""
    warn_of_other_format(path, "JSON Lines", "End the name in .jsonl.")
