"""Splitting bytes into a column, and joining columns into bytes."""

import numpy as np

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memchr, memcmp, memcpy
from libcpp.vector cimport vector

from hdcore.corpus._interner cimport Interner


def intern(bytes data):
    """The codes of the NUL-terminated strings in `data`, and the distinct ones in the same form."""
    cdef const char* start = data
    cdef const char* stop = start + len(data)
    cdef const char* end
    cdef Interner interner
    codes = np.empty(np.count_nonzero(np.frombuffer(data, np.uint8) == 0), np.int32)  # faster than `data.count`
    cdef int32_t[::1] out = codes
    cdef Py_ssize_t i
    with nogil:
        for i in range(out.shape[0]):
            end = <const char*>memchr(start, 0, stop - start)
            out[i] = interner.add(start, end - start)
            start = end + 1
    return codes, interner.data()


def string_offsets(bytes data):
    """Where each NUL-terminated string starts in `data`, and where the last ends."""
    cdef const char* start = data
    cdef Py_ssize_t i, count = 0, size = len(data)
    for i in range(size):
        count += start[i] == 0
    offsets = np.zeros(count + 1, np.int64)
    cdef int64_t[::1] out = offsets
    for i in range(count):
        out[i + 1] = <const char*>memchr(start + out[i], 0, size - out[i]) + 1 - start
    return offsets


def compact(const int32_t[::1] codes, bytes data):
    """Like `intern`, of the strings of `data` that `codes` names, in the order that they have there."""
    cdef const char* start = data
    cdef const char* stop = start + len(data)
    cdef const char* end
    cdef vector[int32_t] recoded  # for each string, whether it is used, and then its new code
    cdef Interner interner
    cdef Py_ssize_t row
    cdef size_t code
    for row in range(codes.shape[0]):
        code = codes[row]
        if code >= recoded.size():
            if code >= <size_t>(stop - start):
                raise ValueError("a column has a code outside its vocabulary")
            recoded.resize(code + 1)
        recoded[code] = 1
    for code in range(recoded.size()):
        end = <const char*>memchr(start, 0, stop - start)
        if not end:
            raise ValueError("a column has a code outside its vocabulary")
        if recoded[code]:
            recoded[code] = interner.add(start, end - start)
        start = end + 1
    result = np.empty(codes.shape[0], np.int32)
    cdef int32_t[::1] out = result
    for row in range(codes.shape[0]):
        out[row] = recoded[codes[row]]
    return result, interner.data()


def distinct_rows(arrays):
    """Takes int32 arrays of one length. Gives the first row of each kind, and for each row the number of its kind."""
    cdef const int32_t[:, ::1] table = np.stack(arrays, axis=1)
    cdef Interner interner
    firsts, kinds = np.empty(table.shape[0], np.int64), np.empty(table.shape[0], np.int32)
    cdef int64_t[::1] first = firsts
    cdef int32_t[::1] kind = kinds
    cdef Py_ssize_t row, count = 0
    with nogil:
        for row in range(table.shape[0]):
            kind[row] = interner.add(<const char*>&table[row, 0], 4 * table.shape[1])
            if kind[row] == count:
                first[count] = row
                count += 1
    return firsts[:count], kinds


def attribute_values(bytes data, bytes key):
    """Like `intern`, of the value that each `Key=value|Key=value` string has for `key`."""
    cdef const char* at = data
    cdef const char* name = key
    cdef const char* end
    cdef const char* item_end
    cdef const char* value
    cdef Py_ssize_t size = len(key), value_size
    cdef const char* stop = at + len(data)
    cdef Interner interner
    cdef vector[int32_t] codes
    with nogil:
        while at < stop:
            end, value, value_size = <const char*>memchr(at, 0, stop - at), at, 0
            while end - at > size:
                item_end = <const char*>memchr(at, c'|', end - at)
                item_end = item_end if item_end else end
                if at[0] == name[0] and at[size] == c'=' and memcmp(at, name, size) == 0:
                    value, value_size = at + size + 1, item_end - at - size - 1
                    break
                at = item_end + 1
            codes.push_back(interner.add(value, value_size))
            at = end + 1
    return np.frombuffer((<char*>codes.data())[: 4 * codes.size()], np.int32), interner.data()


cdef struct Part:
    const char* data
    const int64_t* offsets  # null for a constant
    const int32_t* codes
    const int64_t* numbers  # if set, the part is a number, and `data` stands for a negative one
    int64_t size


cdef inline int64_t put(const Part* part, Py_ssize_t row, char* out) noexcept nogil:
    """The size of one cell, which is also written if `out` is set."""
    cdef const char* text = part.data
    cdef int64_t size = part.size, number, i
    if part.offsets:
        text += part.offsets[part.codes[row]]
        size = part.offsets[part.codes[row] + 1] - part.offsets[part.codes[row]] - 1
    elif part.numbers and part.numbers[row] >= 0:
        number, size = part.numbers[row], 1
        while number >= 10:
            number, size = number // 10, size + 1
        if out:
            number = part.numbers[row]
            for i in range(size - 1, -1, -1):
                out[i] = 48 + number % 10
                number //= 10
        return size
    if out:
        if size == 1:
            out[0] = text[0]
        else:
            memcpy(out, text, size)
    return size


def render(parts, Py_ssize_t rows, bytes negative=b"_"):
    """Row after row, each part's cell. A part is constant bytes, a Column, or an array of integers."""
    if rows == 0:
        return b""
    cdef vector[Part] plan
    cdef const int64_t[::1] wide
    cdef const int32_t[::1] codes
    alive = []
    for part in parts:
        if isinstance(part, bytes):
            plan.push_back(Part(part, NULL, NULL, NULL, len(part)))
        elif len(part) != rows:
            raise ValueError(f"a column has {len(part)} rows, not {rows}")
        elif isinstance(part, np.ndarray):
            alive.append(np.ascontiguousarray(part, np.int64))
            wide = alive[len(alive) - 1]
            plan.push_back(Part(negative, NULL, NULL, &wide[0], len(negative)))
        else:
            wide, codes = part.vocabulary.offsets, part.codes
            if part.codes.view(np.uint32).max() >= wide.shape[0] - 1:
                raise ValueError("a column has a code outside its vocabulary")
            plan.push_back(Part(part.vocabulary.data, &wide[0], &codes[0], NULL, 0))

    cdef int64_t size = 0
    cdef Py_ssize_t row
    cdef size_t p
    with nogil:
        for p in range(plan.size()):
            for row in range(rows):
                size += put(&plan[p], row, NULL)
    result = PyBytes_FromStringAndSize(NULL, size)
    cdef char* out = PyBytes_AS_STRING(result)
    with nogil:
        for row in range(rows):
            for p in range(plan.size()):
                out += put(&plan[p], row, out)
    return result
