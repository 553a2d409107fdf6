"""This module writes the results of a search: as a concordance, a table, a page of trees, or the matching sentences."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus._strings import render
from hdcore.corpus.column import Offsets
from hdcore.errors import UsageError, option, require_choice
from hdcore.formats.registry import OUTPUT_FORMATS, output_format
from hdcore.formats.sink import open_output
from hdcore.formats.source import PathLike, plain_suffix
from hdcore.formats.spreadsheet import TABLE_FORMATS, Row, write_table
from hdcore.formats.streams import write_through
from hdcore.render.markup import printable
from hdcore.text.width import display_width
from hdcore.treebank.search import Grouping, Hits

RESULT_FORMATS = ("concordance", *TABLE_FORMATS, "html", *OUTPUT_FORMATS)

_BY_SUFFIX = {"": "concordance", ".txt": "concordance", ".html": "html", ".htm": "html"}
_BY_SUFFIX |= {f".{name}": name for name in TABLE_FORMATS}
_CONTEXT_WORDS = 5  # on each side of the match, which with its place fills about 100 columns
_LEFT_WIDTH = 36  # in columns; five Hindi words seldom need more
_LINE_NUMBER_WIDTH = 7
_HIGHLIGHT = "\x1b[1;31m[{}]\x1b[0m"
_TABLE_ATTRIBUTES = ("lemma", "pos", "label", "marker", "parent.form", "parent.lemma", "governor.predicate")
_TABLE_HEADER = ("file", "line", "sentence", "id", "left", "match", "right", *_TABLE_ATTRIBUTES)


def result_format(path: PathLike | None, format: str | None) -> str:
    """Return `format`, or else the one that the file's ending names. Standard output gets a concordance."""
    if format is None:
        return _BY_SUFFIX.get(plain_suffix(path or "")) or output_format(path)
    require_choice("format", format, RESULT_FORMATS)
    return format


def _contexts(corpus: Corpus, rows: Offsets, words: int) -> Iterator[tuple[str, str, str]]:
    """For each of `rows`: up to `words` words before it in its sentence, its form, and as many after it."""
    forms = corpus.column("form")
    text = render([forms, Column(corpus.spaces, ["", " "])], len(forms)).decode()
    starts = np.append(0, np.cumsum(forms.evaluate(len, np.int64) + corpus.spaces))
    sentences = corpus.sentence_of[rows]
    firsts = np.maximum(rows - words, corpus.offsets[sentences])
    ends = np.minimum(rows + 1 + words, corpus.offsets[sentences + 1])
    places = (starts[each].tolist() for each in (firsts, rows, ends))
    for first, start, end, form in zip(*places, forms.take(rows).tolist(), strict=True):
        yield text[first:start], form, text[start + len(form) : end].rstrip(" ")


def _places(hits: Hits, rows: Offsets) -> Iterator[tuple[str, int, int]]:
    """For each of `rows`: its file, its line (or -1), and its sentence's number."""
    corpus = hits.table.corpus
    sentences = corpus.sentence_of[rows]
    files = corpus.note("source").take(sentences).tolist()
    return zip(files, corpus.number("line")[rows].tolist(), hits.numbers[sentences].tolist(), strict=True)


def concordance(results: Iterable[Hits], colour: bool = False) -> Iterator[str]:
    """Yield a line for each match: its file and line, and the word in brackets among its neighbours."""
    mark = _HIGHLIGHT if colour else "[{}]"
    for hits in results:
        rows = np.flatnonzero(hits.mask)
        contexts = _contexts(hits.table.corpus, rows, _CONTEXT_WORDS)
        for (file, line, sentence), context in zip(_places(hits, rows), contexts, strict=True):
            place = f"{printable(file)}:{line:<{_LINE_NUMBER_WIDTH}}" if file and line > 0 else f"{sentence:<4}"
            left, word, right = map(printable, context)
            yield f"{place} {' ' * (_LEFT_WIDTH - display_width(left))}{left}{mark.format(word)}{right}\n"


def _table_rows(results: Iterable[Hits]) -> Iterator[Row]:
    attributes = Grouping(_TABLE_ATTRIBUTES)
    for hits in results:
        corpus, rows = hits.table.corpus, np.flatnonzero(hits.mask)
        contexts = _contexts(corpus, rows, corpus.token_count)
        values = zip(*(column.tolist() for column in attributes.values(hits.table, rows)), strict=True)
        columns = _places(hits, rows), corpus.ids[rows].tolist(), contexts, values
        for (file, line, sentence), number, (left, word, right), rest in zip(*columns, strict=True):
            yield file, line if line > 0 else "", sentence, number, left.rstrip(), word, right.lstrip(), *rest


def matching_sentences(hits: Hits) -> Corpus:
    """Return the sentences with a match, without the XML around SSF sentences, which would no longer pair up."""
    corpus = hits.narrowed().table.corpus
    notes = {name: note for name, note in corpus.notes.items() if name not in ("ssf_header", "ssf_ending")}
    return replace(corpus, notes=notes)


def _page(title: str, results: Iterable[Hits]) -> Iterator[str]:
    from hdcore.render.trees import marked_page  # a count must start quickly

    narrowed = (hits.narrowed() for hits in results if hits.mask.any())
    return marked_page(title, ((hits.table.corpus, hits.mask, hits.numbers.tolist()) for hits in narrowed))


def write_matches(
    results: Iterable[Hits], title: str, path: PathLike | None, format: str | None, colour: bool = False
) -> None:
    """Write the matches in one of RESULT_FORMATS. `title` heads a page, and `colour` is for a concordance."""
    given, format = format, result_format(path, format)
    results = (hits for hits in results if hits.mask.any())
    if format in OUTPUT_FORMATS:
        write_through(lambda batch: batch, map(matching_sentences, results), path, given, 1)
        return
    with open_output(path) as file:
        if format in TABLE_FORMATS:
            write_table(file, format, _TABLE_HEADER, _table_rows(results))
        elif format == "html":
            for piece in _page(title, results):
                file.write(piece.encode())
        else:
            for hits in results:
                file.write("".join(concordance([hits], colour)).encode())


def write_counts(results: Iterable[Hits], attributes: Sequence[str], path: PathLike | None, format: str | None) -> None:
    """Write the counts by `attributes`: as a table, or as lines of a count and the values, between tabs."""
    grouping, format = Grouping(attributes), result_format(path, format)
    if format not in ("concordance", *TABLE_FORMATS):
        remedy = f"Choose {option('format', 'csv', flag='--to')}, tsv or xlsx."
        raise UsageError(f"counts cannot be written as {format}.", remedy=remedy)
    counts = grouping.count(results)
    with open_output(path) as file:
        if format in TABLE_FORMATS:
            write_table(file, format, ["count", *grouping.names], ((count, *values) for values, count in counts))
        else:
            lines = (
                "\t".join([str(count), *(printable(value) or "_" for value in values)]) for values, count in counts
            )
            file.write("".join(f"{line}\n" for line in lines).encode())
