"""SSF to Corpus."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hdcore.corpus import Column, Corpus, Vocabulary
from hdcore.corpus.column import Offsets
from hdcore.errors import DataError, OnError, stop, warn
from hdcore.formats.blocks import LARGEST_SENTENCE, sentence_blocks
from hdcore.formats.source import Source
from hdcore.formats.ssf._ssf_scan import scan
from hdcore.formats.ssf.escapes import unescaped, unescaped_forms
from hdcore.formats.ssf.heads import head_rank
from hdcore.formats.ssf.tag_columns import as_ssf, is_tag_columns
from hdcore.formats.treebank_tags import universal_tags

_BLOCK_LINES = 32_000  # brackets take a line for each word
_OF_TOKENS = ("ssf_fs", "ssf_chunk_fs", "ssf_before")
_AS_IN_CONLL = {"ras-NEG": "ras-neg", "UNDEF": "undef"}  # the treebank spells these labels both ways
_FAULTS = {
    "row": "expected an address, a word and a tag between tabs, but found {found}. Fix the line",
    "unopened": "this )) closes no chunk. Remove it",
    "unclosed": "the chunk {found} is never closed. Add its ))",
}
CUT_OFF = "the sentence is cut off: it has no </Sentence>, so it is left out. Complete it, or remove it."

_SENTENCE_START = re.compile(rb"\n(?=[ \t]*<sentence[\s>])", re.IGNORECASE)
_HAS_TAGS = re.compile(rb"<(?:sentence|document)", re.IGNORECASE)


def shape(corpus: Corpus) -> Offsets:
    """For each token, a number that changes with its head, its place or its sentence's length."""
    return np.asarray((corpus.lengths[corpus.sentence_of] << 42) + (corpus.ids << 21) + corpus.heads + 1, np.int64)


def _last_cut(data: bytes) -> int:
    """Before the last `<Sentence>`, so that the text between two sentences stays with the first."""
    for window in (1 << 14, len(data)):
        if starts := [match.end() for match in _SENTENCE_START.finditer(data, max(len(data) - window, 0))]:
            return starts[-1]
    return 0


def _last_gap(data: bytes) -> int:
    return data.rfind(b"\n\n") + 1


def _report(line: int, kind: str, found: str, source: Source, on_error: OnError) -> None:
    if kind != "cut off":
        on_error(
            DataError(f"{_FAULTS[kind].format(found=repr(found[:40]))}, or pass --on-error skip.", source.name, line)
        )
    elif on_error is stop:  # released treebanks have such documents, and what follows them is sound
        warn(str(DataError(CUT_OFF, source.name, line)))
    else:
        on_error(DataError(CUT_OFF, source.name, line))


def _finished(corpus: Corpus) -> Corpus:
    columns = {name: unescaped(corpus.columns[name]) for name in ("lemma", "upos", "feats", "misc", "deprel")}
    columns["deprel"] = columns["deprel"].map(lambda label: _AS_IN_CONLL.get(label, label))
    corpus = corpus.with_columns(None, form=unescaped_forms(corpus.columns["form"]), **columns)
    stated = columns.pop("upos")
    as_read = {f"ssf_{name}": column for name, column in columns.items()}
    corpus = corpus.with_columns(None, upos=stated.where(stated.present(), universal_tags(corpus)), **as_read)
    return replace(corpus, numbers={**corpus.numbers, "ssf_shape": shape(corpus)})


def read_ssf(source: Source, on_error: OnError) -> Iterator[Corpus]:
    header, found_any = b"", False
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
        raise DataError(
            "expected SSF, but found no <Sentence> and no rows. Name the format with --from.", source.name, 1
        )
