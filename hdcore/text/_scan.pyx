"""This module has the tokeniser's loop over characters, and the sentence splitter's loop over tokens."""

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
    LETTER
    DIGIT
    MARK       # belongs to the character before it
    INVISIBLE  # likewise, but is no token on its own
    PUNCTUATION
    SYMBOL
    STROKE     # a token, not a character: the Latin l or I, which may stand for a danda

cdef enum:
    ESCAPE = 0x1B
    SOFT_HYPHEN = 0xAD
    VOWEL_SIGN_I = 0x93F
    VIRAMA = 0x94D
    DANDA = 0x964
    JOINER = 0x200D
    HYPHEN = 0x2010
    PARAGRAPH_SEPARATOR = 0x2029

WORD_TOKEN, NUMBER_TOKEN, PUNCTUATION_TOKEN, STROKE_TOKEN = LETTER, DIGIT, PUNCTUATION, STROKE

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
    if category[0] == "L" or character == "॰":
        return LETTER
    if category[0] == "N":
        return DIGIT
    return PUNCTUATION if category[0] == "P" or code < 128 else SYMBOL


cdef inline bint is_devanagari(uint32_t code) noexcept:
    return 0x900 <= code < DANDA


cdef inline bint is_consonant(uint32_t code) noexcept:
    """Return whether this is a Devanagari consonant, or the nukta that is part of one."""
    return 0x915 <= code <= 0x939 or 0x958 <= code <= 0x95F or code == 0x93C


