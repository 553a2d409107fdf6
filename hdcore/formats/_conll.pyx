"""This module is the scanner for CoNLL-U, CoNLL-U Plus and CoNLL-X."""

import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memchr, memcmp, memcpy
from libcpp.string cimport string
from libcpp.vector cimport vector

from hdcore.corpus._interner cimport Interner

cdef extern from * nogil:
    """
    #include <cstring>
    #ifdef __SSE2__
    #include <emmintrin.h>
    #endif

    // A bit for each tab among the first 64 of `size` bytes. A call of memchr for each field takes twice as long.
    static inline uint64_t tab_bits(const char* text, size_t size) {
      size = size < 64 ? size : 64;
      uint64_t bits = 0;
    #ifdef __SSE2__
      if (size >= 16) {
        for (size_t step = 0; step < 64; step += 16) {
          const size_t at = step < size - 16 ? step : size - 16;  // runs overlap, to stay inside the text
          const __m128i run = _mm_loadu_si128((const __m128i*)(text + at));
          bits |= (uint64_t)_mm_movemask_epi8(_mm_cmpeq_epi8(run, _mm_set1_epi8(9))) << at;
        }
        return bits;
      }
    #endif
      for (const char* at = text; (at = (const char*)std::memchr(at, 9, text + size - at)); ++at) {
        bits |= (uint64_t)1 << (at - text);
      }
      return bits;
    }
    """
    uint64_t tab_bits(const char* text, size_t size)
    int __builtin_ctzll(uint64_t bits)

cdef enum:
    ID = 0
    FORM = 1
    LEMMA = 2
    HEAD = 6
    FIELDS = 10
    MOST_COLUMNS = 100  # in CoNLL-U Plus
    COMMENTS = ID  # neither ID nor HEAD is kept as text, so their slots hold the sentences' other lines
    BEFORE = HEAD

cdef struct Field:
    const char* text
    Py_ssize_t size


cdef inline bint blank(char c) noexcept nogil:
    return c == c' ' or c == c'\t'


cdef inline bint missing(Field field) noexcept nogil:
    return field.size == 0 or (field.size == 1 and field.text[0] == c'_')


cdef inline int64_t number(Field field) noexcept nogil:
    """Return -1 if the field is no number."""
    cdef int64_t value = 0
    cdef Py_ssize_t i
    if field.size == 0 or field.size > 9:
        return -1
    for i in range(field.size):
        if field.text[i] < c'0' or field.text[i] > c'9':
            return -1
        value = value * 10 + field.text[i] - 48
    return value


cdef inline bint range_or_empty_node(Field field) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(field.size):
        if field.text[i] == c'-' or field.text[i] == c'.':
            return number(Field(field.text, i)) >= 0 and number(Field(field.text + i + 1, field.size - i - 1)) >= 0
    return False


cdef inline int add_field(const char* start, const char* stop, Field* fields, int count) noexcept nogil:
    while start < stop and start[0] == c' ':
        start += 1
    while start < stop and (stop - 1)[0] == c' ':
        stop -= 1
    if count < MOST_COLUMNS:
        fields[count] = Field(start, stop - start)
    return count + 1


cdef inline int split_at_tabs(const char* start, const char* end, Field* fields) noexcept nogil:
    cdef int count = 0
    cdef const char* run = start
    cdef const char* tab
    cdef uint64_t tabs
    while run < end:
        tabs = tab_bits(run, end - run)
        while tabs:
            tab = run + __builtin_ctzll(tabs)
            count = add_field(start, tab, fields, count)
            start = tab + 1
            tabs &= tabs - 1
        run += min(64, end - run)
    return add_field(start, end, fields, count)


cdef int split_at_blanks(const char* at, const char* end, Field* fields) noexcept nogil:
    cdef int count = 0
    cdef const char* start
    while at < end:
        start = at
        while at < end and not blank(at[0]):
            at += 1
        if count < MOST_COLUMNS:
            fields[count] = Field(start, at - start)
        count += 1
        while at < end and blank(at[0]):
            at += 1
    return count


