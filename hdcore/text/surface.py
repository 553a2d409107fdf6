"""This module spells out a sentence's text from its tokens, as the `# text` comment of CoNLL-U must."""

import re

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.attributes import has_space_after
from hdcore.corpus.column import Mask, Offsets

_TEXT_COMMENT = re.compile(r"^(#[ \t]*text[ \t]*= ?).*", re.MULTILINE)
_RANGE = re.compile(r"^\d+-(\d+)\t([^\t]*)(?:\t[^\t]*){7}\t([^\t\n]*)", re.MULTILINE)  # its last word, FORM and MISC


def _spelt(forms: list[str], spaces: list[bool], lines_before: list[str]) -> str:
    """A multiword token stands for the words in its range."""
    parts = []
    covered = 0
    for number, (form, has_space, lines) in enumerate(zip(forms, spaces, lines_before, strict=True), 1):
        if multiword := lines and _RANGE.search(lines):
            covered = int(multiword[1])
            parts += [multiword[2], " " * has_space_after(multiword[3])]
        elif number > covered:
            parts += [form, " " * has_space]
    return "".join(parts[:-1])


def _spelt_texts(corpus: Corpus, sentences: Offsets) -> list[str]:
    needed = {name: corpus.column(name) for name in ("form", "misc", "before")}
    chosen = Corpus(corpus.offsets, needed).select(sentences)
    if not chosen.column("before").present().any():  # no ranges
        return chosen.texts.tolist()
    forms, spaces, lines = chosen.column("form").tolist(), chosen.spaces.tolist(), chosen.column("before").tolist()
    return [_spelt(forms[rows], spaces[rows], lines[rows]) for rows in map(chosen.rows_of, range(len(chosen)))]


def with_spelt_text(corpus: Corpus, comments: Column, chosen: Mask) -> Column:
    """Return `comments`, in which the `# text` of each chosen sentence spells its present forms."""
    sentences = np.flatnonzero(chosen)
    result = comments.take(sentences).compact().tolist()
    for index, text in enumerate(_spelt_texts(corpus, sentences)):
        if stated := _TEXT_COMMENT.search(lines := result[index]):
            result[index] = lines[: stated.end(1)] + text + lines[stated.end() :]
    return comments.updated(sentences, Column.of(result))


def text_fits_forms(corpus: Corpus) -> Mask:
    """Return, for each sentence, whether it has a `# text` that spells its forms."""
    comments = corpus.note("comments")
    has_text = comments.evaluate(_TEXT_COMMENT.search)
    return has_text & comments.equals(with_spelt_text(corpus, comments, has_text)) if has_text.any() else has_text
