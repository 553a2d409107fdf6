"""This module is the scanner for SSF."""

import re

import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcmp, memset, strlen
from libcpp.string cimport string, to_string
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector
from posix.strings cimport strncasecmp

from hdcore.corpus._interner cimport Interner
from hdcore.formats.ssf._nodes cimport *
from hdcore.formats.ssf._syntax cimport *

cdef enum:  # the columns, as in the Python list below
    FORM, LEMMA, XPOS, UPOS, FEATS, MISC, DEPREL, TARGET, NAME, INTERNED
cdef enum:
    FS, CHUNK_FS, BEFORE, HEADER, OPENING, CLOSING, ENDING, BRACKETED, REMARKS, VERBATIM

_INTERNED = ("form", "lemma", "xpos", "upos", "feats", "misc", "deprel", "ssf_target", "ssf_name")
_VERBATIM = ("fs", "chunk_fs", "before", "header", "opening", "closing", "ending", "bracketed", "remarks")

is_segment = re.compile(rb"""\bsegment\s*=\s*["']?yes""").search

cdef struct Use:  # of a name in one sentence
    int64_t sentence
    int32_t word, chunk, chunk_ids


cdef inline bint starts(Span line, const char* tag) noexcept nogil:
    cdef Py_ssize_t size = strlen(tag)
    if line.size < size or strncasecmp(line.text, tag, size):
        return False
    return line.size == size or blank(line.text[size]) or line.text[size] == c'>'


cdef inline str text_of(Span span):
    return span.text[:span.size].decode()


cdef object to_array(const void* data, size_t size, dtype):
    return np.frombuffer(bytearray((<const char*>data)[:size] if size else b""), dtype)


