# The syntax of a feature structure, `<fs key='value' ...>`, with the slips that real files have.

from libc.string cimport memchr, memcmp, strlen
from libcpp.string cimport string

cdef struct Span:
    const char* text
    Py_ssize_t size

cdef struct Attribute:
    Span key, value
    const char* end
    bint misquoted


cdef inline bint blank(char c) noexcept nogil:
    return c == c' ' or c == c'\t'


cdef inline bint quote(char c) noexcept nogil:
    return c == c"'" or c == c'"'


cdef inline Span between(const char* start, const char* end) noexcept nogil:
    cdef Span span
    span.text, span.size = start, end - start
    return span


cdef inline Span literal(const char* text) noexcept nogil:
    return between(text, text + strlen(text))


cdef inline Span span_of(const string& text) noexcept nogil:
    return between(text.c_str(), text.c_str() + text.size())


cdef inline bint same(Span one, Span other) noexcept nogil:
    return one.size == other.size and (one.size == 0 or memcmp(one.text, other.text, one.size) == 0)


cdef inline bint says(Span span, const char* word) noexcept nogil:
    return <size_t>span.size == strlen(word) and memcmp(span.text, word, strlen(word)) == 0


cdef inline const char* find(const char* at, const char* end, char c) noexcept nogil:
    """`end` if it is not there."""
    cdef const char* found = <const char*>memchr(at, c, end - at)
    return found if found else end


cdef inline const char* past_blanks(const char* at, const char* end) noexcept nogil:
    while at < end and blank(at[0]):
        at += 1
    return at


cdef inline Span trimmed(const char* at, const char* end) noexcept nogil:
    at = past_blanks(at, end)
    while at < end and blank((end - 1)[0]):
        end -= 1
    return between(at, end)


cdef inline Span unquoted(Span span) noexcept nogil:
    while span.size > 1 and quote(span.text[span.size - 1]):
        span.size -= 1
    while span.size > 1 and quote(span.text[0]):
        span = between(span.text + 1, span.text + span.size)
    return span


cdef inline Span without_curly_quotes(Span span) noexcept nogil:
    """Word processors turn 'NP' into ‘NP’ or ’NP’. In UTF-8, U+2018 to U+201F are E2 80 98 to E2 80 9F."""
    if span.size < 6 or span.text[0] != <char>0xE2:
        return span
    cdef const char* last = span.text + span.size - 3
    if memcmp(span.text, b"\xe2\x80", 2) or memcmp(last, b"\xe2\x80", 2):
        return span
    return between(span.text + 3, last) if (span.text[2] & 0xF8) == 0x98 and (last[2] & 0xF8) == 0x98 else span


cdef inline const char* first_attribute(Span fs) noexcept nogil:
    """Just past `<fs`, or past the `<` of `<name='NP'>`; or the end if the text is no feature structure."""
    cdef const char* end = fs.text + fs.size
    if fs.size < 3 or fs.text[0] != c'<':
        return end
    cdef const char* key = past_blanks(fs.text + 1, end)
    if end - key >= 2 and key[0] | 32 == c'f' and key[1] | 32 == c's':
        return key + 2
    cdef const char* at = key
    while at < end and (c'a' <= at[0] | 32 <= c'z' or c'0' <= at[0] <= c'9' or at[0] == c'_'):
        at += 1
    return fs.text + 1 if key < at < end and at[0] == c'=' else end


cdef inline bint is_feature_structure(Span text) noexcept nogil:
    return first_attribute(text) != text.text + text.size or says(text, "<fs")


cdef inline bint closes(const char* at, const char* end) noexcept nogil:
    """Whether the first analysis ends here."""
    if at == end:
        return True
    if at[0] == c'/' and at + 1 < end and (blank((at - 1)[0]) or quote((at - 1)[0])):  # as in XML
        at += 1
    if at[0] != c'>':
        return False
    at = past_blanks(at + 1, end)
    if at < end and at[0] == c'|':
        at = past_blanks(at + 1, end)
        return at < end and at[0] == c'<'
    return at == end


cdef inline bint ends_value(const char* at, const char* end) noexcept nogil:
    """Quotes and `>` occur unescaped in values, so a value ends only before another `key=` or the last `>`."""
    cdef const char* key = past_blanks(at, end)
    if closes(key, end):
        return True
    if key == at:
        return False
    at = key
    while at < end and at[0] != c'=' and not blank(at[0]) and not quote(at[0]):
        at += 1
    return key < at < end and at[0] == c'='


cdef inline bint read_quoted(const char* start, const char* end, Attribute* found) noexcept nogil:
    cdef const char* at = find(start + 1, end, start[0])
    while at < end:
        if ends_value(at + 1, end):
            found.value, found.end = between(start + 1, at), at + 1
            return True
        if (at - 1)[0] == c'=':
            return False  # this opens the next value, so ours was never closed
        found.misquoted = True
        at = find(at + 1, end, start[0])
    return False


cdef inline bint next_attribute(const char* at, const char* end, Attribute* found) noexcept nogil:
    """Reads the attribute at or after `at`. False at the end of the first analysis."""
    cdef const char* start = past_blanks(at, end)
    if closes(start, end):
        return False
    at = start
    while at < end and at[0] != c'=' and not blank(at[0]) and not closes(at, end):
        at += 1
    found.key, found.value, found.end, found.misquoted = between(start, at), between(at, at), at, False
    if at == end or at[0] != c'=':
        return True
    at = start = at + 1
    if start < end and quote(start[0]) and read_quoted(start, end, found):
        if start[0] == c"'" or not says(found.key, "af") or not memchr(start, c'=', found.end - start):
            return True  # otherwise the root is a quotation mark, and the value has run on into the next
    while at < end and not ((blank(at[0]) or at[0] == c'>') and ends_value(at, end)):
        at = past_blanks(at, end) if blank(at[0]) else at + 1
    found.value, found.end = unquoted(between(start, at)), at
    found.misquoted = found.value.size != at - start
    found.value = without_curly_quotes(found.value)
    return True
