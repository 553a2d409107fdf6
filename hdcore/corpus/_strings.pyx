"""Splitting bytes into a column, and joining columns into bytes."""

import numpy as np

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t
from libc.string cimport memchr, memcmp, memcpy
from libcpp.string cimport string, to_string
from libcpp.vector cimport vector

from hdcore.corpus._interner cimport Interner

cdef enum:
    LONG_DATA = 2048  # bytes; from about here, NumPy's vectorised count repays the calls


cdef Py_ssize_t string_count(bytes data) except -1:
    cdef const char* start = data
    cdef Py_ssize_t i, count = 0, size = len(data)
    if size > LONG_DATA:
        return size - np.count_nonzero(np.frombuffer(data, np.uint8))
    for i in range(size):
        count += start[i] == 0
    return count


def intern(bytes data):
    """The codes of the NUL-terminated strings in `data`, and the distinct ones in the same form."""
    cdef const char* start = data
    cdef const char* stop = start + len(data)
    cdef const char* end
    cdef Interner interner
    codes = np.empty(string_count(data), np.int32)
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
    cdef Py_ssize_t i, count = string_count(data), size = len(data)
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


ctypedef fused index_t:
    int32_t
    int64_t


def mask_at(mask, const index_t[::1] indices):
    """`mask[indices]`, but False for an index outside it, a negative one too. It is faster than NumPy's `take`."""
    cdef const uint8_t[::1] table = np.append(mask, False).view(np.uint8)
    result = np.empty(indices.shape[0], bool)
    cdef uint8_t[::1] out = result.view(np.uint8)
    cdef size_t outside = table.shape[0] - 1
    cdef Py_ssize_t row
    for row in range(indices.shape[0]):
        out[row] = table[min(<size_t>indices[row], outside)]
    return result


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


cdef enum:
    SHORT_CELL = 64  # bytes; copying always so many is faster than a branch on each cell's size


cdef struct Part:
    const char* data  # strings that each end in NUL
    const char* data_end
    const int64_t* offsets
    const int32_t* codes  # null for a constant
    int64_t size  # of a constant
    bint is_field


cdef inline int64_t largest_code(const int32_t* codes, Py_ssize_t rows) noexcept nogil:
    """A negative code counts as a huge one."""
    cdef uint32_t most = 0
    cdef Py_ssize_t row
    for row in range(rows):
        most = max(most, <uint32_t>codes[row])
    return most


cdef inline int64_t total_size(const Part* part, Py_ssize_t rows) noexcept nogil:
    cdef int64_t size, total = 0
    cdef Py_ssize_t row
    if not part.codes:
        return part.size * rows
    for row in range(rows):
        size = part.offsets[part.codes[row] + 1] - part.offsets[part.codes[row]] - 1
        total += size + part.is_field * (1 + (size == 0))
    return total


cdef inline char* put(const Part* part, Py_ssize_t row, char* out, bint has_room) noexcept nogil:
    """Write one cell, and return its end. If `has_room`, more than SHORT_CELL bytes from `out` on may be written."""
    cdef const char* text = part.data
    cdef int64_t size = part.size
    if part.codes:
        text += part.offsets[part.codes[row]]
        size = part.offsets[part.codes[row] + 1] - part.offsets[part.codes[row]] - 1
    if part.is_field:
        out[0] = c'\t'
        out += 1
    if has_room and size <= SHORT_CELL and part.data_end - text >= SHORT_CELL:
        memcpy(out, text, SHORT_CELL)
    else:
        memcpy(out, text, size)
    if part.is_field:
        out[0] = text[0] | c'_' * (size == 0)
        size += size == 0
    return out + size


cdef tuple spelt(numbers, bytes negative):
    """The codes and the strings of an array of integers."""
    cdef const int64_t[::1] values = np.ascontiguousarray(numbers, np.int64)
    cdef int64_t i, most = numbers.max()
    cdef string data = negative + b"\0"
    if most < values.shape[0]:  # as for IDs and heads, where each number is worth spelling just once
        codes = np.maximum(values, -1).astype(np.int32) + 1
        for i in range(most + 1):
            data.append(to_string(i)).push_back(0)
    else:
        codes = np.arange(1, values.shape[0] + 1, dtype=np.int32) * (numbers >= 0)
        for i in range(values.shape[0]):
            data.append(to_string(values[i])).push_back(0)
    return codes, data


def render(parts, Py_ssize_t rows, bytes negative=b"_", fields=()):
    """Row after row, each part's cell. A part is constant bytes, a Column, or an array of integers.

    The parts whose indices are in `fields` are written as in CoNLL: after a tab, and as `_` where they are empty.
    """
    if rows == 0:
        return b""
    cdef vector[Part] plan
    cdef Part step
    cdef const int64_t[::1] offsets
    cdef const int32_t[::1] codes
    cdef bytes data
    alive = []
    for index, part in enumerate(parts):
        if isinstance(part, bytes):
            data = part
            step = Part(NULL, NULL, NULL, NULL, len(part), False)
        elif len(part) != rows:
            raise ValueError(f"a column has {len(part)} rows, not {rows}")
        else:
            if isinstance(part, np.ndarray):
                code_array, data = spelt(part, negative)
                offset_array = string_offsets(data)
            else:
                code_array, data, offset_array = part.codes, part.vocabulary.data, part.vocabulary.offsets
            codes, offsets = code_array, offset_array
            if largest_code(&codes[0], rows) >= offsets.shape[0] - 1:
                raise ValueError("a column has a code outside its vocabulary")
            alive += [code_array, offset_array]
            step = Part(NULL, NULL, &offsets[0], &codes[0], 0, index in fields)
            if data == b"\0":  # many columns are wholly empty
                if not step.is_field:
                    continue
                data = b"\t_"
                step = Part(NULL, NULL, NULL, NULL, 2, False)
        if len(data) < SHORT_CELL * rows:  # a slice may have a huge vocabulary, which is not worth a padded copy
            data += bytes(SHORT_CELL)
        alive.append(data)
        step.data = data
        step.data_end = step.data + len(data)
        plan.push_back(step)

    cdef int64_t size = 0
    cdef Py_ssize_t row
    cdef const Part* first = plan.data()
    cdef size_t p, count = plan.size()
    with nogil:
        for p in range(count):
            size += total_size(first + p, rows)
    result = PyBytes_FromStringAndSize(NULL, size)
    cdef char* out = PyBytes_AS_STRING(result)
    cdef char* end = out + size
    with nogil:
        for row in range(rows):
            for p in range(count):
                out = put(first + p, row, out, end - out > SHORT_CELL)
    return result