@cython.final
cdef class Scanner:
    cdef vector[Interner] strings
    cdef vector[vector[int32_t]] codes
    cdef vector[string] verbatim
    cdef vector[int32_t] heads
    cdef vector[int64_t] lines, arc_lines, offsets
    cdef vector[Use] uses
    cdef vector[string] chunk_ids
    cdef unordered_map[int64_t, int32_t] ranks
    cdef object rank_of
    cdef list faults
    # The open sentence.
    cdef vector[Node] nodes
    cdef string outside, others, remarks, scratch
    cdef Span opening
    cdef const char* unclaimed  # just past the last word's line
    cdef int64_t sentence, first_line
    cdef int32_t open_chunk, words
    cdef bint is_open, broken, is_segment

    def __cinit__(self, rank_of, bytes outside):
        self.strings.resize(INTERNED)
        self.codes.resize(INTERNED)
        for column in range(INTERNED):
            self.strings[column].add("", 0)
        self.verbatim.resize(VERBATIM)
        self.offsets.push_back(0)
        self.rank_of, self.outside, self.faults = rank_of, outside, []

    cdef int fail(self, int64_t line, str kind, Span found) except -1:
        if not self.broken:
            self.faults.append((line, kind, text_of(found)))
        self.broken = True
        return 0

    cdef int remark(self, int64_t line, const char* kind, Span found) except -1:
        self.remarks.append(to_string(line)).append(kind).append(found.text, found.size).push_back(c'\n')
        return 0

    cdef inline int32_t code(self, int column, Span text) except -1:
        return self.strings[column].add(text.text, text.size) if text.size else 0

    cdef inline int put(self, int column, Span text) except -1:
        self.codes[column].push_back(self.code(column, text))
        return 0

    cdef inline int put_list(self, int column, const char* end) except -1:
        """The items at the start of `scratch`, each of which starts with a bar."""
        cdef const char* items = self.scratch.c_str()
        return self.put(column, between(items + (end > items), end))

    cdef inline int keep(self, int column, Span text) except -1:
        if text.size:
            self.verbatim[column].append(text.text, text.size)
        self.verbatim[column].push_back(0)
        return 0

    cdef Use* use(self, int32_t name) except NULL:
        if <size_t>name >= self.uses.size():
            self.uses.resize(2 * name + 1)
        if self.uses[name].sentence != self.sentence:
            self.uses[name] = Use(self.sentence, -1, -1, 0)
        return &self.uses[name]

    cdef int read_line(self, const char* start, const char* end, const char* following, int64_t number) except -1:
        cdef Span line = trimmed(start, end)
        cdef bint markup = line.size and line.text[0] == c'<'
        cdef Node node
        if markup and starts(line, "</sentence") and self.is_open:
            self.end_sentence(start)
        elif self.is_open and not self.opening.size and (markup or not line.size):  # rows with no <Sentence>
            self.end_sentence(start)
            if not self.broken and not starts(line, "</sentence"):
                self.outside.append(b"</Sentence>\n")
        elif self.is_open and markup and (starts(line, "<sentence") or starts(line, "<document")):
            self.fail(self.first_line, "cut off", line)
            self.is_open = False
        if markup and starts(line, "<sentence"):
            return self.begin_sentence(between(start, following), following, number)
        if not markup and line.size:
            memset(&node, 0, sizeof(Node))
            split_row(line.text, line.text + line.size, &node)
            node.line = number
            if not self.is_open and looks_like_row(&node):
                self.begin_sentence(between(start, start), start, number)
            if self.is_open and self.is_segment and not (self.broken or node.address.size or node.form.text[0] in b"()"):
                return self.read_bare_words(line, following, number)
            if self.is_open:
                return 0 if self.broken else self.read_row(&node, line, following)
        if not self.is_open and not (self.broken and starts(line, "</sentence")):
            self.outside.append(start, end - start).push_back(c'\n')
        return 0

    cdef int begin_sentence(self, Span opening, const char* body, int64_t line) except -1:
        self.nodes.clear()
        self.others.clear()
        self.remarks.clear()
        self.sentence += 1
        self.opening, self.unclaimed, self.first_line = opening, body, line
        self.open_chunk, self.words, self.is_open, self.broken = -1, 0, True, False
        self.is_segment = False
        if opening.size > 20:
            self.is_segment = is_segment(opening.text[:opening.size]) is not None
        return 0

    cdef int read_bare_words(self, Span line, const char* following, int64_t number) except -1:
        """A segment, such as a heading, may be plain text."""
        cdef const char* at = line.text
        cdef const char* end = line.text + line.size
        cdef const char* start
        cdef Node node
        while at < end and not self.broken:
            start = at
            while at < end and not blank(at[0]):
                at += 1
            memset(&node, 0, sizeof(Node))
            node.form, node.line = between(start, at), number
            node.address = node.tag = node.fs = between(at, at)
            if start != line.text:
                self.unclaimed = start
            self.read_row(&node, line, following)
            at = past_blanks(at, end)
        return 0

    cdef int read_row(self, Node* node, Span line, const char* following) except -1:
        if says(node.form, "))") and not (node.address.size and node.tag.size):
            if self.open_chunk < 0:
                return self.fail(node.line, "unopened", line)
            return self.close_chunk()
        node.is_chunk = says(node.form, "((")
        # The guide leaves out all addresses in some examples. Where a chunk has one, so must its words.
        cdef bint in_bare_chunk = self.open_chunk >= 0 and not self.nodes[self.open_chunk].address.size
        if not node.form.size or not (node.address.size or node.is_chunk or in_bare_chunk or self.is_segment):
            return self.fail(node.line, "row", line)
        if node.fs.size and not is_feature_structure(node.fs):
            self.faults.append((node.line, "unread", text_of(node.fs)))
        misquoted = read_attributes(node, self.others)
        if misquoted.size:
            self.remark(node.line, "\tquote\t", misquoted)
        cdef int32_t index = self.nodes.size()
        node.parent, node.word, node.arc, node.rank = self.open_chunk, -1 if node.is_chunk else index, -1, -1
        node.tag_code, node.name_code = self.code(XPOS, node.tag), self.code(NAME, node.name)
        cdef Use* use = self.use(node.name_code)
        cdef int32_t* holder = &use.chunk if node.is_chunk else &use.word
        if node.name.size and holder[0] >= 0:
            self.remark(node.line, "\tduplicate\t", node.name)
        elif node.name.size:
            holder[0] = index
        if node.is_chunk:
            self.open_chunk = index
        else:
            self.words += 1
            node.number, node.before, self.unclaimed = self.words, self.unclaimed, following
            if node.parent >= 0 and not says(self.nodes[node.parent].tag, "SSF"):  # that one wraps the sentence
                self.offer_head(&self.nodes[node.parent], node)
        self.nodes.push_back(node[0])
        return 0

    cdef int offer_head(self, Node* chunk, const Node* word) except -1:
        """The word that the chunk names wins, or else the best rank. A tie at an odd rank goes to the last word."""
        cdef int64_t tags = <int64_t>chunk.tag_code << 32 | word.tag_code
        cdef int32_t* known = &self.ranks[tags]
        if not known[0]:
            known[0] = 2 + self.rank_of(text_of(chunk.tag), text_of(word.tag))
        cdef int32_t rank = 1000 if chunk.head_name.size and same(chunk.head_name, word.name) else known[0]
        if rank > chunk.rank or (rank == chunk.rank and rank % 2):
            chunk.word, chunk.rank, chunk.has_words = word.word, rank, True
        return 0

    cdef int close_chunk(self) except -1:
        cdef Node* chunk = &self.nodes[self.open_chunk]
        cdef Node* outer = &self.nodes[chunk.parent] if chunk.parent >= 0 else NULL
        if self.open_chunk + 1 == <int32_t>self.nodes.size():
            self.remark(chunk.line, "\tempty\t", chunk.tag)
        if outer and not outer.has_words and chunk.word >= 0 and (outer.word < 0 or not chunk.has_arc):
            outer.word = chunk.word  # a chunk of chunks takes its head from one of them
        self.open_chunk = chunk.parent
        return 0

    cdef int name_chunks(self) except -1:
        """A chunk's id is its name if that is its tag and a number, and unique. Other chunks get such an id."""
        cdef Node* node
        cdef int32_t i, count
        self.chunk_ids.resize(self.nodes.size())
        for i in range(<int32_t>self.nodes.size()):
            node = &self.nodes[i]
            if node.has_words and numbers_its_tag(node.name, node.tag) and self.use(node.name_code).chunk == i:
                node.chunk_id = node.name
            elif node.has_words:
                node.chunk_id.size = 0
                while not node.chunk_id.size:
                    self.chunk_ids[i].clear()
                    append_item(self.chunk_ids[i], "", node.tag if node.tag.size else literal("X"))
                    count = self.use(self.code(NAME, span_of(self.chunk_ids[i]))).chunk_ids + 1
                    self.use(self.code(NAME, span_of(self.chunk_ids[i]))).chunk_ids = count
                    if count > 1:
                        self.chunk_ids[i].append(to_string(count))
                    if self.use(self.code(NAME, span_of(self.chunk_ids[i]))).chunk < 0:
                        node.chunk_id = span_of(self.chunk_ids[i])
        return 0

    cdef int end_sentence(self, const char* end) except -1:
        self.is_open = False
        if self.open_chunk >= 0:
            self.fail(self.nodes[self.open_chunk].line, "unclosed", self.nodes[self.open_chunk].tag)
        if not self.broken and not self.words:
            self.outside.append(self.opening.text, end - self.opening.text)
        if self.broken or not self.words:
            return 0
        self.name_chunks()
        cdef bint is_tree = give_arcs_to_words(self.nodes)
        for i in range(self.nodes.size()):
            if not self.nodes[i].is_chunk:
                self.put_word(&self.nodes[i])
                self.put_arc(&self.nodes[i], is_tree)
        self.keep(HEADER if self.offsets.size() == 1 else ENDING, span_of(self.outside))
        if self.offsets.size() > 1:
            self.keep(HEADER, literal(""))
        self.outside.clear()
        self.keep(OPENING, self.opening)
        self.keep(CLOSING, between(self.unclaimed, end))
        self.keep(BRACKETED, literal("yes") if self.nodes.size() > <size_t>self.words else literal(""))
        self.keep(REMARKS, span_of(self.remarks))
        self.offsets.push_back(self.heads.size())
        return 0

    cdef int put_word(self, const Node* word) except -1:
        cdef Span af[AF_FIELDS]
        cdef const Node* chunk = &self.nodes[word.parent] if word.parent >= 0 else NULL
        if chunk and not chunk.has_words:
            chunk = NULL
        split_af(word.af, word.form, af)
        if word.has_long_form:
            read_long_form(word.fs, af)
        self.put(FORM, word.form)
        self.put(LEMMA, af[ROOT])
        self.put(UPOS, word.upos)
        self.codes[XPOS].push_back(word.tag_code)
        self.codes[NAME].push_back(word.name_code)
        if self.scratch.size() < room_for_lists(word, chunk):
            self.scratch.resize(2 * room_for_lists(word, chunk))
        self.put_list(FEATS, put_feats(&self.scratch[0], word, af))
        self.put_list(MISC, put_misc(&self.scratch[0], word, chunk, af, self.others.c_str()))
        self.keep(FS, word.fs)
        self.keep(CHUNK_FS, chunk.fs if chunk and chunk.word == word.word else literal(""))
        self.keep(BEFORE, between(word.before, word.form.text))
        self.lines.push_back(word.line)
        return 0

    cdef int put_arc(self, const Node* word, bint is_tree) except -1:
        cdef const Node* source = &self.nodes[word.arc]
        cdef Span label = source.label, lost = literal("")
        cdef int32_t head = -1, named
        cdef Use* use
        if source.has_arc:
            use = self.use(self.code(NAME, source.target))
            named = use.chunk if use.chunk >= 0 and (source.is_chunk or use.word < 0) else use.word
            if named >= 0 and self.nodes[named].word >= 0:
                head = self.nodes[self.nodes[named].word].number
            else:
                lost = source.target
                self.remark(source.line, "\thead\t", lost)
        elif source.parent >= 0 and self.nodes[source.parent].has_words:
            head, label = self.nodes[self.nodes[source.parent].word].number, literal("chunk")
        elif is_tree:
            head, label = 0, literal("main")
        self.heads.push_back(head)
        self.arc_lines.push_back(source.line)
        self.put(DEPREL, label)
        self.put(TARGET, lost)
        return 0