cdef inline bint is_stroke(uint32_t code) noexcept:
    return code == c'l' or code == c'I'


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

    cdef Py_ssize_t colour_code_end(self, Py_ssize_t escape) noexcept:
        """Return the end of the terminal's colour code that this escape opens, or else of the escape."""
        cdef Py_ssize_t i = escape + 2
        while c'0' <= self.at(i) <= c';':
            i += 1
        return i + 1 if self.at(escape + 1) == c'[' and self.at(i) in (c'm', c'K') else escape + 1

    cdef Py_ssize_t symbol_end(self, Py_ssize_t i) except -1:
        """Keep an emoji sequence or a flag whole."""
        if 0x1F1E6 <= self.at(i) <= 0x1F1FF and 0x1F1E6 <= self.at(i + 1) <= 0x1F1FF:
            i += 1
        i = self.skip(i + 1, MARK, INVISIBLE)
        while self.at(i - 1) == JOINER and self.kind(i) == SYMBOL:
            i = self.skip(i + 1, MARK, INVISIBLE)
        return i

    cdef Py_ssize_t punctuation_end(self, Py_ssize_t start) except -1:
        """Keep a hashtag, a mention or a run such as `...` whole."""
        cdef uint32_t first = self.at(start)
        cdef Py_ssize_t end = start + 1
        if (first == c'#' or first == c'@') and LETTER <= self.kind(end) <= DIGIT:
            while self.at(end) == c'_' or LETTER <= self.kind(end) <= INVISIBLE:
                end += 1
            return end
        if first in (c'.', c'-', c'!', c'?', c'|', c'*', c'_', c'=', c'~', c'#', DANDA):
            while self.at(end) == first:
                end += 1
        if self.at(end) == VOWEL_SIGN_I and is_consonant(self.at(end + 1)):  # it starts a word, as in a PDF
            return end
        return self.skip(end, MARK, INVISIBLE)

    cdef inline Py_ssize_t strokes_end(self, Py_ssize_t i) except -1:
        """Return the end of the l, ll, I or II at `i` if it is no part of a Latin word, and otherwise `i`."""
        cdef Py_ssize_t end = i + 1 + (self.at(i + 1) == self.at(i))
        if not is_stroke(self.at(i)) or (LETTER <= self.kind(end) <= INVISIBLE and not is_devanagari(self.at(end))):
            return i
        return end

    cdef inline Py_ssize_t letters_end(self, Py_ssize_t i) except -1:
        """Return the end of a run of letters. A stroke that is typed against a Devanagari word is left out."""
        cdef uint32_t code
        while True:
            code = self.at(i)
            if is_stroke(code) and i > 0 and is_devanagari(self.at(i - 1)) and self.strokes_end(i) > i:
                return i
            if not LETTER <= self.kind(i) <= INVISIBLE:
                return i
            i += 1

    cdef inline bint sign_is_detached(self, Py_ssize_t end) except -1:
        """Return whether a space parts the word that ends here from its next sign, as in text from a PDF."""
        cdef uint32_t sign = self.at(end + 1)
        if self.at(end) != 32 or not is_devanagari(sign) or self.kind(end + 1) != MARK:
            return False
        if sign <= 0x903:  # the nasal signs and the visarga may follow a vowel
            return is_devanagari(self.at(end - 1))
        return is_consonant(self.at(end - 1)) and not (sign == VOWEL_SIGN_I and is_consonant(self.at(end + 2)))

    cdef inline bint may_join(self, Py_ssize_t start, Py_ssize_t mark) except -1:
        """Return whether a word and this mark may open a compound token. The search for one is slow."""
        if self.at(mark) == c'.' or self.at(mark) == c':':
            return True
        return self.at(mark) != DANDA and not (is_devanagari(self.at(start)) and self.kind(mark + 1) <= NEWLINE)

    cdef Py_ssize_t word_end(self, Py_ssize_t start, str text, compound) except -1:
        cdef Py_ssize_t end = self.letters_end(start + 1)
        if is_stroke(self.at(start)) and start > 0 and is_devanagari(self.at(start - 1)):
            return max(self.strokes_end(start), start + 1)
        while self.sign_is_detached(end):
            if self.at(end + 1) == VIRAMA and self.at(end + 2) == 32 and is_consonant(self.at(end + 3)):
                end += 2
            end = self.letters_end(end + 1)
        if self.kind(end) == PUNCTUATION and self.may_join(start, end):
            if match := compound(text, start):
                end = self.skip(max(end, <Py_ssize_t>match.end()), MARK, INVISIBLE)
        return end

    cdef Py_ssize_t continuation(self, Py_ssize_t start, Py_ssize_t end, str text, is_one_word) except -1:
        """Return where a word goes on that is hyphenated over a line end, or 0 if this one is not."""
        cdef bint is_soft = self.at(end - 1) == SOFT_HYPHEN
        if not is_soft and self.at(end) != c'-' and self.at(end) != HYPHEN:
            return 0
        cdef Py_ssize_t i = self.skip_spaces(end + (not is_soft))
        i += self.at(i) == c'\r' and self.at(i + 1) == c'\n'
        if self.at(i) != c'\n' and self.at(i) != c'\r':
            return 0
        i = self.skip_spaces(i + 1)
        if self.kind(i) == LETTER and (is_soft or is_one_word(text[start:end], text[i : self.letters_end(i + 1)])):
            return i
        return 0

    cdef inline Py_ssize_t skip_spaces(self, Py_ssize_t i) except -1:
        while i < self.size and self.kind(i) == SPACE:
            i += 1
        return i


cdef inline char* put_utf8(char* out, uint32_t code) noexcept:
    """Write up to four bytes, and return their end."""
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


cdef inline char* put_text(char* out, Text view, str text, Py_ssize_t start, Py_ssize_t end) except NULL:
    cdef Py_ssize_t i
    cdef uint32_t code
    for i in range(start, end):
        code = view.at(i)
        if 0xD800 <= code <= 0xDFFF:
            raise UnicodeEncodeError("utf-8", text, i, i + 1, "surrogates not allowed")
        out = put_utf8(out, code)
    return out


cdef struct Token:
    int32_t code, start, end, breaks, line, kind