cdef object to_array(const void* data, size_t count, dtype):
    array = np.empty(count, dtype)
    cdef unsigned char[::1] out = array.view(np.uint8)
    if count:
        memcpy(&out[0], data, out.shape[0])
    return array


@cython.final
cdef class Scanner:
    cdef vector[Interner] strings
    cdef vector[vector[int32_t]] codes
    cdef Interner after_strings, extra_strings
    cdef vector[int32_t] after_codes, extra_codes, heads
    cdef vector[int] layout  # for CoNLL-U Plus: the field that each column holds, or -1 for an extra one
    cdef string extra  # the present row's extra columns, each after a tab
    cdef vector[int64_t] lines, offsets
    cdef string comments, pending  # lines before the sentence, and other lines since its last word
    cdef bint broken
    cdef list faults

    def __cinit__(self, layout):
        self.layout = layout
        self.strings.resize(FIELDS)
        self.codes.resize(FIELDS)
        self.offsets.push_back(0)
        self.faults = []

    cdef inline int64_t words(self) noexcept nogil:
        return <int64_t>self.heads.size() - self.offsets.back()

    cdef int fail(self, int64_t line, const char* kind, Field found, int64_t figure) except -1 with gil:
        self.faults.append((line, kind.decode(), found.text[:found.size].decode(), figure))
        self.broken = True
        return 0

    cdef int split_standard_row(self, const char* start, const char* end, Field* fields, int64_t line) except -1 nogil:
        cdef int f, count = split_at_tabs(start, end, fields)
        if count < 8:
            f = split_at_blanks(start, end, fields)
            if f != 8 and f != FIELDS:  # nine might be eight with a space in the form
                return self.fail(line, "columns", Field(start, 0), f if count == 1 else count)
            count = f
        if count > FIELDS:
            return self.fail(line, "columns", Field(start, 0), count)
        for f in range(count, FIELDS):
            fields[f] = Field("_", 1)
        return 0

    cdef int split_plus_row(self, const char* start, const char* end, Field* fields, int64_t line) except -1 nogil:
        """ID is left with no text if it is not among the columns."""
        cdef Field cells[MOST_COLUMNS]
        cdef int f, expected = self.layout.size(), count = split_at_tabs(start, end, cells)
        if count != expected and (count > 1 or split_at_blanks(start, end, cells) != expected):
            return self.fail(line, "plus columns", Field(start, 0), count)
        for f in range(FIELDS):
            fields[f] = Field("_", 1)
        fields[ID] = Field(NULL, 0)
        self.extra.clear()
        for f in range(expected):
            if not cells[f].size and self.layout[f] != FORM:
                cells[f] = Field("_", 1)
            if self.layout[f] >= 0:
                fields[self.layout[f]] = cells[f]
            else:
                self.extra.append(b"\t").append(cells[f].text, cells[f].size)
        return 0

    cdef int read_line(self, const char* start, const char* end, int64_t line) except -1 nogil:
        cdef Field fields[MOST_COLUMNS]
        cdef int f
        cdef int64_t head = -1, identifier
        cdef string* other = &self.comments if self.words() == 0 and self.pending.empty() else &self.pending
        cdef bint form_is_first = not self.layout.empty() and self.layout[0] == FORM
        if start[0] == c'#' and not (form_is_first and memchr(start, c'\t', end - start)):
            other.append(start, end - start).push_back(c'\n')
            return 0
        if self.layout.empty():
            self.split_standard_row(start, end, fields, line)
        else:
            self.split_plus_row(start, end, fields, line)
        if self.broken:
            return 0

        identifier = number(fields[ID]) if fields[ID].text else self.words() + 1
        if identifier < 0 and range_or_empty_node(fields[ID]):
            for f in range(FIELDS):
                self.pending.append(fields[f].text, fields[f].size).push_back(c'\t')
            self.pending.pop_back()
            self.pending.append(self.extra).push_back(c'\n')
            return 0
        if identifier != self.words() + 1:
            return self.fail(line, "id", fields[ID], self.words() + 1)
        if fields[FORM].size == 0:
            return self.fail(line, "form", fields[FORM], 0)
        if not missing(fields[HEAD]):
            head = number(fields[HEAD])
            if head < 0:
                return self.fail(line, "head", fields[HEAD], 0)

        fields[BEFORE] = Field(self.pending.data(), self.pending.size())
        for f in range(FORM, FIELDS):
            if f != FORM and missing(fields[f]) and not (f == LEMMA and missing(fields[FORM])):
                fields[f].size = 0
            self.codes[f].push_back(self.strings[f].add(fields[f].text, fields[f].size))
        if not self.extra.empty():
            self.extra_codes.push_back(self.extra_strings.add(self.extra.data() + 1, self.extra.size() - 1))
        self.pending.clear()
        self.heads.push_back(<int32_t>head)
        self.lines.push_back(line)
        return 0

    cdef int end_sentence(self, int64_t line) except -1 nogil:
        cdef int64_t first = self.offsets.back(), words = self.words(), w
        if words == 0 and not self.broken:
            if self.pending.empty():
                return 0  # comments on their own wait for the next sentence
            self.fail(line - 1, "wordless", Field("", 0), 0)
        for w in range(first, first + words):
            if self.heads[w] > words and not self.broken:
                with gil:
                    self.faults.append((self.lines[w], "far head", str(self.heads[w]), words))
                self.broken = True
        if self.broken:
            self.drop_open_sentence()
        else:
            self.offsets.push_back(first + words)
            self.codes[COMMENTS].push_back(self.strings[COMMENTS].add(self.comments.data(), self.comments.size()))
            self.after_codes.push_back(self.after_strings.add(self.pending.data(), self.pending.size()))
        self.comments.clear()
        self.pending.clear()
        self.broken = False
        return 0

    cdef void drop_open_sentence(self) noexcept nogil:
        cdef int f
        for f in range(FORM, FIELDS):
            self.codes[f].resize(self.offsets.back())
        self.extra_codes.resize(min(<int64_t>self.extra_codes.size(), self.offsets.back()))
        self.heads.resize(self.offsets.back())
        self.lines.resize(self.offsets.back())


