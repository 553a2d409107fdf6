# One row of a sentence: a word, or the opening of a chunk.

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memchr, memcmp, memcpy, strlen
from libcpp.string cimport string
from libcpp.vector cimport vector

from hdcore.formats.ssf._syntax cimport *

cdef enum:  # the fields of `af`
    ROOT, CAT, GENDER, NUMBER, PERSON, CASE, VIB, TAM, AF_FIELDS

cdef enum:
    ESCAPE = 6  # the bytes in `&vert;`

cdef struct Node:
    Span address, form, tag, fs
    Span af, name, label, target, head_name, chunk_id, chunk_type, stype, voice, upos, feats
    const char* before  # where the bracket lines before a word start
    size_t others_start, others_end  # its other attributes, in the scanner's buffer
    int64_t line
    bint is_chunk, has_arc, has_words, has_long_form
    int32_t name_code, tag_code
    int32_t parent  # these are indices of nodes, or -1
    int32_t word  # itself, or the word that heads it
    int32_t arc  # for a word: the node whose arc it takes: itself, or a chunk that it heads
    int32_t number  # for a word: its number in the sentence
    int32_t rank  # for a chunk: how well its present head fits


cdef inline void split_row(const char* at, const char* end, Node* node) noexcept nogil:
    """Fields are between tabs, or else between spaces. The address, the tag and the features may be missing."""
    cdef const char* start = at
    while at < end and (c'0' <= at[0] <= c'9' or at[0] == c'.'):
        at += 1
    if at < end and not blank(at[0]):
        at = start
    node.address = between(start, at)
    start = past_blanks(at, end)
    at = find(start, end, c'\t' if find(at, end, c'\t') < end else c' ')
    node.form = trimmed(start, at)
    at = start = past_blanks(at, end)
    if not is_feature_structure(between(start, end)):
        while at < end and not blank(at[0]):
            at += 1
    node.tag, node.fs = between(start, at), between(past_blanks(at, end), end)


cdef inline void split_arc(Span arc, Node* node) noexcept nogil:
    """`label:name`. The name may itself be a colon."""
    cdef const char* end = arc.text + arc.size
    cdef const char* colon = find(arc.text, end, c':')
    node.label, node.target = unquoted(between(arc.text, colon)), between(colon + (colon < end), end)
    node.has_arc = True


cdef inline void split_af(Span af, Span form, Span* fields) noexcept nogil:
    """Commas beyond the seventh belong to the root."""
    cdef const char* at = af.text if af.size else <const char*>b""
    cdef const char* end = at + af.size
    cdef Py_ssize_t i
    if af.size > 1 and quote(at[0]) and not quote(form.text[0]):  # a doubled opening quote
        at += 1
    cdef const char* start = end
    cdef const char* stop
    for i in range(TAM, ROOT, -1):
        stop = start
        while start > at and (start - 1)[0] != c',':
            start -= 1
        if start == at:
            break
        fields[i] = between(start, stop)
        start -= 1
    else:
        fields[ROOT] = between(at, start)
        if not says(fields[ROOT], ",") or fields[CAT].size:
            return
    # Too few fields, or a comma that some tools write as `,,,punc`: these are read from the left.
    start, at = at, find(at + (says(form, ",") and at < end and at[0] == c','), end, c',')
    fields[ROOT] = between(start, at)
    while says(fields[ROOT], ",") and at + 1 < end and at[1] == c',':
        at += 1
    for i in range(CAT, AF_FIELDS):
        start = at = at + (at < end)
        while at < end and at[0] != c',':
            at += 1
        fields[i] = between(start, at)


cdef inline int af_field(Span key) noexcept nogil:
    """Which field of `af` an attribute spells out, as in `root=child cat=n`; or -1."""
    if says(key, "root") or says(key, "lex"):
        return ROOT
    if says(key, "cat"):
        return CAT
    if says(key, "gend") or says(key, "gen"):
        return GENDER
    if says(key, "num"):
        return NUMBER
    if says(key, "pers"):
        return PERSON
    if says(key, "case"):
        return CASE
    if says(key, "vib"):
        return VIB
    return TAM if says(key, "tam") else -1


