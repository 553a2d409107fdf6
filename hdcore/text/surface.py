"""This module spells out a sentence's text from its tokens, as the `# text` comment of CoNLL-U must."""

import re

import numpy as np

from hdcore.corpus import Column, Corpus
from hdcore.corpus.attributes import has_space_after
from hdcore.corpus.column import Mask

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


def with_spelt_text(corpus: Corpus, comments: Column, chosen: Mask) -> Column:
    """Return `comments`, in which the `# text` of each chosen sentence spells its present forms."""
    forms = corpus.column("form").tolist()
    spaces = corpus.spaces.tolist()
    lines_before = corpus.column("before").tolist()
    result = comments.tolist()
    for sentence in np.flatnonzero(chosen).tolist():
        if stated := _TEXT_COMMENT.search(lines := result[sentence]):
            rows = slice(*corpus.offsets[sentence : sentence + 2].tolist())
            text = _spelt(forms[rows], spaces[rows], lines_before[rows])
            result[sentence] = lines[: stated.end(1)] + text + lines[stated.end() :]
    return Column.of(result)


def text_fits_forms(corpus: Corpus) -> Mask:
    """Return, for each sentence, whether it has a `# text` that spells its forms."""
    comments = corpus.note("comments")
    has_text = comments.evaluate(_TEXT_COMMENT.search)
    return has_text & comments.equals(with_spelt_text(corpus, comments, has_text)) if has_text.any() else has_text
