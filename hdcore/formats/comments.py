"""This module makes the comments that CoNLL-U requires of each sentence: `# sent_id` and `# text`."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.column import Integers
from hdcore.text.surface import with_spelt_text

_has_id = re.compile(r"^#\s*sent_id\s*=", re.MULTILINE).search
_has_text = re.compile(r"^#\s*text\s*=", re.MULTILINE).search
_OWN_ID = re.compile(r"(?<=^# sent_id = )[0-9]{1,15}(?=\n# text = )", re.MULTILINE)  # as hdcore writes it
_TEXT_WITH_NULL = re.compile(r"^# text = .*NULL.*", re.MULTILINE)


def _completed(corpus: Corpus, first: int) -> Column:
    """Return the comments, with a number and a text for each sentence that lacks them."""
    given, rows = corpus.note("comments"), len(corpus)
    paragraph = Column(corpus.note("paragraph").present(), ["", "# newpar\n"])
    numbers = np.arange(first, first + rows)
    if not given.present().any():
        return Column.join([paragraph, b"# sent_id = ", numbers, b"\n# text = ", corpus.texts, b"\n"], rows)
    nothing = Column.constant("", rows)
    number = nothing.where(given.evaluate(_has_id), Column.join([b"# sent_id = ", numbers, b"\n"], rows))
    text = nothing.where(given.evaluate(_has_text), Column.join([b"# text = ", corpus.texts, b"\n"], rows))
    return Column.join([paragraph, number, text, given], rows)


def _count_nulls(column: Column) -> Integers:
    """Return how often NULL occurs in each row. Few strings have it, so they are found in the bytes."""
    places = [match.start() for match in re.finditer(b"NULL", column.vocabulary.data)]
    strings = column.vocabulary.offsets.searchsorted(places, side="right") - 1
    return np.bincount(strings, minlength=len(column.vocabulary))[column.codes]


def _with_nulls_in_text(corpus: Corpus, comments: Column) -> Column:
    """`# text` must spell the forms, so it follows NULL nodes that were added or removed."""
    if "text" not in corpus.notes and b"NULL" not in comments.vocabulary.data:
        return comments
    in_forms = np.add.reduceat(_count_nulls(corpus.column("form")), corpus.offsets[:-1])
    in_text = _count_nulls(comments)
    for row in np.flatnonzero((in_text > 0) & (in_text != in_forms)).tolist():  # other comments may have it too
        in_text[row] = "".join(_TEXT_WITH_NULL.findall(comments[row])).count("NULL")
    gained = (in_forms > in_text) & corpus.note("text").present()
    if not (stale := gained | (in_forms < in_text)).any():
        return comments
    comments = with_spelt_text(corpus, comments, stale)
    if b"# text_orig" in comments.vocabulary.data:
        gained &= ~comments.evaluate(lambda lines: "# text_orig" in lines)
    return Column.join([comments, b"# text_orig = ", corpus.texts, b"\n"], len(corpus)).where(gained, comments)


def sentence_comments(corpus: Corpus, first: int) -> Column:
    """Return the comments to write. Sentences read as CoNLL-U keep their own; others are numbered from `first`."""
    is_verbatim = "comments" in corpus.notes and "paragraph" not in corpus.notes
    if is_verbatim:
        return _with_nulls_in_text(corpus, corpus.notes["comments"])
    comments = _completed(corpus, first)
    if "before" in corpus.columns:  # a range's own form stands in the text
        has_range = corpus.any_in_sentence(corpus.columns["before"].present())
        if (unstated := has_range & ~corpus.note("comments").evaluate(_has_text)).any():
            comments = with_spelt_text(corpus, comments, unstated)
    return _with_nulls_in_text(corpus, comments)


def with_running_ids(batches: Iterable[Corpus]) -> Iterator[Corpus]:
    """Number the sentences of several files on through one output, where each file just counts them from 1.

    That is how hdcore numbers sentences. Any other `sent_id` is the user's own, and stays.
    """
    written = 0
    file_start = 0  # how many sentences had been written when the present file began
    last_source, last_line = "", 0
    for batch in batches:
        source, lines = batch.note("source"), batch.number("line")
        if source[0] != last_source or 0 < lines[0] <= last_line:
            file_start = written
        last_source, last_line = source[len(batch) - 1], lines[-1]
        if file_start and "comments" in batch.notes:
            numbered = enumerate(batch.notes["comments"].tolist(), written + 1)
            comments = Column.of(_renumbered(lines, number - file_start, number) for number, lines in numbered)
            batch = replace(batch, notes={**batch.notes, "comments": comments})
        written += len(batch)
        yield batch


def _renumbered(comments: str, old: int, new: int) -> str:
    return _OWN_ID.sub(lambda number: str(new) if number[0] == str(old) else number[0], comments)
