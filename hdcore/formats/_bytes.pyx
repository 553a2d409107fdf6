"""This module checks UTF-8 and counts lines, sixteen bytes at a time. Python's own ways double the time of reading."""

from libc.string cimport memcpy, memset

cdef extern from * nogil:
    """
    #include <cstring>
    typedef unsigned char Lanes __attribute__((vector_size(16)));

    static inline Lanes lanes_at(const char* text) {
      Lanes lanes;
      std::memcpy(&lanes, text, 16);
      return lanes;
    }

    // Judges `steps` runs of 16 bytes. The three bytes before `text` must be readable.
    static bool breaks_utf8(const char* text, size_t steps) {
      Lanes bad = {};
      for (; steps > 0; --steps, text += 16) {
        const Lanes byte = lanes_at(text), last = lanes_at(text - 1);
        const auto due = (last >= 0xC0) | (lanes_at(text - 2) >= 0xE0) | (lanes_at(text - 3) >= 0xF0);
        const auto overlong =
            ((byte & 0xFE) == 0xC0) | ((last == 0xE0) & (byte < 0xA0)) | ((last == 0xF0) & (byte < 0x90));
        const auto no_character = (byte > 0xF4) | ((last == 0xED) & (byte >= 0xA0)) | ((last == 0xF4) & (byte >= 0x90));
        bad |= (Lanes)((due ^ ((byte & 0xC0) == 0x80)) | overlong | no_character);
      }
      const Lanes none = {};
      return std::memcmp(&bad, &none, 16) != 0;
    }

    // At most 255 steps, so that no lane overflows.
    static size_t breaks_in(const char* text, size_t steps) {
      Lanes counts = {};
      for (; steps > 0; --steps, text += 16) counts -= (Lanes)(lanes_at(text) == 10);
      size_t total = 0;
      for (int lane = 0; lane < 16; ++lane) total += counts[lane];
      return total;
    }
    """
    bint breaks_utf8(const char* text, size_t steps)
    size_t breaks_in(const char* text, size_t steps)


def is_utf8(bytes data):
    """Return whether `data` is valid UTF-8."""
    cdef const char* text = data
    cdef Py_ssize_t size = len(data), steps = size // 16
    cdef char edge[3 + 32]  # the first and the last bytes are judged between zeros
    memset(edge, 0, sizeof(edge))
    memcpy(edge + 3, text, min(size, 16))
    if steps == 0 or breaks_utf8(edge + 3, 1):
        return not breaks_utf8(edge + 3, 1)
    memset(edge, 0, sizeof(edge))
    memcpy(edge, text + 16 * steps - 3, 3 + size % 16)
    return not (breaks_utf8(text + 16, steps - 1) or breaks_utf8(edge + 3, 1))


def count_lines(bytes data):
    """Return the number of line breaks."""
    cdef const char* text = data
    cdef Py_ssize_t size = len(data), done = 0, count = 0, steps
    while size - done >= 16:
        steps = min((size - done) // 16, 255)
        count += breaks_in(text + done, steps)
        done += 16 * steps
    return count + data.count(b"\n", done)
