"""Checks the XML around the sentences of SSF documents. The reader passes over it."""

import re
from collections.abc import Callable
from xml.parsers import expat

from hdcore.formats.source import Block

_NOT_XML = re.compile(rb"^[ \t]*(?:[\d.]+(?:\t| .*<fs)|\)\)|</?sentence[ \t>]).*", re.MULTILINE | re.IGNORECASE)
_DOCUMENT = re.compile(rb"^(?=(?:\xef\xbb\xbf)?[ \t]*<document\b)", re.MULTILINE)


class MarkupCheck:
    """Is fed a file's blocks, and reports the first fault of each `<document>` as a line and a cause."""

    def __init__(self, report: Callable[[int, str], None]) -> None:
        self._report, self._first_line = report, 1
        self._parser: expat.XMLParserType | None = None

    def feed(self, block: Block) -> None:
        if self._parser is None and b"<document" not in block.data:
            return
        line = block.line
        for index, text in enumerate(_DOCUMENT.split(_NOT_XML.sub(b"", block.data))):
            if index:
                self.close()
                self._parser, self._first_line = expat.ParserCreate("utf-8"), line
            body, end, _ = text.partition(b"</document>")
            self._parse(body + end, is_last=bool(end))
            line += text.count(b"\n")

    def close(self) -> None:
        if self._parser:
            self._parse(b"", is_last=True)

    def _parse(self, text: bytes, is_last: bool) -> None:
        try:
            if self._parser:
                self._parser.Parse(text, is_last)
        except expat.ExpatError as error:
            if error.code == expat.errors.codes[expat.errors.XML_ERROR_NO_ELEMENTS]:
                self._report(self._first_line, "the document is cut off: it has no </document>. Complete it.")
            else:
                cause = f"the document's XML is broken: {expat.ErrorString(error.code)}. Fix the tag."
                self._report(self._first_line + error.lineno - 1, cause)
            is_last = True
        if is_last:
            self._parser = None
