"""The table writer, read back by openpyxl and by Python's csv module."""

import csv
import io

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

from hdcore import DataError
from hdcore.formats.spreadsheet import unguard, write_table

FORMULAS = ["=1+1", "+91 11", "- हाँ", "@home", " =A1", "'=quoted"]
PLAIN = ['a, "b"', "<r>x & y</r>", "'tis", "007", "_x0041_ \x01", "two\nlines\there"]
ROWS = [[text, -1.5] for text in FORMULAS + PLAIN]


def written(format, rows=ROWS):
    file = io.BytesIO()
    write_table(file, format, ["text", "number"], iter(rows))
    return file.getvalue()


def test_csv_guards_formulas_and_the_guard_can_be_undone():
    header, *rows = csv.reader(io.StringIO(written("csv").decode("utf-8-sig"), newline=""))
    assert header == ["text", "number"]
    assert [row[0] for row in rows] == [f"'{text}" for text in FORMULAS] + PLAIN
    assert [[unguard(text), float(number)] for text, number in rows] == ROWS


def test_tsv_keeps_each_row_on_one_line():
    lines = written("tsv").decode().splitlines()
    assert (len(lines), lines[1], lines[-1]) == (len(ROWS) + 1, "'=1+1\t-1.5", "two lines here\t-1.5")


def test_xlsx_has_typed_cells_with_the_text_unchanged():
    rows = list(openpyxl.load_workbook(io.BytesIO(written("xlsx", ROWS * 400))).active.iter_rows(min_row=2))
    assert [[unescape(text.value), number.value] for text, number in rows] == ROWS * 400
    assert {(text.data_type, number.data_type) for text, number in rows} == {("s", "n")}


def test_xlsx_refuses_a_cell_that_excel_would_cut():
    with pytest.raises(DataError, match="row 2 has a cell of 40,000 characters"):
        written("xlsx", [["x" * 40_000, 1]])
