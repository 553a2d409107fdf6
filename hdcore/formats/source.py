"""Input files, however they were saved, as blocks of UTF-8 lines."""

import codecs
import importlib
import io
import os
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TypeAlias

from hdcore.errors import DataError, UsageError
from hdcore.formats._bytes import count_lines, is_utf8

PathLike: TypeAlias = str | os.PathLike[str]

BLOCK_BYTES = 1 << 18
LONGEST_LINE = 1 << 20  # bytes
COMPRESSORS = {".gz": "gzip", ".xz": "lzma", ".bz2": "bz2"}

_MAGIC = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\0": "lzma", **{b"BZh%d1AY&SY" % n: "bz2" for n in range(1, 10)}}
_MAGIC[b"BZh9\x17rE8P"] = "bz2"  # an empty one
_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass(frozen=True)
class Block:
    data: bytes
    line: int  # the number of its first line


def expand_folders(paths: Iterable[PathLike]) -> list[str]:
    """Each folder gives way to the files under it, in name order, without hidden ones."""
    found = []
    for path in [os.fspath(path) for path in paths]:
        if path != "-" and os.path.isdir(path):
            files = sorted(file.relative_to(path) for file in Path(path).rglob("*") if file.is_file())
            found += [os.path.join(path, f) for f in files if not any(part.startswith(".") for part in f.parts)]
        else:
            found.append(path)
    return found


def plain_suffix(name: PathLike) -> str:
    """`.conllu` for `news.conllu.gz`."""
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
    return "utf-8"


class _Transcoder:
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
        self._stream, self._name, self._on_bytes = stream, name, on_bytes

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
    """A file, or standard input for `-`, to be read once. `data` stands in for the file's bytes."""

    longest_line = LONGEST_LINE

    def __init__(
        self,
        path: PathLike,
        encoding: str | None = None,
        on_bytes: Callable[[int], None] = lambda count: None,
        data: bytes | None = None,
    ) -> None:
        self._path, self._on_bytes, self._data = os.fspath(path), on_bytes, data
        self.name = "<stdin>" if self._path == "-" else os.fsencode(self._path).decode(errors="replace")
        try:
            b"a".decode(encoding or "utf-8", "ignore")
        except LookupError:
            raise UsageError(f"'{encoding}' is no text encoding. Try utf-8, utf-16 or cp1252.") from None
        self._encoding = encoding and codecs.lookup(encoding).name
        self._line = 1
        self._pieces = self._decoded_pieces()
        self._ahead: list[bytes] = []

    def peek(self) -> bytes:
        """The start of the text, for telling its format."""
        if not self._ahead:
            self._ahead.append(next(self._pieces, b""))
        return self._ahead[0]

    def blocks(self, cut_at_spaces: bool = False) -> Iterator[Block]:
        """Runs of whole lines, with `\\n` for every line end. With `cut_at_spaces`, a line may be of any length."""
        rest, line = self.peek(), 1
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

    def _refuse_long_line(self, data: bytes, line: int, cut_at_spaces: bool) -> None:
        if not cut_at_spaces:
            other_way = ", or read it as running text (--from text)" * (self.longest_line == LONGEST_LINE)
            cause = f"the line is longer than the limit of {self.longest_line >> 20} MiB. Break it up{other_way}."
            raise DataError(cause, self.name, line)
        if b" " not in data[: LONGEST_LINE + 1]:
            raise DataError("over 1 MiB of text has no space in it. Check that this is a text file.", self.name, line)

    def _open(self) -> AbstractContextManager[IO[bytes]]:
        if self._data is not None:
            return io.BytesIO(self._data)
        return nullcontext(sys.stdin.buffer) if self._path == "-" else open(self._path, "rb")

    def _raw_pieces(self) -> Iterator[bytes]:
        with ExitStack() as stack:
            file = stack.enter_context(self._open())
            buffered = io.BufferedReader(_Counted(file, self.name, self._on_bytes))
            start = buffered.peek(10)
            module = next((module for magic, module in _MAGIC.items() if start.startswith(magic)), None)
            if module is None:
                yield from iter(lambda: buffered.read(BLOCK_BYTES), b"")
                return
            library = importlib.import_module(module)
            stream = stack.enter_context(library.open(buffered))
            try:
                yield from iter(lambda: stream.read(BLOCK_BYTES), b"")
            except (EOFError, OSError, zlib.error, getattr(library, "LZMAError", OSError)) as error:
                cause = f"the compressed file is cut short or damaged ({error}). Copy it again."
                raise DataError(cause, self.name) from None

    def _decoded_pieces(self) -> Iterator[bytes]:
        pieces = self._raw_pieces()
        piece = next(pieces, b"")
        encoding = self._encoding or _guess_encoding(piece)
        decoder = _Utf8Check() if encoding == "utf-8" else _Transcoder(encoding)
        held = b""
        while piece:
            following = next(pieces, b"")
            try:
                data = held + decoder.to_utf8(piece, final=not following)
            except UnicodeError as error:
                raise self._undecodable(error, encoding) from None
            held = b"\r" if following and data.endswith(b"\r") else b""  # its \n may start the next piece
            if b"\r" in data:
                data = data.removesuffix(held).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            if (nul := data.find(0)) >= 0:
                cause = "a NUL byte: this is not a text file. If it is, name its encoding with --encoding."
                raise DataError(cause, self.name, self._line + data.count(b"\n", 0, nul))
            self._line += count_lines(data)
            yield data
            piece = following

    def _undecodable(self, error: UnicodeError, encoding: str) -> DataError:
        line, found = self._line, "the text"
        if isinstance(error, UnicodeDecodeError):
            before = error.object[: error.start].decode(error.encoding, "replace")
            line += before.count("\n") + before.count("\r") - before.count("\r\n")
            found = f"the byte 0x{error.object[error.start]:02X}"
        cause = (
            f"{found} is not valid {encoding.upper()}. Name the file's encoding with --encoding, or save it as UTF-8."
        )
        return DataError(cause, self.name, line)
