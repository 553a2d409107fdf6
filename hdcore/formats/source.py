"""This module opens input files, however they were saved, and gives their text as blocks of UTF-8 lines."""

import codecs
import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from pathlib import Path
from typing import IO, TypeAlias

from hdcore.errors import DataError, UsageError, option
from hdcore.formats import signatures
from hdcore.formats._bytes import count_lines, is_utf8
from hdcore.formats.decompression import LONGEST_MAGIC, ZSTD, decompressed, library_for
from hdcore.text.encodings import ISCII, is_iscii

PathLike: TypeAlias = str | os.PathLike[str]

BLOCK_BYTES = 1 << 18  # read at a time
LONGEST_LINE = 1 << 20  # bytes
COMPRESSORS = {".gz": "gzip", ".xz": "lzma", ".bz2": "bz2", ".zst": ZSTD}  # the module for each ending

_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass(frozen=True)
class Block:
    """Some lines of a file, and the number of the first."""

    data: bytes
    line: int


def plain_suffix(name: PathLike) -> str:
    """Return a name's ending under any compression: `.conllu` for `news.conllu.gz`."""
    path = Path(os.fspath(name).lower())
    return Path(path.stem).suffix if path.suffix in COMPRESSORS else path.suffix


def _guess_encoding(start: bytes) -> str:
    for bom, encoding in _BOMS.items():
        if start.startswith(bom):
            return encoding
    # UTF-16 without a BOM: the high bytes of Latin and Indian letters are control codes.
    for encoding, high_bytes in (("utf-16-le", start[1:2000:2]), ("utf-16-be", start[0:2000:2])):
        controls = sum(byte in (0, 6, 9, 11, 12) for byte in high_bytes)
        if controls > 0.8 * len(high_bytes) and 0 in high_bytes and start.strip(b"\0"):
            return encoding
    # Pages that claim a legacy encoding are often UTF-8 all the same, so the claim counts only if they are not.
    declared = signatures.declared_encoding(start)
    if declared and (start.isascii() or not is_utf8(start.rstrip(bytes(range(128, 256))))):
        with suppress(LookupError, UnicodeError):
            if b"<a>".decode(declared) == "<a>":  # which rules out UTF-16, and codecs that are not for text
                name = codecs.lookup(declared).name
                return "cp1252" if name in ("ascii", "iso8859-1") else name  # as browsers do
    return "utf-8"


class _Transcoder:
    """Converts pieces of text in any encoding to UTF-8."""

    def __init__(self, encoding: str) -> None:
        self._decoder = codecs.getincrementaldecoder(encoding)()

    def to_utf8(self, piece: bytes, final: bool) -> bytes:
        return self._decoder.decode(piece, final).encode()


class _Utf8Check:
    """UTF-8 needs only checking. A character that the end of a piece may have cut waits for the next piece."""

    def __init__(self) -> None:
        self._waiting: bytes | None = None

    def to_utf8(self, piece: bytes, final: bool) -> bytes:
        data = piece.removeprefix(codecs.BOM_UTF8) if self._waiting is None else self._waiting + piece
        leads = [at for at in range(max(len(data) - 3, 0), len(data)) if data[at] >= 0xC0 and not final]
        cut = max(leads, default=len(data))
        data, self._waiting = data[:cut], data[cut:]
        return data if is_utf8(data) else data.decode().encode()  # which raises the error


class _Counted(io.RawIOBase):
    """A stream that reports the bytes taken from it, and names itself in its errors."""

    def __init__(self, stream: IO[bytes], name: str, on_bytes: Callable[[int], None]) -> None:
        self._stream = stream
        self._name = name
        self._on_bytes = on_bytes

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        try:
            data = self._stream.read(len(buffer))
        except OSError as error:
            if error.errno:
                error.filename = self._name
            raise
        buffer[: len(data)] = data
        self._on_bytes(len(data))
        return len(data)


