"""This module handles CoNLL-U Plus, in which a first line such as `# global.columns = ID FORM NE` names the columns.

Columns that CoNLL-U lacks travel in the column `extra`, between tabs, and their names in the note `extra_columns`.
They are written after the ten usual ones.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from hdcore.corpus import Column, Corpus
from hdcore.errors import DataError, option

STANDARD_COLUMNS = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
MOST_COLUMNS = 100  # as in _conll.pyx

HEADER = re.compile(rb"^(?:\xef\xbb\xbf)?[ \t]*#[ \t\xc2\xa0]*global\.columns[ \t\xc2\xa0]*=(.*)\n?", re.MULTILINE)


def parse_header(names: bytes, source: str, line: int) -> tuple[list[int], str]:
    """Return each column's place among STANDARD_COLUMNS, or -1, and the names of the extra ones."""
    columns = names.decode().split()
    standard = [name.upper() for name in columns]
    if "FORM" not in standard:
        raise DataError("the columns include no FORM.", source, line, remedy="Add the words to the file.")
    if len(set(standard)) < len(columns) or len(columns) > MOST_COLUMNS:
        cause = f"a column is named twice, or there are more than {MOST_COLUMNS}."
        raise DataError(cause, source, line, remedy="Fix the header.")
    places = [STANDARD_COLUMNS.index(name) if name in STANDARD_COLUMNS else -1 for name in standard]
    return places, " ".join(name for name, place in zip(columns, places, strict=True) if place < 0)


def extra_names(corpus: Corpus) -> list[str]:
    """Return the names of all the extra columns that a batch has."""
    if "extra_columns" not in corpus.notes:
        return []
    return list(dict.fromkeys(" ".join(corpus.note("extra_columns").compact().vocabulary.strings).split()))


def header(corpus: Corpus) -> bytes:
    """Return the first line of a file that starts with this batch."""
    return f"# global.columns = {' '.join([*STANDARD_COLUMNS, *extra_names(corpus)])}\n".encode()


def _with_columns(corpus: Corpus, names: list[str]) -> Corpus:
    """Give every row just these extra columns, with `_` in those that it lacks."""

    def rearranged(values: list[str], own_names: str) -> list[str]:
        by_name = dict(zip(own_names.split(), values, strict=False))
        return [by_name.get(name) or "_" for name in names]

    def rearranged_lines(lines: str, own_names: str) -> str:
        rows = [line.split("\t") for line in lines.split("\n")]
        return "\n".join("\t".join(row[:10] + rearranged(row[10:], own_names) if row[9:] else row) for row in rows)

    own = corpus.note("extra_columns")
    own_by_token = own.take(corpus.sentence_of)
    extra = corpus.column("extra").map_with(own_by_token, lambda row, own: "\t".join(rearranged(row.split("\t"), own)))
    corpus = corpus.with_columns(extra=extra, before=corpus.column("before").map_with(own_by_token, rearranged_lines))
    notes = {
        "after": corpus.note("after").map_with(own, rearranged_lines),
        "extra_columns": Column.constant(" ".join(names), len(corpus)),
    }
    return replace(corpus, notes={**corpus.notes, **notes})


def with_same_columns(batches: Iterable[Corpus]) -> Iterator[Corpus]:
    """Give all batches the extra columns of the first, since a file has one header."""
    names: list[str] | None = None
    for batch in batches:
        own = extra_names(batch)
        names = own if names is None else names
        if new := [name for name in own if name not in names]:
            remedy = f"Name this file first, write it on its own, or pass {option('format', 'jsonl', flag='--to')}."
            cause = f"the column {new[0]} is not among those that the output began with."
            raise batch.error_at(0, cause, remedy=remedy)
        is_uniform = not names or batch.note("extra_columns").is_among([" ".join(names)]).all()
        yield batch if is_uniform else _with_columns(batch, names)


def extra_cells(corpus: Corpus) -> list[Column]:
    """Return what to write after MISC. A token that a stage has added has `_` in each extra column."""
    names = extra_names(corpus)
    return [corpus.column("extra").or_else("\t".join("_" * len(names)))] if names else []
