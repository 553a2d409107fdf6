"""This module reads SSF."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hdcore.corpus import Column, Corpus, Vocabulary
from hdcore.corpus.chunks import head_rank
from hdcore.corpus.column import Offsets
from hdcore.errors import DataError, OnError, option, stop, warn
from hdcore.formats.blocks import LARGEST_SENTENCE, sentence_blocks
from hdcore.formats.source import Source
from hdcore.formats.ssf._ssf_scan import scan
from hdcore.formats.ssf.escapes import unescaped, unescaped_forms
from hdcore.formats.ssf.tag_columns import as_ssf, is_tag_columns
from hdcore.formats.treebank_tags import universal_tags

_BLOCK_LINES = 32_000  # brackets take a line for each word
_OF_TOKENS = ("ssf_fs", "ssf_chunk_fs", "ssf_before")
_AS_IN_CONLL = {"ras-NEG": "ras-neg", "UNDEF": "undef"}  # the treebank spells these labels both ways
_FAULTS = {  # the scanner's name for each, and its kind, cause and remedy
    "row": ("unreadable", "expected an address, a word and a tag between tabs, but found {found}.", "Fix the line"),
    "unopened": ("broken-chunk", "this )) closes no chunk.", "Remove it"),
    "unclosed": ("broken-chunk", "the chunk {found} is never closed.", "Add its ))"),
    "cut off": (
        "unreadable",
        "the sentence is cut off: it has no </Sentence>, so it is left out.",
        "Complete it, or remove it.",
    ),
    "unread": (
        "loss",
        "{found} is no feature structure, so only SSF output keeps it.",
        "Write it as <fs key='value'>.",
    ),
}

_SENTENCE_START = re.compile(rb"\n(?=[ \t]*<sentence[\s>])", re.IGNORECASE)
_HAS_TAGS = re.compile(rb"<(?:sentence|document)", re.IGNORECASE)


def shape(corpus: Corpus) -> Offsets:
    """Return, for each token, a number that changes with its head, its place or its sentence's length."""
    return np.asarray((corpus.lengths[corpus.sentence_of] << 42) + (corpus.ids << 21) + corpus.heads + 1, np.int64)


def _last_cut(data: bytes) -> int:
    """Cut before the last `<Sentence>`, so that the text between two sentences stays with the first."""
    for window in (1 << 14, len(data)):
        if starts := [match.end() for match in _SENTENCE_START.finditer(data, max(len(data) - window, 0))]:
            return starts[-1]
    return 0


def _last_gap(data: bytes) -> int:
    return data.rfind(b"\n\n") + 1


def _report(line: int, fault: str, found: str, source: Source, on_error: OnError) -> None:
    kind, cause, remedy = _FAULTS[fault]
    error = DataError(cause.format(found=repr(found[:40])), source.name, line, remedy=remedy, kind=kind)
    # Released treebanks have documents that are cut off, and what follows them is sound.
    if fault == "unread" or (fault == "cut off" and on_error is stop):
        warn(error)
    else:
        on_error(error.replace(skippable=fault != "cut off"))


def _finished(corpus: Corpus) -> Corpus:
    columns = {name: unescaped(corpus.columns[name]) for name in ("lemma", "upos", "feats", "misc", "deprel")}
    if b"Ssf.Null=" in (misc := columns["misc"]).vocabulary.data:  # the mark of a word that is spelt NULL
        columns["misc"] = misc.map(lambda items: items.replace("Ssf.Null=", "Null="))
    columns["deprel"] = columns["deprel"].map(lambda label: _AS_IN_CONLL.get(label, label))
    corpus = corpus.with_columns(None, form=unescaped_forms(corpus.columns["form"]), **columns)
    stated = columns.pop("upos")
    as_read = {f"ssf_{name}": column for name, column in columns.items()}
    corpus = corpus.with_columns(None, upos=stated.where(stated.present(), universal_tags(corpus)), **as_read)
    return replace(corpus, numbers={**corpus.numbers, "ssf_shape": shape(corpus)})


def read_ssf(source: Source, on_error: OnError) -> Iterator[Corpus]:
    """Yield the sentences of SSF in either style, or of a chunker's columns."""
    header = b""  # text that no sentence has taken yet
    found_any = False
    in_columns = is_tag_columns(source.peek())
    cut = _last_gap if in_columns or not _HAS_TAGS.search(source.peek()) else _last_cut
    for block in sentence_blocks(source, cut, _BLOCK_LINES, "Put each sentence between <Sentence> tags."):
        data, word_lines = as_ssf(block, source.name, on_error) if in_columns else (block.data, None)
        offsets, numbers, interned, verbatim, faults, header = scan(data, block.line, header, head_rank)
        for fault in faults:
            _report(*fault, source, on_error)
        found_any |= len(offsets) > 1 or bool(faults) or in_columns
        if len(header) > LARGEST_SENTENCE:
            break
        if len(offsets) == 1:
            continue
        if word_lines is not None:
            numbers |= {"line": word_lines, "ssf_line": word_lines}
        columns = {name: Column(codes, Vocabulary(strings)) for name, (codes, strings) in interned.items()}
        notes = {"source": Column.constant(source.name, len(offsets) - 1)}
        for name, strings in verbatim.items():
            table, rows = (columns, offsets[-1]) if name in _OF_TOKENS else (notes, len(offsets) - 1)
            table[name] = Column(np.arange(rows), Vocabulary(strings))
        yield _finished(Corpus(offsets, columns, numbers, notes))
    if len(header) > LARGEST_SENTENCE or (not found_any and header.strip() and not header.lstrip().startswith(b"<")):
        remedy = f"Name the format with {option('format', flag='--from')}."
        raise DataError("expected SSF, but found no <Sentence> and no rows.", source.name, 1, remedy=remedy)
