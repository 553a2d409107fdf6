"""This module changes attributes in feature structures, and leaves the rest of their text as it is."""

import numpy as np

from libc.stdint cimport int32_t, int64_t
from libcpp.string cimport string
from libcpp.vector cimport vector

from hdcore.formats.ssf._syntax cimport *

cdef struct Cells:
    Span key
    const char* data
    const int64_t* offsets
    const int32_t* codes  # negative in the rows to leave alone


cdef inline Span cell(const Cells* cells, Py_ssize_t row) noexcept nogil:
    cdef const int64_t* offsets = cells.offsets + cells.codes[row]
    return between(cells.data + offsets[0], cells.data + offsets[1] - 1)


cdef inline int append_attribute(string& out, Span key, Span value) except -1 nogil:
    if value.size:
        out.append(b" ").append(key.text, key.size).append(b"='").append(value.text, value.size).push_back(c"'")
    return 0


cdef int patch_row(
    string& out, Span fs, const vector[Cells]& changes, Py_ssize_t row, vector[char]& due
) except -1 nogil:
    cdef const char* end = fs.text + fs.size
    cdef const char* at = first_attribute(fs)
    cdef bint is_fs = at != end
    cdef Attribute found
    cdef size_t c, opened
    cdef bint any_due = False
    for c in range(changes.size()):
        due[c] = changes[c].codes[row] >= 0
        any_due |= due[c]
    if not any_due:
        out.append(fs.text, fs.size)
        return 0
    opened = out.append(b"<fs").size()
    while next_attribute(at, end, &found):
        c = 0
        while c < changes.size() and not (changes[c].codes[row] >= 0 and same(found.key, changes[c].key)):
            c += 1
        if c == changes.size() or (due[c] and same(found.value, cell(&changes[c], row))):
            if not blank(at[0]) and out.size() == opened:  # it followed a bare `<`
                out.push_back(c' ')
            out.append(at, found.end - at)
        elif due[c]:
            append_attribute(out, found.key, cell(&changes[c], row))
        if c < changes.size():
            due[c] = False
        at = found.end
    for c in range(changes.size()):
        if due[c]:
            append_attribute(out, changes[c].key, cell(&changes[c], row))
    if not is_fs and out.size() == opened:
        out.resize(opened - 3)
    elif at == end:
        out.push_back(c'>')
    else:
        out.append(at, end - at)  # the `>`, and any other analyses
    return 0


def patch(structures, changes):
    """Return each row of the column `structures`, followed by a NUL.

    A change is (key, column of values, mask of the rows to change). An empty value removes the attribute.
    """
    cdef Py_ssize_t row, rows = len(structures)
    if rows == 0:
        return b""
    cdef vector[Cells] plan
    cdef const int64_t[::1] offsets
    cdef const int32_t[::1] codes
    cdef bytes name, data
    alive = []
    for key, column, mask in [*changes, ("", structures, True)]:
        name, data, offsets = key.encode(), column.vocabulary.data, column.vocabulary.offsets
        if len(column) != rows or column.codes.view(np.uint32).max() >= offsets.shape[0] - 1:
            raise ValueError("a column has the wrong length, or a code outside its vocabulary")
        codes = np.where(mask, column.codes, -1).astype(np.int32)
        alive.append((name, codes))
        plan.push_back(Cells(literal(name), data, &offsets[0], &codes[0]))
    cdef Cells given = plan.back()
    plan.pop_back()
    cdef vector[char] due = vector[char](plan.size())
    cdef string out
    with nogil:
        for row in range(rows):
            patch_row(out, cell(&given, row), plan, row, due)
            out.push_back(0)
    return out