cdef inline void read_long_form(Span fs, Span* fields) noexcept nogil:
    cdef Attribute found
    found.end = first_attribute(fs)
    while next_attribute(found.end, fs.text + fs.size, &found):
        if af_field(found.key) >= 0 and found.value.size:
            fields[af_field(found.key)] = found.value


cdef inline char* put_item(char* out, const char* key, Span value) noexcept nogil:
    """An item of FEATS or MISC, without the characters that would end it. A byte of `value` takes up to ESCAPE."""
    cdef Py_ssize_t i
    if not value.size:
        return out
    out = <char*>memcpy(out, key, strlen(key)) + strlen(key)
    for i in range(value.size):
        out[0] = c' ' if value.text[i] == c'\t' else value.text[i]
        if value.text[i] == c'|':
            out = <char*>memcpy(out, b"&vert;", ESCAPE) + ESCAPE - 1
        out += 1
    return out


cdef inline int append_item(string& out, const char* key, Span value) except -1 nogil:
    cdef size_t size = out.size()
    out.resize(size + strlen(key) + ESCAPE * value.size)
    out.resize(put_item(&out[size], key, value) - &out[0])
    return 0


cdef inline bint looks_like_row(const Node* node) noexcept nogil:
    """Outside `<Sentence>`, where any text may stand."""
    if not node.address.size or not node.form.size:
        return says(node.form, "((") and node.tag.size > 0
    return node.address.text[node.address.size] == c'\t' or says(node.form, "((") or is_feature_structure(node.fs)


cdef inline bint numbers_its_tag(Span name, Span tag) noexcept nogil:
    while name.size and c'0' <= name.text[name.size - 1] <= c'9':
        name.size -= 1
    return name.size > 0 and same(name, tag)


cdef inline Span read_attributes(Node* node, string& others) except * nogil:
    """Attributes with no field of their own go to `others`, as MISC items. Returns one with faulty quotes, if any."""
    cdef Attribute found
    cdef Span misquoted = literal("")
    found.end = first_attribute(node.fs)
    node.others_start = others.size()
    while next_attribute(found.end, node.fs.text + node.fs.size, &found):
        if found.misquoted:
            misquoted = between(found.key.text, found.end)
        if says(found.key, "af"):
            node.af = found.value
        elif says(found.key, "name"):
            node.name = found.value
        elif says(found.key, "drel") or says(found.key, "dmrel"):
            if found.value.size and not (node.has_arc and says(found.key, "dmrel")):
                split_arc(found.value, node)
        elif says(found.key, "posn") or says(found.key, "vpos"):
            pass  # positions say nothing once the words are in another format
        elif says(found.key, "chunkType"):
            node.chunk_type = found.value
        elif says(found.key, "chunkId"):
            node.chunk_id = found.value
        elif says(found.key, "head"):
            node.head_name = found.value
        elif says(found.key, "stype"):
            node.stype = found.value
        elif says(found.key, "voicetype"):
            node.voice = found.value
        elif says(found.key, "upos"):
            node.upos = found.value
        elif says(found.key, "feats"):
            node.feats = found.value
        elif af_field(found.key) >= 0 and not node.is_chunk:
            node.has_long_form = True
        elif found.key.size and found.value.size:
            append_item(others, "|Ssf.", found.key)
            append_item(others, "=", found.value)
    node.others_end = others.size()
    return misquoted


cdef inline bint give_arcs_to_words(vector[Node]& nodes) noexcept nogil:
    """Each word takes the innermost arc of the chunks it heads, or else its own. Returns whether arcs are marked."""
    cdef Py_ssize_t i, tops = 0
    cdef Node* word
    cdef bint any_arc = False
    for i in range(<Py_ssize_t>nodes.size() - 1, -1, -1):
        any_arc |= nodes[i].has_arc
        tops += nodes[i].parent < 0
        if nodes[i].word >= 0:
            word = &nodes[nodes[i].word]
            if word.arc < 0 or not nodes[word.arc].has_arc or (nodes[i].has_arc and not nodes[word.arc].is_chunk):
                word.arc = i
    return any_arc or (tops == 1 and nodes[0].name.size > 0)  # a lone node needs no arc to be a tree