def scan(str text, compound, is_one_word=None):
    """Cut `text` into tokens.

    Args:
        text: Any text.
        compound: Where a word runs into punctuation, `compound(text, start)` may match a longer token. If this is
            None, only white space ends a token.
        is_one_word: Says of the two halves of a word that is hyphenated over a line end whether they are one token.
            Its form has one space in place of the line end. If this is None, no token spans two lines.

    Returns:
        The tokens' codes, the distinct strings that those index, and then the other fields of `Tokens`.
    """
    cdef Text view = Text()
    view.width, view.data, view.size = PyUnicode_KIND(text), PyUnicode_DATA(text), len(text)
    cdef vector[Token] tokens
    tokens.reserve(view.size // 4)
    punctuation = {}
    cdef Interner interner
    cdef vector[char] form
    cdef char* form_end
    cdef Py_ssize_t start = 0, visible, end, first_half_end, second_half
    cdef int32_t breaks = 0, line = 1, form_code, form_count = 0
    cdef uint32_t code
    cdef Kind kind
    while start < view.size:
        visible = view.skip(start, INVISIBLE, INVISIBLE)
        kind = view.kind(visible)
        if kind <= NEWLINE:
            code = view.at(visible)
            if kind == NEWLINE and not (code == c'\r' and view.at(visible + 1) == c'\n'):
                breaks += 2 if code == PARAGRAPH_SEPARATOR else 1
            start = view.colour_code_end(visible) if code == ESCAPE else visible + 1
            continue

        second_half = 0
        if compound is None:
            end = view.skip(visible, LETTER, SYMBOL)
        elif kind == SYMBOL:
            end = view.symbol_end(visible)
        elif kind == PUNCTUATION:
            end = view.punctuation_end(visible)
        else:
            end = view.word_end(visible, text, compound)
            if end - visible <= 2 and view.strokes_end(visible) == end:
                kind = STROKE
            elif is_one_word is not None and kind == LETTER:
                second_half = view.continuation(visible, end, text, is_one_word)
        first_half_end = end
        if second_half:
            first_half_end += view.at(end - 1) != SOFT_HYPHEN
            end = view.letters_end(second_half + 1)

        if form.size() < <size_t>(4 * (end - start)):
            form.resize(4 * (end - start))
        form_end = put_text(form.data(), view, text, start, first_half_end)
        if second_half:
            form_end = put_text(put_utf8(form_end, 32), view, text, second_half, end)
        form_code = interner.add(form.data(), form_end - form.data())
        if form_code == form_count:
            form_count += 1
            if kind == PUNCTUATION:
                punctuation[text[start:end]] = form_code
        line += breaks
        tokens.push_back(Token(form_code, start, end, breaks, line, kind))
        line += second_half > 0
        start = end
        breaks = 0

    cdef Py_ssize_t i, count = tokens.size()
    code_array = np.empty(count, np.int32)
    fields = np.empty((5, count), np.int32)
    glued_array = np.zeros(count + 1, bool)
    cdef int32_t[::1] codes = code_array
    cdef int32_t[:, ::1] out = fields
    cdef uint8_t[::1] glued = glued_array
    cdef Token token
    for i in range(count):
        token = tokens[i]
        codes[i], out[0, i], out[1, i] = token.code, token.start, token.end
        out[2, i], out[3, i], out[4, i] = token.breaks, token.line, token.kind
        glued[i] = i > 0 and tokens[i - 1].end == token.start
    return code_array, interner.data(), fields[0], fields[1], fields[2], fields[3], fields[4], glued_array, punctuation


def find_starts(tokens, const uint8_t[::1] is_mark, boundaries, Py_ssize_t first, Py_ssize_t longest, next_start):
    """Do the work of `sentence_starts`. `next_start(mark, first, limit)` judges a mark that needs the rules."""
    cdef const int32_t[::1] codes = tokens.forms.codes, kinds = tokens.kinds
    cdef int32_t stop = tokens.punctuation.get(".", -1)
    cdef Py_ssize_t token, start, limit = 0, count = codes.shape[0]
    cdef vector[uint8_t] is_limit = vector[uint8_t](count + 1)
    for token in boundaries:
        is_limit[token] = True
    is_limit[count] = True
    starts, cuts = [first], []
    for token in range(first, count):
        if not is_mark[token] and not is_limit[token + 1]:
            continue
        while token >= first + longest:
            first += longest
            starts.append(first)
            cuts.append(first)
        if token < first:
            continue
        while limit <= token or not is_limit[limit]:
            limit += 1
        # Nearly every mark is a danda between two words, which needs no rule.
        if limit == token + 1 or (
            token and not is_limit[token] and kinds[token - 1] == LETTER == kinds[token + 1] and codes[token] != stop
        ):
            start = token + 1
        else:
            start = next_start(token, first, limit) or 0
        if start:
            first = min(start, first + longest)
            starts.append(first)
    starts.pop()
    return np.array(starts, np.int64), cuts
