"""The character loop of the tokeniser."""

import unicodedata

import numpy as np

cimport cython
from cpython.unicode cimport PyUnicode_DATA, PyUnicode_KIND, PyUnicode_READ
from libc.stdint cimport int32_t, uint8_t, uint32_t
from libcpp.vector cimport vector

from hdcore.corpus._interner cimport Interner

cdef enum Kind:
    UNSEEN
    SPACE
    NEWLINE
    LETTER     # or digit
    MARK       # belongs to the character before it
    INVISIBLE  # likewise, but is no token on its own
    PUNCTUATION
    SYMBOL

cdef enum:
    JOINER = 0x200D
    DANDA = 0x964

cdef uint8_t kinds[0x110000]  # filled as characters turn up; untouched pages cost nothing


cdef Kind classify(uint32_t code) except UNSEEN:
    character = chr(code)
    category = unicodedata.category(character)
    if character in "\n\r\v\f\x85\u2028\u2029":
        return NEWLINE
    if category[0] == "Z" or category == "Cc" or character in "\u200b\ufeff":
        return SPACE
    if category == "Cf" or 0xFE00 <= code <= 0xFE0F:
        return INVISIBLE
    if category[0] == "M" or 0x1F3FB <= code <= 0x1F3FF:  # skin tones
        return MARK
    if category[0] in "LN" or character == "॰":
        return LETTER
    return PUNCTUATION if category[0] == "P" or code < 128 else SYMBOL


@cython.final
cdef class Text:
    cdef int width
    cdef void* data
    cdef Py_ssize_t size

    cdef inline uint32_t at(self, Py_ssize_t i) noexcept:
        return PyUnicode_READ(self.width, self.data, i) if i < self.size else 32

    cdef inline Kind kind(self, Py_ssize_t i) except UNSEEN:
        cdef uint32_t code = self.at(i)
        if kinds[code] == UNSEEN:
            kinds[code] = classify(code)
        return <Kind>kinds[code]

    cdef inline Py_ssize_t skip(self, Py_ssize_t i, Kind lowest, Kind highest) except -1:
        while lowest <= self.kind(i) <= highest:
            i += 1
        return i

    cdef Py_ssize_t symbol_end(self, Py_ssize_t i) except -1:
        """Keeps an emoji sequence or a flag whole."""
        if 0x1F1E6 <= self.at(i) <= 0x1F1FF and 0x1F1E6 <= self.at(i + 1) <= 0x1F1FF:
            i += 1
        i = self.skip(i + 1, MARK, INVISIBLE)
        while self.at(i - 1) == JOINER and self.kind(i) == SYMBOL:
            i = self.skip(i + 1, MARK, INVISIBLE)
        return i

    cdef Py_ssize_t token_end(self, Py_ssize_t start, str text, compound) except -1:
        cdef Kind kind = self.kind(start)
        cdef uint32_t first = self.at(start)
        cdef Py_ssize_t end = start + 1
        if kind == SYMBOL:
            return self.symbol_end(start)
        if kind == PUNCTUATION:
            if (first == c'#' or first == c'@') and self.kind(end) == LETTER:
                while self.at(end) == c'_' or LETTER <= self.kind(end) <= INVISIBLE:
                    end += 1
                return end
            if first in (c'.', c'-', c'!', c'?', c'|', c'*', c'_', c'=', c'~', c'#', DANDA):
                while self.at(end) == first:
                    end += 1
            return self.skip(end, MARK, INVISIBLE)
        end = self.skip(start, LETTER, INVISIBLE)
        if self.kind(end) == PUNCTUATION and self.at(end) != DANDA:
            if match := compound(text, start):
                end = self.skip(max(end, <Py_ssize_t>match.end()), MARK, INVISIBLE)
        return end


cdef inline char* put_utf8(char* out, uint32_t code) noexcept:
    """Writes up to four bytes, and gives their end."""
    if code < 0x80:
        out[0] = code
        return out + 1
    if code < 0x800:
        out[0], out[1] = 0xC0 | code >> 6, 0x80 | (code & 0x3F)
        return out + 2
    if code < 0x10000:
        out[0] = 0xE0 | code >> 12
    else:
        out[0], out[1] = 0xF0 | code >> 18, 0x80 | (code >> 12 & 0x3F)
        out += 1
    out[1], out[2] = 0x80 | (code >> 6 & 0x3F), 0x80 | (code & 0x3F)
    return out + 3


def scan(str text, compound):
    """Cuts `text` into tokens: their codes, distinct strings, and rows of (start, end, line breaks before it).

    Where a word runs into punctuation, `compound(text, start)` may match a longer token.
    If `compound` is None, only white space ends a token.
    """
    cdef Text view = Text()
    view.width, view.data, view.size = PyUnicode_KIND(text), PyUnicode_DATA(text), len(text)
    code_array, span_array = np.empty(view.size, np.int32), np.empty((view.size, 3), np.int32)
    cdef int32_t[::1] codes = code_array
    cdef int32_t[:, ::1] spans = span_array
    cdef Interner interner
    cdef vector[char] form
    cdef char* form_end
    cdef Py_ssize_t start = 0, visible, end, count = 0, i
    cdef int32_t breaks = 0
    cdef uint32_t code
    while start < view.size:
        visible = view.skip(start, INVISIBLE, INVISIBLE)
        if view.kind(visible) <= NEWLINE:
            code = view.at(visible)
            if view.kind(visible) == NEWLINE and not (code == c'\r' and view.at(visible + 1) == c'\n'):
                breaks += 2 if code == 0x2029 else 1
            start = visible + 1
            continue
        end = view.skip(visible, LETTER, SYMBOL) if compound is None else view.token_end(visible, text, compound)
        if form.size() < <size_t>(4 * (end - start)):
            form.resize(4 * (end - start))
        form_end = form.data()
        for i in range(start, end):
            code = view.at(i)
            if 0xD800 <= code <= 0xDFFF:
                raise UnicodeEncodeError("utf-8", text, i, i + 1, "surrogates not allowed")
            form_end = put_utf8(form_end, code)
        codes[count] = interner.add(form.data(), form_end - form.data())
        spans[count, 0], spans[count, 1], spans[count, 2] = start, end, breaks
        start, breaks, count = end, 0, count + 1
    return code_array[:count].copy(), interner.data(), span_array[:count].astype(np.int64)
