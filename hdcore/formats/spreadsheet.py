"""This module writes CSV, TSV and XLSX in which a spreadsheet never takes text for a formula, and splits CSV again."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import TypeAlias

from hdcore.errors import DataError
from hdcore.formats.compression import Writer

Row: TypeAlias = Sequence[str | int | float]

TABLE_FORMATS = ("csv", "tsv", "xlsx")
BREAKING_CHARACTERS = "\t\n\v\f\r\x1c\x1d\x1e\x85\u2028\u2029"
LINE_BREAKS_AND_TABS = re.compile(f"[{BREAKING_CHARACTERS}]")

_ROWS_PER_WRITE = 4096
_XLSX_MAX_ROWS = 1_048_576  # Excel's limits
_XLSX_MAX_CHARACTERS = 32_767
_XLSX_COLUMN_WIDTHS = 12, 70  # the narrowest and the widest column, in characters

# Text that already starts with apostrophes before such a sign gets one more, so that `unguard` can undo the guard.
_FORMULA = re.compile(r"'*\s*[=+\-@]")
_QUOTED_CELL = re.compile('"[^"]*"')
# SpreadsheetML writes a character that XML cannot hold as _xHHHH_, so text of that shape is escaped too.
_XLSX_ESCAPED = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATION = f"{_SCHEMAS}/officeDocument/2006/relationships"
_CONTENT = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_XLSX_PARTS = {
    "[Content_Types].xml": f"""<Types xmlns="{_SCHEMAS}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Override PartName="/xl/workbook.xml" ContentType="{_CONTENT}.sheet.main+xml"/>
<Override PartName="/xl/styles.xml" ContentType="{_CONTENT}.styles+xml"/>
<Override PartName="/xl/worksheets/sheet1.xml" ContentType="{_CONTENT}.worksheet+xml"/></Types>""",
    "_rels/.rels": f"""<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">
<Relationship Id="rId1" Type="{_RELATION}/officeDocument" Target="xl/workbook.xml"/></Relationships>""",
    "xl/_rels/workbook.xml.rels": f"""<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">
<Relationship Id="rId1" Type="{_RELATION}/worksheet" Target="worksheets/sheet1.xml"/>
<Relationship Id="rId2" Type="{_RELATION}/styles" Target="styles.xml"/></Relationships>""",
    "xl/workbook.xml": f"""<workbook {_MAIN} xmlns:r="{_RELATION}">
<sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>""",
    # Style 1 is wrapped text with the quote prefix, which keeps a cell text even after it has been edited.
    "xl/styles.xml": f"""<styleSheet {_MAIN}><fonts><font><sz val="11"/><name val="Calibri"/></font></fonts>
<fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs><cellXfs><xf xfId="0"/>
<xf xfId="0" quotePrefix="1" applyAlignment="1"><alignment vertical="top" wrapText="1"/></xf></cellXfs>
<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>""",
}


def write_table(file: Writer, format: str, header: Sequence[str], rows: Iterable[Row]) -> None:
    r"""Write a header and a stream of rows to an open binary file.

    In CSV and TSV, text that starts with `=`, `+`, `-` or `@` gets a leading apostrophe. CSV starts with a byte-order
    mark, without which Excel misreads UTF-8. TSV is not quoted: a space replaces each tab or line break.
    XLSX has typed cells, so its text is written unchanged.

    Args:
        file: Where to write, such as the file that `open_output` gives.
        format: One of `TABLE_FORMATS`.
        header: The columns' names.
        rows: The cells. An `int` or a `float` is written as a number.

    Raises:
        DataError: The table is too large for XLSX.

    Example:
        >>> file = io.BytesIO()
        >>> write_table(file, "tsv", ["form", "count"], [["=", 2]])
        >>> file.getvalue()
        b"form\tcount\n'=\t2\n"
    """
    table = chain([header], rows)
    batches = iter(lambda: list(islice(table, _ROWS_PER_WRITE)), [])
    if format == "xlsx":
        return _write_xlsx(file, batches)
    if format == "csv":
        file.write("\ufeff".encode())
    for batch in batches:
        guarded = ([_guard(cell) for cell in row] for row in batch)
        text = io.StringIO()
        if format == "csv":
            csv.writer(text).writerows(guarded)
        else:
            text.writelines("\t".join([LINE_BREAKS_AND_TABS.sub(" ", cell) for cell in row]) + "\n" for row in guarded)
        file.write(text.getvalue().encode())


def _guard(cell: str | int | float) -> str:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else str(cell)


def unguard(cell: str) -> str:
    """Remove the apostrophe that `write_table` puts before text that looks like a formula."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def split_csv(name: str, lines: Sequence[str]) -> list[tuple[int, list[str]]]:
    """Return each row of a CSV file with the number of its first line. Commas or semicolons may part the cells.

    Args:
        name: The file's name, for errors.
        lines: Its lines, without their ends.
    """

    def rows_split_by(delimiter: str) -> int:
        return sum(delimiter in _QUOTED_CELL.sub("", line) for line in lines)

    delimiter = max(";,", key=rows_split_by)  # semicolons win a tie, because they go with decimal commas
    if lines and lines[0] in ("sep=,", "sep=;"):  # Excel's way to name it
        delimiter, lines = lines[0][-1], ["", *lines[1:]]
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, number = [], 1
    try:
        for row in reader:
            rows.append((number, row))
            number = reader.line_num + 1
    except csv.Error as error:
        raise DataError(f"the row is not valid CSV: {error}.", name, number, remedy="Check its quotes.") from None
    return rows


def _xlsx_cell(cell: str | int | float, row_number: int) -> str:
    if not isinstance(cell, str):
        return f"<c><v>{cell}</v></c>"
    if len(cell) > _XLSX_MAX_CHARACTERS:
        raise DataError(
            f"row {row_number:,} has a cell of {len(cell):,} characters, but XLSX holds {_XLSX_MAX_CHARACTERS:,}.",
            remedy="Write CSV instead.",
        )
    text = _XLSX_ESCAPED.sub(lambda match: f"_x{ord(match[0]):04X}_", cell).replace("&", "&amp;")
    text = text.replace("<", "&lt;").replace(">", "&gt;")
    return f'<c s="1" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'


def _xlsx_columns(rows: Sequence[Row]) -> str:
    """Return column widths that suit these rows."""
    narrowest, widest = _XLSX_COLUMN_WIDTHS
    longest = [max(len(str(cell)) for cell in column) for column in zip(*rows, strict=False)]
    return "".join(
        f'<col min="{number}" max="{number}" width="{min(max(length + 2, narrowest), widest)}" customWidth="1"/>'
        for number, length in enumerate(longest, 1)
    )


def _write_xlsx(file: Writer, batches: Iterator[list[Row]]) -> None:
    import zipfile

    packed = io.BytesIO()  # a zip file needs to seek, which a pipe cannot; the row limit bounds the memory
    first = next(batches)
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, xml in _XLSX_PARTS.items():
            with archive.open(name, "w") as part:
                part.write(xml.encode())
        with archive.open("xl/worksheets/sheet1.xml", "w") as sheet:
            sheet.write(f"<worksheet {_MAIN}><cols>{_xlsx_columns(first)}</cols><sheetData>".encode())
            for number, row in enumerate(chain(first, chain.from_iterable(batches)), 1):
                if number > _XLSX_MAX_ROWS:
                    raise DataError(
                        f"the table has more than the {_XLSX_MAX_ROWS:,} rows of XLSX.", remedy="Write CSV instead."
                    )
                sheet.write(f'<row r="{number}">{"".join([_xlsx_cell(cell, number) for cell in row])}</row>'.encode())
            sheet.write(b"</sheetData></worksheet>")
    file.write(packed.getvalue())
