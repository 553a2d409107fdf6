"""This module reads and writes bilingual dictionaries: tables of source, target and weight, or hunalign's lines."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from hdcore.errors import DataError
from hdcore.formats.bitext import read_lines, tsv_cells
from hdcore.formats.edited_tables import Rows, as_probability, by_header
from hdcore.formats.guards import warn_of_other_format
from hdcore.formats.sink import open_output
from hdcore.formats.source import PathLike, Source, plain_suffix
from hdcore.formats.spreadsheet import split_csv, unguard, write_table

_HUNALIGN_SEPARATOR = re.compile(r"\s@\S?\s")  # `target @ source`; a letter after the @ is a part of speech
_COLUMN_NAME = re.compile(r"(?!nan?$|inf$)[^\d#/]+", re.IGNORECASE)  # and not a faulty weight, such as N/A or 0.9x


class Entry(NamedTuple):
    """A phrase, its translation, and how far to trust the pair, from 0 to 1."""

    source: str
    target: str
    weight: float = 1.0


def _split_line(line: str) -> list[str]:
    row = tsv_cells(line)
    return row if len(row) > 1 else _HUNALIGN_SEPARATOR.split(row[0], 1)[::-1]


def _rows(name: str, lines: Sequence[str]) -> Rows:
    """Return each row's line number and cells, without comments, empty rows and empty columns."""
    is_entry = ["\t" in line.strip() or bool(_HUNALIGN_SEPARATOR.search(line)) for line in lines]
    lines = ["" if line.startswith("#") and not entry else line for line, entry in zip(lines, is_entry, strict=True)]
    if 2 * sum(is_entry) >= sum(bool(line.strip()) for line in lines):
        rows = list(enumerate(map(_split_line, lines), 1))
    else:
        rows = [(number, [unguard(cell) for cell in row]) for number, row in split_csv(name, lines)]
    filled = [(number, {c: cell.strip() for c, cell in enumerate(row) if cell.strip()}) for number, row in rows]
    columns = sorted({column for _, cells in filled for column in cells})
    return [(number, [cells.get(c, "") for c in columns if c <= max(cells)]) for number, cells in filled if cells]


def _is_header(row: list[str], next_row: list[str]) -> bool:
    """Detect `English,Hindi,score`. Without a third column it is read as an entry, which does no harm."""
    if len(row) != 3 or not _COLUMN_NAME.fullmatch(row[2]):
        return False
    return row[2].lower() == "weight" or (len(next_row) == 3 and as_probability(next_row[2]) is not None)


def read_dictionary(source: Source) -> list[Entry]:
    """Read TSV or CSV rows of source, target and optional weight, or hunalign's `target @ source`."""
    rows = _rows(source.name, read_lines(source))
    if (named := by_header(source.name, rows, ("source", "target"), "weight")) is not None:
        rows = named
    elif rows and _is_header(rows[0][1], rows[1][1] if rows[1:] else []):
        del rows[0]
    entries = []
    for number, row in rows:
        if len(row) not in (2, 3) or not all(row[:2]):
            cause = "expected a source phrase and a target phrase in two columns, or hunalign's `target @ source`."
        elif (weight := as_probability(row[2]) if any(row[2:]) else 1.0) is None:
            cause = f"the third column is '{row[2][:20]}', but a weight is a number from 0 to 1."
        else:
            entries.append(Entry(row[0], row[1], weight))
            continue
        raise DataError(cause, source.name, number, remedy="Mend the line, or remove it.")
    return entries


def write_dictionary(entries: Iterable[Entry], path: PathLike) -> None:
    """Write hunalign's format if the name ends in .dic, CSV or XLSX if it ends so, and otherwise TSV."""
    suffix = plain_suffix(path)
    if suffix not in (".tsv", ".csv", ".xlsx"):
        warn_of_other_format(path, "TSV", "End the name in .tsv, .csv, .xlsx or .dic.")
    with open_output(path) as file:
        if suffix in (".csv", ".xlsx"):
            write_table(file, suffix[1:], Entry._fields, ((*entry[:2], round(entry.weight, 3)) for entry in entries))
            return
        line = "{1} @ {0}\n" if suffix == ".dic" else "{0}\t{1}\t{2:.3f}\n"
        file.write("".join(line.format(*entry) for entry in entries).encode())
