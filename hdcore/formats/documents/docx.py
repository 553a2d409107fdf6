"""This module takes the text out of a Word document (Office Open XML, ECMA-376), without holding it all in memory."""

import zipfile
import zlib
from collections.abc import Iterator
from tempfile import SpooledTemporaryFile
from typing import NoReturn
from xml.parsers import expat

from hdcore.errors import DataError, OnError, warn
from hdcore.formats.documents.paragraphs import DEEPEST_NESTING, Paragraph, ParagraphBuilder, past_limit
from hdcore.formats.signatures import ARCHIVE, refusal
from hdcore.formats.source import BLOCK_BYTES, Source
from hdcore.text.encodings import Diagnosis

LARGEST_FILE = 1 << 30  # bytes, with its images
LARGEST_TEXT = 1 << 28  # bytes of XML, unpacked; a novel has about 1 << 23
_LARGEST_TAG = 1 << 22  # bytes; a drawing may be held in one attribute
_KEPT_IN_MEMORY = 1 << 22  # bytes; a larger file goes to a temporary one, since ZIP must be read from its end

_NOTES = ("word/footnotes.xml", "word/endnotes.xml")
_OTHER_ZIP_FILES = {  # by a name that only they hold
    "xl/workbook.xml": Diagnosis("an Excel workbook", "Save the column of text as Unicode text."),
    "ppt/presentation.xml": Diagnosis("a PowerPoint presentation", "Export its outline, and save that as .docx."),
    "META-INF/container.xml": Diagnosis("an EPUB book", "Convert it with `pandoc FILE -o book.docx`."),
    "content.xml": Diagnosis("an OpenDocument file", "Save it as .docx, as `soffice --convert-to docx FILE` does."),
}
_CHARACTERS = {"tab": " ", "ptab": " ", "noBreakHyphen": "-"}
_BREAKS = ("p", "br", "cr")
# Tracked deletions, a paragraph's settings (which have `tab` elements too), and a second copy of a text box.
_UNSHOWN = ("del", "moveFrom", "pPr", "Fallback")
_DAMAGE = (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, OSError, RuntimeError)


class _WordText:
    """Turns the XML of a document's parts into paragraphs. A paragraph's number stands for its line."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._paragraphs = ParagraphBuilder(source)
        self._number = 0
        self._depth = 0
        self._unshown_depth = 0  # that of the element that is being passed over, or 0
        self._in_text = False
        self._in_superscript = False

    def read(self, archive: zipfile.ZipFile, part: str) -> Iterator[Paragraph]:
        parser = expat.ParserCreate(namespace_separator=" ")
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        parser.StartDoctypeDeclHandler = self._refuse_entities
        with archive.open(part) as file:
            while piece := file.read(BLOCK_BYTES):
                parser.Parse(piece)
                if file.tell() - parser.CurrentByteIndex > _LARGEST_TAG:
                    raise past_limit(f"an XML tag is larger than the limit of {_LARGEST_TAG >> 20} MiB.", self._source)
                yield from self._paragraphs.take()
        parser.Parse(b"", True)
        self._paragraphs.end()
        yield from self._paragraphs.take()

    def _refuse_entities(self, *_: object) -> NoReturn:
        raise expat.ExpatError("it declares a DTD, which Word never does")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        namespace, _, tag = name.rpartition(" ")
        self._depth += 1
        if self._depth > DEEPEST_NESTING:
            cause = f"elements are nested more deeply than the limit of {DEEPEST_NESTING} levels."
            raise past_limit(cause, self._source, self._number)
        if self._unshown_depth:
            return
        if tag in _UNSHOWN:
            self._unshown_depth = self._depth
        elif "wordprocessingml" in namespace:
            self._in_text = tag == "t"
            self._number += tag == "p"
            if tag in _BREAKS:
                self._paragraphs.end()
            elif tag in _CHARACTERS:
                self._paragraphs.add(_CHARACTERS[tag], self._number)
            elif tag in ("r", "vertAlign"):
                self._in_superscript = "superscript" in attributes.values()
            elif tag == "altChunk":
                cause = "the document embeds another, whose text is left out."
                warn(DataError(cause, self._source), remedy="Open it in Word, and save it again.", kind="markup")

    def _end(self, name: str) -> None:
        if self._depth == self._unshown_depth:
            self._unshown_depth = 0
        self._depth -= 1
        self._in_text = False

    def _text(self, text: str) -> None:
        if self._in_text:
            self._paragraphs.add(text, self._number, self._in_superscript)


def _text_parts(archive: zipfile.ZipFile, source: str) -> list[str]:
    """Return the body and the notes, once their sizes are known to be within the limit."""
    names = set(archive.namelist())
    body = min((name for name in names if name.startswith("word/document") and name.endswith(".xml")), default=None)
    if body is None:
        raise refusal(next((found for name, found in _OTHER_ZIP_FILES.items() if name in names), ARCHIVE), source)
    parts = [body, *(name for name in _NOTES if name in names)]
    if any(archive.getinfo(part).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise zipfile.BadZipFile("Word does not use its kind of compression")  # and zipfile unpacks those without bound
    size = sum(archive.getinfo(part).file_size for part in parts)  # zipfile never unpacks more than is declared
    if size > LARGEST_TEXT:
        raise past_limit(f"its text unpacks to {size >> 20:,} MiB, over the limit of {LARGEST_TEXT >> 20} MiB.", source)
    return parts


def read_paragraphs(source: Source, on_error: OnError) -> Iterator[Paragraph]:
    """Yield the paragraphs of the body, with its tables and text boxes, and then those of the notes."""
    with SpooledTemporaryFile(_KEPT_IN_MEMORY) as file:
        for piece in source.raw_pieces():
            file.write(piece)
            if file.tell() > LARGEST_FILE:
                raise past_limit(f"the file is larger than the limit of {LARGEST_FILE >> 30} GiB.", source.name)
        if not file.tell():
            return
        try:
            with zipfile.ZipFile(file) as archive:
                text = _WordText(source.name)
                for part in _text_parts(archive, source.name):
                    yield from text.read(archive, part)
        except DataError:
            raise
        except (*_DAMAGE, ValueError, LookupError, OverflowError) as error:  # the last three: wild offsets and names
            cause = f"this is not a Word document, or it is cut short or damaged ({error})."
            raise DataError(cause, source.name, remedy="Save or copy it again.", kind="file-type") from None
