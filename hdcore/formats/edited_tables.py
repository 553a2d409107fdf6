"""This module splits the TSV and CSV files that people edit for the aligner, and finds their columns by name."""

import csv
import re
from collections.abc import Sequence
from typing import TypeAlias

from hdcore.errors import DataError
from hdcore.formats.spreadsheet import split_csv, unguard

Rows: TypeAlias = list[tuple[int, list[str]]]  # each row's line number and cells

HEADER_WITHIN = 10  # rows; a title or some notes may come first
_QUOTED = re.compile(r'"(?:[^"]|"")*+"')


def as_probability(text: object) -> float | None:
    """Return a number from 0 to 1, written with a point or a comma, or None if `text` is anything else."""
    try:
        number = float(str(text).replace(",", "."))
    except ValueError:
        return None
    return number if 0 <= number <= 1 else None


def _rows_with_line_breaks(lines: Sequence[str]) -> Rows | None:
    """Return the rows of TSV in which quoted cells span lines, or None if it is not that.

    A quotation may run over several rows too, but then it takes in their tabs, or leaves rows of unequal width.
    """
    reader = csv.reader((f"{line}\n" for line in lines), delimiter="\t", strict=True)
    try:
        rows = [(reader.line_num - "".join(row).count("\n"), row) for row in reader if row]
    except csv.Error:
        return None
    broken = [cell for _, row in rows for cell in row if "\n" in cell]
    return rows if broken and "\t" not in "".join(broken) and len({len(row) for _, row in rows}) == 1 else None


def _split_tsv(lines: Sequence[str]) -> Rows:
    """Split TSV as hdcore writes it, in which a quote is text, or as a spreadsheet saves it again, with quoting."""
    if numbered := _rows_with_line_breaks(lines):
        return numbered
    rows = [line.split("\t") for line in lines]
    cells = [cell for row in rows for cell in row]
    quoted = [cell for cell in cells if '"' in cell]
    # A spreadsheet doubles the quotes in a cell. Excel also puts quotes round each cell that has a comma.
    has_doubled_quotes = any('""' in cell for cell in quoted)
    marks_commas = len(quoted) > 1 and quoted == [c for c in cells if "," in c and as_probability(c) is None]
    if all(map(_QUOTED.fullmatch, quoted)) and (has_doubled_quotes or marks_commas):
        rows = [[cell[1:-1].replace('""', '"') if _QUOTED.fullmatch(cell) else cell for cell in row] for row in rows]
    return list(enumerate(rows, 1))


def split_table(name: str, lines: Sequence[str], is_csv: bool) -> Rows:
    """Return the rows that are not empty, with their cells stripped."""
    rows = [(n, [unguard(cell) for cell in row]) for n, row in split_csv(name, lines)] if is_csv else _split_tsv(lines)
    return [(number, [cell.strip() for cell in row]) for number, row in rows if any(map(str.strip, row))]


def by_header(name: str, rows: Rows, columns: Sequence[str], score: str | None = None) -> Rows | None:
    """Return the rows below the header, with their cells in a fixed order, or None if there is no header.

    Columns of other names are left out. Cells under no name come last, so that the caller can refuse them.

    Args:
        name: The file's name, for errors.
        rows: The whole table.
        columns: The names that the header must have, in lower case.
        score: The name of an optional last column. A column of probabilities after the others may have any name.
    """
    wanted = [*columns, score] if score else columns
    for at, (number, row) in enumerate(rows[:HEADER_WITHIN]):
        header = [cell.strip('"').lower() for cell in row]
        places = [header.index(column) for column in wanted if column in header]
        if len(places) < 2:
            if len(row) >= len(columns) and all(row[: len(columns)]) and not row[0].startswith("#"):
                break  # the data has begun
            continue
        if missing := [column for column in columns if column not in header]:
            raise DataError(f"the header has no column '{missing[0]}'.", name, number, remedy="Add or rename it.")
        body = [(line, cells + [""] * (len(header) + 1 - len(cells))) for line, cells in rows[at + 1 :]]
        after = max(places) + 1
        if len(places) < len(wanted) and any(as_probability(cells[after]) is not None for _, cells in body):
            places.append(after)
        named = {place for place, cell in enumerate(header) if cell}.union(places)
        padding = [""] * (len(wanted) - len(places))
        return [
            (line, [cells[p] for p in places] + padding + [c for p, c in enumerate(cells) if c and p not in named])
            for line, cells in body
        ]
    return None
