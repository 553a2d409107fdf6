"""CoNLL-U and CoNLL-X."""

import re
from collections.abc import Iterator

import numpy as np

from hdcore.corpus import Column, Corpus, Vocabulary
from hdcore.corpus._strings import render
from hdcore.corpus.column import Part
from hdcore.errors import DataError, OnError
from hdcore.formats._conll import scan
from hdcore.formats.blocks import sentence_blocks
from hdcore.formats.source import Source
from hdcore.formats.treebank_tags import (
    from_treebank_features,
    has_treebank_features,
    to_treebank_features,
    universal_tags,
)

_BLOCK_LINES = 16_000
_FAULTS = {
    "columns": "expected 10 columns (or 8) between tabs, but found {figure}. Fix the line",
    "id": "the ID is '{found}', but word {figure} is due. Fix it (an empty line must end each sentence)",
    "form": "the FORM column is empty. Fill it in",
    "head": "the HEAD is '{found}', which is neither a word's number nor _. Fix it",
    "far head": "the HEAD is {found}, but the sentence ends at word {figure}. Fix it",
    "wordless": "the sentence has ranges or empty nodes, but no word. Remove it",
}
_up_to_last_sentence_end = re.compile(rb".*^[ \t]*[^#\s][^\n]*\n[ \t]*\n", re.DOTALL | re.MULTILINE).match


def _last_cut(data: bytes) -> int:
    match = _up_to_last_sentence_end(data)
    return match.end() if match else 0


def read_conllu(source: Source, on_error: OnError) -> Iterator[Corpus]:
    for block in sentence_blocks(source, _last_cut, _BLOCK_LINES, "Put an empty line after each sentence."):
        offsets, heads, lines, fields, faults = scan(block.data, block.line)
        for line, kind, found, figure in faults:
            cause = _FAULTS[kind].format(found=repr(found[:40])[1:-1], figure=figure)
            on_error(DataError(f"{cause}, or pass --on-error skip.", source.name, line))
        comments, *columns, after = (Column(codes, Vocabulary(data)) for codes, data in fields)
        names = ("form", "lemma", "upos", "xpos", "feats", "before", "deprel", "deps", "misc")
        notes = {"comments": comments, "after": after, "source": Column.constant(source.name, len(comments))}
        yield Corpus(offsets, dict(zip(names, columns, strict=True)), {"head": heads, "line": lines}, notes)


def read_conllx(source: Source, on_error: OnError) -> Iterator[Corpus]:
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


def _after_tab(field: Column) -> Column:
    """Adding the tab to each distinct string is cheaper than writing it in each row."""
    filled = field.or_else("_")
    return Column(filled.codes, Vocabulary((b"\t" + filled.vocabulary.data.replace(b"\0", b"\0\t"))[:-1]))


def _encode(corpus: Corpus, fields: list[Column], opening: Column, before: Column, closing: Column) -> bytes:
    rows = corpus.token_count
    cells: list[Part] = [_after_tab(field) for field in fields]
    cells[5:5] = b"\t", corpus.heads
    parts: list[Part] = [opening.spread(corpus.offsets[:-1], rows), before, corpus.ids, *cells]
    ending = Column.join([closing, b"\n"], len(corpus)).spread(corpus.offsets[1:] - 1, rows)
    return render([*parts, b"\n", ending], rows)


def encode_conllu(corpus: Corpus, first: int) -> bytes:
    """Sentences read as CoNLL-U keep their own comments. Others get a number, from `first`, and their text."""
    comments = corpus.notes.get("comments")
    if comments is None:
        paragraph = Column(corpus.note("paragraph").present(), ["", "# newpar\n"])
        numbers = np.arange(first, first + len(corpus))
        comments = Column.join([paragraph, b"# sent_id = ", numbers, b"\n# text = ", corpus.texts, b"\n"], len(corpus))
    fields = [corpus.column(name) for name in ("form", "lemma", "upos", "xpos", "feats", "deprel", "deps", "misc")]
    return _encode(corpus, fields, comments, corpus.column("before"), corpus.note("after"))


def encode_conllx(corpus: Corpus, first: int) -> bytes:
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