def scan(bytes data, int64_t line, bytes header, rank_of):
    """Read the sentences in `data`, which starts at line `line` and follows the text `header`.

    Returns the sentence offsets; the numbers; the interned columns, as (codes, strings); the verbatim ones, as strings;
    the faults of the sentences left out, as (line, kind, text found); and the text that no sentence took.
    """
    if not data.endswith(b"\n"):
        data += b"\n"[:len(data)]
    cdef Scanner scanner = Scanner(rank_of, header)
    for c in (FS, CHUNK_FS, BEFORE):
        scanner.verbatim[c].reserve(len(data))
    cdef const char* start = data
    cdef const char* stop = start + len(data)
    cdef const char* end
    while start < stop:
        end = find(start, stop, c'\n')
        if end - start >= 3 and memcmp(start, b"\xef\xbb\xbf", 3) == 0:  # files were joined, BOM and all
            start += 3
        scanner.read_line(start, end, end + (end < stop), line)
        start, line = end + 1, line + 1
    if scanner.is_open and scanner.opening.size:
        scanner.fail(scanner.first_line, "cut off", literal(""))
    elif scanner.is_open:
        scanner.read_line(stop, stop, stop, line)
    if not scanner.heads.empty():
        scanner.keep(ENDING, span_of(scanner.outside))
        scanner.outside.clear()
    count = scanner.heads.size()
    numbers = {
        "head": to_array(scanner.heads.data(), 4 * count, np.int32),
        "line": to_array(scanner.lines.data(), 8 * count, np.int64),
        "ssf_line": to_array(scanner.arc_lines.data(), 8 * count, np.int64),
    }
    interned, verbatim = {}, {}
    for c in range(INTERNED):
        interned[_INTERNED[c]] = to_array(scanner.codes[c].data(), 4 * count, np.int32), scanner.strings[c].data()
    for c in range(VERBATIM):
        verbatim["ssf_" + _VERBATIM[c]] = scanner.verbatim[c]
    offsets = to_array(scanner.offsets.data(), 8 * scanner.offsets.size(), np.int64)
    return offsets, numbers, interned, verbatim, scanner.faults, scanner.outside
