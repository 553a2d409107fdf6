"""This module reads and writes CoNLL-U and CoNLL-X."""

import re
from collections.abc import Iterator

from hdcore.corpus import Column, Corpus, Vocabulary
from hdcore.corpus._strings import render
from hdcore.corpus.column import Part
from hdcore.errors import DataError, OnError
from hdcore.formats import conll_plus
from hdcore.formats._conll import scan
from hdcore.formats.blocks import sentence_blocks
from hdcore.formats.comments import sentence_comments
from hdcore.formats.source import Block, Source
from hdcore.formats.treebank_tags import (
    from_treebank_features,
    has_treebank_features,
    to_treebank_features,
    universal_tags,
)

_BLOCK_LINES = 32_000  # about one batch of tagged tokens
_SCANNED_COLUMNS = ("form", "lemma", "upos", "xpos", "feats", "before", "deprel", "deps", "misc")
_FAULTS = {  # each kind's cause and remedy
    "columns": (
        "expected 10 columns (or 8) between tabs, but found {figure}.",
        "Fix the line, or name the columns in a first line such as `# global.columns = ID FORM UPOS`",
    ),
    "plus columns": ("the header names {expected} columns, but this row has {figure} between tabs.", "Fix the line"),
    "id": ("the ID is '{found}', but word {figure} is due.", "Fix it (an empty line must end each sentence)"),
    "form": ("the FORM column is empty.", "Fill it in"),
    "head": ("the HEAD is '{found}', which is neither a word's number nor _.", "Fix it"),
    "far head": ("the HEAD is {found}, but the sentence ends at word {figure}.", "Fix it"),
    "wordless": ("the sentence has ranges or empty nodes, but no word.", "Remove it"),
}
_up_to_last_sentence_end = re.compile(rb".*^[ \t]*[^#\s][^\n]*\n[ \t]*\n", re.DOTALL | re.MULTILINE).match


def _last_cut(data: bytes) -> int:
    match = _up_to_last_sentence_end(data)
    return match.end() if match else 0


def _scan_block(block: Block, layout: list[int], extra_names: str, source: str, on_error: OnError) -> Corpus:
    offsets, heads, lines, fields, faults = scan(block.data, block.line, layout)
    for line, kind, found, figure in faults:
        cause, remedy = _FAULTS[kind]
        cause = cause.format(found=repr(found[:40])[1:-1], figure=figure, expected=len(layout))
        on_error(DataError(cause, source, line, remedy=remedy, kind="unreadable", skippable=True))
    comments, *scanned, after, extra = (Column(codes, Vocabulary(data)) for codes, data in fields)
    columns = dict(zip(_SCANNED_COLUMNS, scanned, strict=True))
    notes = {"comments": comments, "after": after, "source": Column.constant(source, len(comments))}
    if extra_names:
        columns["extra"] = extra
        notes["extra_columns"] = Column.constant(extra_names, len(comments))
    return Corpus(offsets, columns, {"head": heads, "line": lines}, notes)


def read_conllu(source: Source, on_error: OnError) -> Iterator[Corpus]:
    """Yield the sentences of CoNLL-U. A CoNLL-U Plus header holds from where it stands, so files may be joined."""
    layout: list[int] = []
    extra_names = ""
    for block in sentence_blocks(source, _last_cut, _BLOCK_LINES, "Put an empty line after each sentence."):
        # Searching every block for a header would add a tenth to the time. One shows as a comment, or by faults.
        faults: list[DataError] = []
        corpus = _scan_block(block, layout, extra_names, source.name, faults.append)
        if len(corpus) and not faults and b"global.columns" not in corpus.notes["comments"].vocabulary.data:
            yield corpus
            continue
        done, line = 0, block.line
        for header in conll_plus.HEADER.finditer(block.data):
            before = block.data[done : header.start()]
            yield _scan_block(Block(before, line), layout, extra_names, source.name, on_error)
            line += before.count(b"\n")
            layout, extra_names = conll_plus.parse_header(header[1], source.name, line)
            done = header.end()
            line += 1
        yield _scan_block(Block(block.data[done:], line), layout, extra_names, source.name, on_error)


def read_conllx(source: Source, on_error: OnError) -> Iterator[Corpus]:
    """Yield the sentences of CoNLL-X, with the Hindi treebank's features under their CoNLL-U names."""
    for batch in read_conllu(source, on_error):
        columns, notes = dict(batch.columns), dict(batch.notes)
        columns["phead"], columns["pdeprel"] = columns.pop("deps"), columns.pop("misc")
        if not notes["comments"].present().any():
            del notes["comments"]
        corpus = Corpus(batch.offsets, columns, batch.numbers, notes)
        if has_treebank_features(columns["feats"].vocabulary.data):
            feats, misc = from_treebank_features(columns["feats"])
            corpus = corpus.with_columns(feats=feats, misc=misc, cpos=columns["upos"])
            corpus = corpus.with_columns(upos=universal_tags(corpus))
        yield corpus


def _encode(corpus: Corpus, fields: list[Column], opening: Column, before: Column, closing: Column) -> bytes:
    rows = corpus.token_count
    start: list[Part] = [opening.spread(corpus.offsets[:-1], rows), before, corpus.ids]
    cells: list[Part] = [*fields[:5], corpus.heads, *fields[5:]]  # HEAD is a number, and follows FEATS
    ending = Column.join([closing, b"\n"], len(corpus)).spread(corpus.offsets[1:] - 1, rows)
    return render([*start, *cells, b"\n", ending], rows, fields=range(len(start), len(start) + len(cells)))


def encode_conllu(corpus: Corpus, first: int) -> bytes:
    """Write CoNLL-U, with any extra columns of CoNLL-U Plus. Sentences with no comments are numbered from `first`."""
    fields = [corpus.column(name) for name in ("form", "lemma", "upos", "xpos", "feats", "deprel", "deps", "misc")]
    fields += conll_plus.extra_cells(corpus)
    return _encode(corpus, fields, sentence_comments(corpus, first), corpus.column("before"), corpus.note("after"))


def encode_conllx(corpus: Corpus, first: int) -> bytes:
    """Write CoNLL-X, with the Hindi treebank's features packed into FEATS."""
    coarse = corpus.column("upos")
    if b"ChunkId=" in corpus.column("misc").vocabulary.data:  # the treebank's stand-in for a missing category
        coarse = corpus.column("xpos").map(str.lower).where(corpus.column("ChunkId").present(), coarse)
    for name in ("Cat", "cpos"):
        better = corpus.column(name)
        coarse = better.where(better.present(), coarse)
    form, lemma, xpos, deprel, phead, pdeprel = map(
        corpus.column, ("form", "lemma", "xpos", "deprel", "phead", "pdeprel")
    )
    fields = [form, lemma, coarse, xpos, to_treebank_features(corpus), deprel, phead, pdeprel]
    nothing = Column.constant("", len(corpus))
    return _encode(corpus, fields, nothing, Column.constant("", corpus.token_count), nothing)