cdef inline char* put_feats(char* out, const Node* word, const Span* af) noexcept nogil:
    if word.feats.size and not memchr(word.feats.text, c'\t', word.feats.size):
        out[0] = c'|'
        return <char*>memcpy(out + 1, word.feats.text, word.feats.size) + word.feats.size
    out = put_item(out, "|Case=", af[CASE])
    out = put_item(out, "|Cat=", af[CAT])
    out = put_item(out, "|Gender=", af[GENDER])
    out = put_item(out, "|Number=", af[NUMBER])
    out = put_item(out, "|Person=", af[PERSON])
    return out


cdef inline char* put_others(char* out, const Node* node, const char* others) noexcept nogil:
    cdef size_t size = node.others_end - node.others_start
    return <char*>memcpy(out, others + node.others_start, size) + size if size else out


cdef inline Span item_named(Span key, const Node* node, const char* others) noexcept nogil:
    """The item among a node's other attributes that starts with `key`, or nothing."""
    cdef const char* at = others + node.others_start
    cdef const char* end = others + node.others_end
    cdef const char* stop
    while at < end:
        stop = find(at + 1, end, c'|')
        if stop - at >= key.size and memcmp(at, key.text, key.size) == 0:
            return between(at, stop)
        at = stop
    return literal("")


cdef inline char* put_chunk_others(char* out, const Node* word, const Node* chunk, const char* others) noexcept nogil:
    """An attribute that the word has too is not repeated. If its value differs, it becomes `Ssf.chunk.KEY`."""
    cdef const char* at = others + chunk.others_start
    cdef const char* end = others + chunk.others_end
    cdef Span item, twin
    cdef size_t prefix = strlen("|Ssf.")
    while at < end:
        item = between(at, find(at + 1, end, c'|'))
        twin = item_named(between(at, find(at, at + item.size - 1, c'=') + 1), word, others)
        if not twin.size:
            out = <char*>memcpy(out, at, item.size) + item.size
        elif not same(twin, item):
            out = <char*>memcpy(out, b"|Ssf.chunk.", prefix + 6) + prefix + 6
            out = <char*>memcpy(out, at + prefix, item.size - prefix) + item.size - prefix
        at += item.size
    return out


cdef inline char* put_misc(
    char* out, const Node* word, const Node* chunk, const Span* af, const char* others
) noexcept nogil:
    """`chunk` is the one whose brackets hold the word, if any. Its attributes go to its head."""
    cdef bint is_head = chunk != NULL and chunk.word == word.word
    cdef Span role = word.chunk_type, chunk_id = word.chunk_id
    cdef const char* colon
    if chunk:
        role, chunk_id = literal("head") if is_head else literal("child"), chunk.chunk_id
    elif role.size:  # `head:NP2`
        colon = find(role.text, role.text + role.size, c':')
        if colon + 1 < role.text + role.size:
            chunk_id = between(colon + 1, role.text + role.size)
        role = between(role.text, colon)
    out = put_item(out, "|ChunkId=", chunk_id)
    out = put_item(out, "|ChunkType=", role)
    out = put_item(out, "|Stype=", chunk.stype if is_head and chunk.stype.size else word.stype)
    out = put_item(out, "|Tam=", af[TAM])
    out = put_item(out, "|Vib=", af[VIB])
    out = put_item(out, "|VoiceType=", chunk.voice if is_head and chunk.voice.size else word.voice)
    out = put_others(out, word, others)
    return put_chunk_others(out, word, chunk, others) if is_head else out


cdef inline size_t room_for_lists(const Node* word, const Node* chunk) noexcept nogil:
    """More than `put_feats` or `put_misc` can write."""
    cdef size_t room = 128 + ESCAPE * word.fs.size + word.others_end - word.others_start
    if chunk:
        room += ESCAPE * (chunk.chunk_id.size + (chunk.fs.size if chunk.word == word.word else 0))
        room += 2 * (chunk.others_end - chunk.others_start)
    return room
