"""This module makes many replacements in a batch's words, several times as fast as `str.replace` and without the GIL."""

from cpython.mem cimport PyMem_Free
from cpython.unicode cimport PyUnicode_AsWideCharString, PyUnicode_FromWideChar
from libc.stddef cimport wchar_t
from libcpp.utility cimport pair
from libcpp.vector cimport vector

cdef extern from "<wchar.h>" nogil:
    const wchar_t* wmemchr(const wchar_t* text, wchar_t character, size_t size)
    int wmemcmp(const wchar_t* one, const wchar_t* other, size_t size)

ctypedef vector[wchar_t] Text

cdef enum:
    LONG_TEXT = 2000  # characters; `str.replace` is faster on fewer


cdef Text characters_of(str text):
    cdef Py_ssize_t size
    cdef wchar_t* start = PyUnicode_AsWideCharString(text, &size)
    cdef Text result
    result.assign(start, start + size)
    PyMem_Free(start)
    return result


cdef int replace(Text& text, const Text& old, const Text& new, const size_t* counts, Text& spare) except -1 nogil:
    """Search for the rarest character of `old`. `counts` estimates how common each is, by its low byte."""
    cdef size_t i, rarest = 0
    for i in range(old.size()):
        if counts[old[i] & 0xFF] < counts[old[rarest] & 0xFF]:
            rarest = i
    cdef const wchar_t* copied = text.data()
    cdef const wchar_t* end = copied + text.size()
    cdef const wchar_t* at = copied
    spare.clear()
    while <size_t>(end - at) >= old.size():
        at = wmemchr(at + rarest, old[rarest], end - at - old.size() + 1)
        if not at:
            break
        at -= rarest
        if wmemcmp(at, old.const_data(), old.size()):
            at += 1
            continue
        spare.insert(spare.end(), copied, at)
        spare.insert(spare.end(), new.const_begin(), new.const_end())
        at = copied = at + old.size()
    if copied != text.data():
        spare.insert(spare.end(), copied, end)
        text.swap(spare)
    return 0


def replace_each(str text, dict replacements):
    """Do `text.replace(old, new)` for each item in turn."""
    if len(text) < LONG_TEXT or "" in replacements:
        for old, new in replacements.items():
            text = text.replace(old, new)
        return text
    cdef vector[pair[Text, Text]] pairs
    for old, new in replacements.items():
        pairs.push_back(pair[Text, Text](characters_of(old), characters_of(new)))
    cdef Text result = characters_of(text), spare
    cdef vector[size_t] counts = vector[size_t](256)
    cdef size_t i
    with nogil:
        for i in range(result.size()):
            counts[result[i] & 0xFF] += 1
        for i in range(pairs.size()):
            replace(result, pairs[i].first, pairs[i].second, counts.data(), spare)
    return PyUnicode_FromWideChar(result.data(), result.size())
