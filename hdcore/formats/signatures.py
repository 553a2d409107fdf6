"""This module tells from a file's first bytes what kind of file it is, when it is not plain text or a treebank."""

import re

from hdcore.errors import DataError
from hdcore.text.encodings import Diagnosis

ZIP_MAGIC = b"PK\x03\x04"

_SAVE_AS_DOCX = "Save it as .docx, as `soffice --convert-to docx FILE` does."
_UNPACK = "Unpack it, and name the folder."
ARCHIVE = Diagnosis("a ZIP archive", _UNPACK)
# Each pattern matches the start of a file.
_UNREADABLE = {
    rb"(?:\xef\xbb\xbf)?\s{0,20}%PDF-\d": Diagnosis(
        "a PDF file", "Extract its text with `pdftotext FILE`, or by OCR if that gives broken Devanagari."
    ),
    rb"\xd0\xcf\x11\xe0": Diagnosis(
        "a Microsoft Office file in the old binary format, such as Word's .doc, or one locked by a password",
        _SAVE_AS_DOCX,
    ),
    rb"\{\\rtf\d": Diagnosis("an RTF document", _SAVE_AS_DOCX),
    re.escape(ZIP_MAGIC): Diagnosis("a ZIP archive or an Office document", "Save what it holds as plain text."),
    rb"7z\xbc\xaf|Rar!\x1a|.{257}ustar[\0 ]": Diagnosis("an archive of files (7z, RAR or tar)", _UNPACK),
    rb"\x04\x22\x4d\x18": Diagnosis("compressed with LZ4", "Unpack it with `lz4 -d FILE`."),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF.{4}WEBP": Diagnosis(
        "an image", "Extract its text by OCR, as `tesseract FILE - -l hin` does."
    ),
    rb"PAR1\x15": Diagnosis("a Parquet file, which hdcore only writes", "Save the text as JSON Lines."),
}

_DOCUMENT_BY_SUFFIX = {
    ".docx": "docx",
    ".html": "html",
    ".htm": "html",
    ".xhtml": "html",
    ".md": "markdown",
    ".markdown": "markdown",
    ".srt": "srt",
    ".vtt": "vtt",
}
DOCUMENTS = tuple(dict.fromkeys(_DOCUMENT_BY_SUFFIX.values()))
_DOCUMENT_START = {
    "html": rb"(?is)\s*(?:<\?xml[^>]*>\s*)?(?:<!--[^>]*>\s*){0,9}<(?:!doctype\s+html|html)[\s>]",
    "vtt": rb"\s*WEBVTT(?:[ \t\n]|$)",
    "srt": rb"\s*\d+[ \t]*\n\s*\d+:\d\d:\d\d[,.]\d+ *--> *\d",
}
_HTML_CHARSET = rb"(?i)<(?:meta\s[^<>]{0,200}charset|\?xml\s[^<>]{0,50}encoding)\s?=\s?[\"']?([\w-]{1,30})"


def refusal(found: Diagnosis, source: str) -> DataError:
    """Return the error for a file that hdcore cannot read."""
    return DataError(f"this is {found.name}.", source, remedy=found.remedy, kind="file-type")


def unreadable_kind(start: bytes) -> Diagnosis | None:
    """Return what a file is, if its first bytes show that it holds no text."""
    return next((found for pattern, found in _UNREADABLE.items() if re.match(pattern, start, re.DOTALL)), None)


def document_kind(suffix: str, start: bytes) -> str | None:
    """Return one of DOCUMENTS, or None, from a file's ending and the start of its text."""
    by_content = next((kind for kind, pattern in _DOCUMENT_START.items() if re.match(pattern, start)), None)
    return by_content or _DOCUMENT_BY_SUFFIX.get(suffix)


def declared_encoding(start: bytes) -> str | None:
    """Return the encoding that a web page names for itself."""
    match = re.search(_HTML_CHARSET, start[:4096]) if start.lstrip().startswith(b"<") else None
    return match[1].decode() if match else None
