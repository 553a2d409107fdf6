"""This module checks the XML around the sentences of SSF documents, which the reader passes over."""

import re
from collections.abc import Callable
from xml.parsers import expat

from hdcore.formats.source import Block

_NOT_XML = re.compile(  # rows, brackets and sentence tags
    rb"^[ \t]*+(?:[\d.]+(?:\t| [^<\n]*$)|[^<\n]+<(?:fs\b|\w+=)|\(\(|\)\)|</?sentence[ \t>]).*",
    re.MULTILINE | re.IGNORECASE,
)
_TAG = re.compile(rb"<\w[^<>\n]*>")
_VALUE = re.compile(rb"""=\s*(?:"[^"]*"|'[^']*'|([^\s"'<>=]+?)(?=\s|/?>))""")
_DOCUMENT = re.compile(rb"^(?=(?:\xef\xbb\xbf)?[ \t]*<document\b)", re.MULTILINE)


def _with_quoted_values(tag: re.Match[bytes]) -> bytes:
    """The SSF guide writes `<tb number=2>`, which XML does not allow."""
    return _VALUE.sub(lambda value: b'="%s"' % value[1] if value[1] else value[0], tag[0])


class MarkupCheck:
    """Is fed a file's blocks, and reports the first fault of each `<document>` as a line and a cause."""

    def __init__(self, report: Callable[[int, str], None]) -> None:
        self._report = report
        self._first_line = 1
        self._parser: expat.XMLParserType | None = None

    def feed(self, block: Block) -> None:
        """Check the next lines of the file."""
        if self._parser is None and b"<document" not in block.data:
            return
        line = block.line
        markup = _TAG.sub(_with_quoted_values, _NOT_XML.sub(b"", block.data))
        for index, text in enumerate(_DOCUMENT.split(markup)):
            if index:
                self.close()
                self._parser = expat.ParserCreate("utf-8")
                self._first_line = line
            body, end, _ = text.partition(b"</document>")
            self._parse(body + end, is_last=bool(end))
            line += text.count(b"\n")

    def close(self) -> None:
        """Check that the open document, if there is one, is complete."""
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