class Source:
    """An input file, to be read once.

    Args:
        path: The file, or `-` for standard input.
        encoding: The text's encoding. By default it is detected.
        on_bytes: Is told how many bytes each read takes from the file.
        data: Stands in for the file's bytes.

    Attributes:
        name: What messages call the file.
        longest_line: The limit on a line, in bytes.
    """

    longest_line = LONGEST_LINE

    def __init__(
        self,
        path: PathLike,
        encoding: str | None = None,
        on_bytes: Callable[[int], None] = lambda count: None,
        data: bytes | None = None,
    ) -> None:
        self._path = os.fspath(path)
        self._on_bytes = on_bytes
        self._data = data
        self.name = "<stdin>" if self._path == "-" else os.fsencode(self._path).decode(errors="replace")
        try:
            b"a".decode(encoding or "utf-8", "ignore")
        except LookupError:
            if "iscii" in (encoding or "").lower():
                raise UsageError("Python has no ISCII codec.", remedy=ISCII.remedy) from None
            raise UsageError(f"'{encoding}' is no text encoding.", remedy="Try utf-8, utf-16 or cp1252.") from None
        self._encoding = encoding and codecs.lookup(encoding).name
        self._line = 1
        self._raw_pieces = self._read_pieces()
        self._pieces = self._decode_pieces()

    @cached_property
    def document(self) -> str | None:
        """The kind of document that the file is, such as "html", or None. Assign to it to say so yourself."""
        if self._first_raw_piece.startswith(signatures.ZIP_MAGIC):
            return "docx"
        kind = signatures.document_kind(plain_suffix(self.name), self.peek())
        return None if kind == "docx" else kind  # text under that name is still text

    def peek(self) -> bytes:
        """Return the start of the text, for telling its format."""
        return self._first_piece

    def raw_pieces(self) -> Iterator[bytes]:
        """Yield the file's bytes, decompressed but not decoded."""
        return filter(None, chain([self._first_raw_piece], self._raw_pieces))

    def texts(self) -> Iterator[str]:
        """Yield the text in pieces that end anywhere, with `\\n` for every line end."""
        return (piece.decode() for piece in chain([self.peek()], self._pieces))

    def blocks(self, cut_at_spaces: bool = False) -> Iterator[Block]:
        """Yield runs of whole lines, with `\\n` for every line end. With `cut_at_spaces`, a line has no limit."""
        rest = self.peek()
        line = 1
        for piece in self._pieces:
            cut = rest.rfind(b"\n") + 1 or (rest.rfind(b" ") + 1 if cut_at_spaces else 0)
            if cut:
                yield Block(rest[:cut], line)
                line += count_lines(rest)
            rest = rest[cut:] + piece
            if len(rest) > self.longest_line and b"\n" not in rest[: self.longest_line + 1]:
                self._refuse_long_line(rest, line, cut_at_spaces)
        if rest:
            yield Block(rest, line)

    @cached_property
    def _first_raw_piece(self) -> bytes:
        return next(self._raw_pieces, b"")

    @cached_property
    def _first_piece(self) -> bytes:
        return next(self._pieces, b"")

    def _refuse_long_line(self, data: bytes, line: int, cut_at_spaces: bool) -> None:
        if not cut_at_spaces:
            cause = f"the line is longer than the limit of {self.longest_line >> 20} MiB."
            as_text = f", or read it as running text ({option('format', 'text', flag='--from')})"
            remedy = f"Break it up{as_text if self.longest_line == LONGEST_LINE else ''}."
            raise DataError(cause, self.name, line, remedy=remedy, kind="limit")
        if b" " not in data[: LONGEST_LINE + 1]:
            remedy = "Check that this is a text file."
            raise DataError("over 1 MiB of text has no space in it.", self.name, line, remedy=remedy, kind="limit")

    def _open(self) -> AbstractContextManager[IO[bytes]]:
        if self._data is not None:
            return io.BytesIO(self._data)
        return nullcontext(sys.stdin.buffer) if self._path == "-" else open(self._path, "rb")

    def _read_pieces(self) -> Iterator[bytes]:
        with self._open() as file:
            buffered = io.BufferedReader(_Counted(file, self.name, self._on_bytes))
            if library := library_for(buffered.peek(LONGEST_MAGIC)):
                yield from decompressed(buffered, library, BLOCK_BYTES, self.name)
            else:
                yield from iter(lambda: buffered.read(BLOCK_BYTES), b"")

    def _decode_pieces(self) -> Iterator[bytes]:
        if found := signatures.unreadable_kind(self._first_raw_piece):
            raise signatures.refusal(found, self.name)
        encoding = self._encoding or _guess_encoding(self._first_raw_piece)
        decoder = _Utf8Check() if encoding == "utf-8" else _Transcoder(encoding)
        held = b""
        for piece, following in pairwise(chain(self.raw_pieces(), [b""])):
            try:
                data = held + decoder.to_utf8(piece, final=not following)
            except UnicodeError as error:
                raise self._undecodable(error, encoding) from None
            held = b"\r" if following and data.endswith(b"\r") else b""  # its \n may start the next piece
            if b"\r" in data:
                data = data.removesuffix(held).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            if (nul := data.find(0)) >= 0:
                line = self._line + data.count(b"\n", 0, nul)
                remedy = f"If it is, name its encoding with {option('encoding')}."
                raise DataError("a NUL byte: this is not a text file.", self.name, line, remedy=remedy, kind="encoding")
            self._line += count_lines(data)
            yield data

    def _undecodable(self, error: UnicodeError, encoding: str) -> DataError:
        line = self._line
        found = "the text"
        if isinstance(error, UnicodeDecodeError):
            if is_iscii(error.object[error.start :]):
                return signatures.refusal(ISCII, self.name)
            before = error.object[: error.start].decode(error.encoding, "replace")
            line += before.count("\n") + before.count("\r") - before.count("\r\n")
            found = f"the byte 0x{error.object[error.start]:02X}"
        remedy = f"Name the file's encoding with {option('encoding')}, or save it as UTF-8."
        return DataError(f"{found} is not valid {encoding.upper()}.", self.name, line, remedy=remedy, kind="encoding")
