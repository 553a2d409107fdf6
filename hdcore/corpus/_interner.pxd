from libc.stdint cimport int32_t
from libcpp.string cimport string

cdef extern from "common/interner.hpp" namespace "hdcore" nogil:
    cdef cppclass Interner:
        int32_t add(const char* text, size_t size) except +
        const string& data()