def scan(bytes data, int64_t line, list layout):
    """Read every sentence in `data`, which starts at line `line` and ends at the end of a sentence.

    For CoNLL-U Plus, `layout` has the field that each column holds, or -1 for an extra one. Otherwise it is empty.

    Returns:
        The sentence offsets, heads and line numbers. Then (codes, strings) for the comments, the eight text fields
        with the other lines before each word in HEAD's place, the lines after each last word, and the extra columns.
        Last the faults, as (line, kind, text found, figure), of the sentences that were left out.
    """
    if len(layout) > MOST_COLUMNS or max(layout, default=0) >= FIELDS:
        raise ValueError("the layout has too many columns, or names no field")
    cdef Scanner scanner = Scanner(layout)
    cdef const char* start = data
    cdef const char* stop = start + len(data)
    cdef const char* end
    cdef const char* following
    with nogil:
        while start < stop:
            end = <const char*>memchr(start, c'\n', stop - start)
            if end == NULL:
                end = stop
            following = end + 1
            if end - start >= 3 and memcmp(start, b"\xef\xbb\xbf", 3) == 0:  # files were joined, BOM and all
                start += 3
            while start < end and blank(start[0]):
                start += 1
            while start < end and blank((end - 1)[0]):
                end -= 1
            if start == end:
                scanner.end_sentence(line)
            elif not scanner.broken:
                scanner.read_line(start, end, line)
            start = following
            line += 1
        scanner.end_sentence(line)
    columns = [
        (to_array(scanner.codes[f].data(), scanner.codes[f].size(), np.int32), scanner.strings[f].data())
        for f in range(FIELDS)
    ]
    after_codes = to_array(scanner.after_codes.data(), scanner.after_codes.size(), np.int32)
    extra_codes = to_array(scanner.extra_codes.data(), scanner.extra_codes.size(), np.int32)
    return (
        to_array(scanner.offsets.data(), scanner.offsets.size(), np.int64),
        to_array(scanner.heads.data(), scanner.heads.size(), np.int32),
        to_array(scanner.lines.data(), scanner.lines.size(), np.int64),
        [*columns, (after_codes, scanner.after_strings.data()), (extra_codes, scanner.extra_strings.data())],
        scanner.faults,
    )
