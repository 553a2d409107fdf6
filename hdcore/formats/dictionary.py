"""Bilingual dictionaries: `source<TAB>target[<TAB>weight]`, or hunalign's `target @ source`."""

from collections.abc import Iterable
from typing import NamedTuple

from hdcore.errors import DataError
from hdcore.formats.bitext import cells, read_lines
from hdcore.formats.sink import open_output
from hdcore.formats.source import PathLike, Source, plain_suffix


class Entry(NamedTuple):
    source: str
    target: str
    weight: float = 1.0


def _entry(line: str) -> Entry:
    row = cells(line)
    if len(row) == 1:
        row = [phrase.strip() for phrase in reversed(row[0].split(" @ ", 1))]
    if len(row) not in (2, 3) or not all(row):
        raise ValueError("expected a source phrase, a tab and a target phrase, or hunalign's `target @ source`")
    try:
        weight = float(row[2].replace(",", ".")) if row[2:] else 1.0
    except ValueError:
        weight = -1
    if not 0 <= weight <= 1:
        raise ValueError(f"the third column is '{row[2][:20]}', but a weight is a number from 0 to 1")
    return Entry(row[0], row[1], weight)


def read_dictionary(source: Source) -> list[Entry]:
    entries: list[Entry] = []
    for number, line in enumerate(read_lines(source), 1):
        is_comment = line.startswith("#") and "\t" not in line.strip() and " @ " not in line
        is_header = not entries and [cell.lower() for cell in cells(line)][:2] == ["source", "target"]
        if is_comment or is_header or not line.strip():
            continue
        try:
            entries.append(_entry(line))
        except ValueError as error:
            raise DataError(f"{error}. Mend the line, or remove it.", source.name, number) from None
    return entries


def write_dictionary(entries: Iterable[Entry], path: PathLike) -> None:
    """In hunalign's format if the name ends in .dic, and otherwise as TSV."""
    row = "{1} @ {0}\n" if plain_suffix(path) == ".dic" else "{0}\t{1}\t{2:.3f}\n"
    with open_output(path) as file:
        file.write("".join(row.format(*entry) for entry in entries).encode())
