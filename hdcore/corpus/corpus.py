"""This module defines the Corpus: a batch of sentences, held as columns."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from hdcore.corpus._strings import render
from hdcore.corpus.attributes import CHUNK_ATTRIBUTES, attribute, chunk_tag
from hdcore.corpus.column import Column, Integers, Mask, Offsets
from hdcore.corpus.views import Sentence
from hdcore.errors import DataError

if TYPE_CHECKING:
    import pandas
    import pyarrow

_TEXT_COMMENT = re.compile(r"^#\s*text\s*= ?(.*)", re.MULTILINE)
_ORIGINAL_TEXT_COMMENT = re.compile(r"^#\s*text_orig\s*= ?(.*)", re.MULTILINE)
UNWRITABLE = re.compile(r"[\0\t\n\r\ud800-\udfff]")  # in a column's value


def _stated_text(comments: str) -> str:
    """`# text` spells every form, so beside NULL nodes the user's own text is in `# text_orig`."""
    stated = _TEXT_COMMENT.search(comments)
    if stated and "NULL" in stated[1]:
        stated = _ORIGINAL_TEXT_COMMENT.search(comments) or stated
    return stated[1] if stated else ""


@dataclass(frozen=True, eq=False, repr=False)
class Corpus:
    """An immutable sequence of sentences, held as NumPy columns.

    An index gives a `Sentence`, and a slice gives a `Corpus`. Sentence i is tokens `offsets[i]` to `offsets[i + 1]`,
    and is never empty. Any column but `form` may be absent.

    Example:
        >>> corpus = hdcore.loads("राम आया। सीता घर गई।")
        >>> corpus
        <Corpus of 2 sentences, 7 tokens>
        >>> corpus[1].text
        'सीता घर गई।'
    """

    offsets: Offsets
    # For each token: form, lemma, upos, xpos, feats, deprel, deps and misc; CoNLL-X's cpos, phead and pdeprel;
    # and `before`, the CoNLL-U range and empty-node lines that come before it.
    columns: Mapping[str, Column]
    # For each token, or -1: head (0 for the root), start (in characters) and line.
    numbers: Mapping[str, Integers] = field(default_factory=dict)
    # For each sentence: source, comments, `after` (lines after the last word), `paragraph` (set if it starts one) and
    # `text` (what the user wrote, if NULL nodes have been added since).
    notes: Mapping[str, Column] = field(default_factory=dict)

    @classmethod
    def from_tokens(cls, sentences: Iterable[Iterable[str]]) -> Corpus:
        """Make a corpus of sentences that are already split into words.

        Args:
            sentences: For each sentence, its words. No word may be blank, or hold a tab or a line break.

        Returns:
            A Corpus with only the `form` column.

        Example:
            >>> hdcore.Corpus.from_tokens([["राम", "आया"], ["सीता", "गई"]])
            <Corpus of 2 sentences, 4 tokens>
        """
        forms: list[str] = []
        offsets = [0]
        for number, given in enumerate(sentences, 1):
            words = [given] if not isinstance(given, Iterable) else list(given)
            if isinstance(given, str) or not all(isinstance(word, str) for word in words):
                raise TypeError(f"sentence {number} is not a list of strings. For many texts, use nlp.pipe(texts).")
            if not words or not all(map(str.strip, words)) or UNWRITABLE.search("".join(words)):
                raise DataError(
                    f"sentence {number} is empty, or has a word that is blank or holds a tab or line break."
                )
            forms += words
            offsets.append(len(forms))
        return cls(np.array(offsets, np.int64), {"form": Column.of(forms)})

    @classmethod
    def concatenate(cls, batches: Iterable[Corpus]) -> Corpus:
        """Join batches, such as those of `hdcore.read`.

        Args:
            batches: The corpora to join. A column that only some have is empty in the others.

        Returns:
            One Corpus with all their sentences, in order.

        Example:
            >>> hdcore.Corpus.concatenate([hdcore.loads("राम आया।"), hdcore.loads("सीता गई।")])
            <Corpus of 2 sentences, 6 tokens>
        """
        parts = list(batches)
        if len(parts) < 2:
            return parts[0] if parts else cls.from_tokens([])
        return cls(
            np.concatenate([[0], np.cumsum(np.concatenate([part.lengths for part in parts]))]),
            {k: Column.concatenate([p.column(k) for p in parts]) for k in {k for p in parts for k in p.columns}},
            {k: np.concatenate([p.number(k) for p in parts]) for k in {k for p in parts for k in p.numbers}},
            {k: Column.concatenate([p.note(k) for p in parts]) for k in {k for p in parts for k in p.notes}},
        )

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __iter__(self) -> Iterator[Sentence]:
        return (Sentence(self, index) for index in range(len(self)))

    @overload
    def __getitem__(self, index: int) -> Sentence: ...
    @overload
    def __getitem__(self, index: slice) -> Corpus: ...
    def __getitem__(self, index: int | slice) -> Sentence | Corpus:
        if not isinstance(index, slice):
            return Sentence(self, range(len(self))[index])
        chosen = range(len(self))[index]
        if chosen.step != 1 or not chosen:
            return self.select(np.array(chosen, np.int64))
        offsets = self.offsets[chosen.start : chosen.stop + 1]
        return self.rearrange(offsets - offsets[0], slice(offsets[0], offsets[-1]), index)

    def __repr__(self) -> str:
        return f"<Corpus of {len(self)} sentences, {self.token_count} tokens>"

    def _repr_html_(self) -> str | None:
        """Jupyter looks for this on the object itself, so here alone a layer above is called."""
        from hdcore.render.picture import preview

        return preview(self)

    def to_arrow(self) -> pyarrow.Table:
        """Return an Arrow table with a row for each token. It needs the `tables` extra.

        Example:
            >>> hdcore.loads("राम आया।").to_arrow()["form"].to_pylist()
            ['राम', 'आया', '।']
        """
        from hdcore.corpus.tables import to_arrow

        return to_arrow(self)

    def to_pandas(self) -> pandas.DataFrame:
        """Return a data frame with a row for each token. It needs the `tables` extra.

        Example:
            >>> hdcore.loads("राम आया।").to_pandas()["start"].tolist()
            [0, 4, 7]
        """
        from hdcore.corpus.tables import to_pandas

        return to_pandas(self)

    @property
    def token_count(self) -> int:
        """The number of tokens in all the sentences."""
        return int(self.offsets.item(-1))

    @property
    def lengths(self) -> Offsets:
        """For each sentence, its number of tokens."""
        return np.diff(self.offsets)

    @property
    def heads(self) -> Integers:
        """For each token, the `id` of its head: 0 for the root, and -1 if it has none."""
        return self.number("head")

    @property
    def ends(self) -> Integers:
        """For each token, where it ends in the text, or -1."""
        starts = self.number("start")
        # A word that is hyphenated over a line end has a width, since its form has one space for that line end.
        widths = np.maximum(self.number("width"), self.columns["form"].evaluate(len, np.int64))
        return np.where(starts < 0, -1, starts + widths)

    @cached_property
    def sentence_of(self) -> Offsets:
        """For each token, the index of its sentence."""
        return np.repeat(np.arange(len(self)), self.lengths)

    @cached_property
    def ids(self) -> Offsets:
        """For each token, its number in its sentence, from 1."""
        return np.arange(1, self.token_count + 1) - self.offsets[self.sentence_of]

    @cached_property
    def spaces(self) -> Mask:
        """For each token, whether white space follows it."""
        return ~attribute(self.column("misc"), "SpaceAfter").is_among(["No"])

    @cached_property
    def is_chunk_head(self) -> Mask:
        """For each token, whether it is the head of a named chunk."""
        from hdcore.corpus.chunks import Chunks  # that module imports this one

        chunks = Chunks(self)
        return chunks.is_head & chunks.names.present()

    @cached_property
    def texts(self) -> Column:
        """For each sentence, the user's text: its `# text_orig` or `# text` comment, or else its forms, spaced."""
        gaps = self.spaces.astype(np.int32)
        gaps[self.offsets[1:] - 1] = 2
        data = render([self.columns["form"], Column(gaps, ["", " ", "\n"])], self.token_count)
        texts = Column.split(data.replace(b"\n", b"\0"))
        for stated in (self.note("comments").map(_stated_text), self.note("text")):
            texts = stated.where(stated.present(), texts)
        return texts

    def column(self, name: str) -> Column:
        """Return a column (`xpos`), an attribute in FEATS or MISC (`Case`, `Vib`), or `Chunk`, the chunks' tags."""
        if name in self.columns:
            return self.columns[name]
        if name == "Chunk":
            return self.column("ChunkId").map(chunk_tag)
        if name[0].isupper():
            return attribute(self.column("misc" if name in CHUNK_ATTRIBUTES or name[:4] == "Ssf." else "feats"), name)
        return Column.constant("", self.token_count)

    def number(self, name: str) -> Integers:
        """Return one of `numbers`, or -1 for each token if there is no such array."""
        return self.numbers[name] if name in self.numbers else np.full(self.token_count, -1, np.int32)

    def note(self, name: str) -> Column:
        """Return one of `notes`, or an empty value for each sentence if there is no such column."""
        return self.notes[name] if name in self.notes else Column.constant("", len(self))

    def any_in_sentence(self, mask: Mask) -> Mask:
        """Return, for each sentence, whether `mask` holds for any of its tokens."""
        return np.bincount(self.sentence_of[mask], minlength=len(self)) > 0

    def rows_of(self, sentence: int) -> slice:
        """Return the rows of one sentence's tokens."""
        return slice(*self.offsets[sentence : sentence + 2].tolist())

    def with_columns(self, heads: Integers | None = None, **columns: Column) -> Corpus:
        """Return a copy with these heads and columns in place of its own."""
        numbers = self.numbers if heads is None else {**self.numbers, "head": heads.astype(np.int32, copy=False)}
        return Corpus(self.offsets, {**self.columns, **columns}, numbers, self.notes)

    def with_numbers(self, **numbers: Integers) -> Corpus:
        """Return a copy that has these among its `numbers`."""
        return replace(self, numbers={**self.numbers, **numbers})

    def with_notes(self, **notes: Column) -> Corpus:
        """Return a copy that has these among its `notes`."""
        return replace(self, notes={**self.notes, **notes})

    def select(self, sentences: Integers | Mask) -> Corpus:
        """Return the sentences with these indices, or where this mask holds."""
        sentences = np.asarray(sentences, None if len(sentences) else np.int64)
        if sentences.dtype == bool and sentences.all():
            return self
        lengths = self.lengths[sentences]
        offsets = np.concatenate([[0], np.cumsum(lengths)])
        tokens = np.arange(offsets[-1]) + np.repeat(self.offsets[:-1][sentences] - offsets[:-1], lengths)
        return self.rearrange(offsets, tokens, sentences)

    def rearrange(
        self, offsets: Offsets, tokens: slice | Integers | Mask, sentences: slice | Integers | Mask
    ) -> Corpus:
        """Return the given rows of the token and sentence columns, under new offsets. Heads are not renumbered."""
        return Corpus(
            offsets,
            {name: column.take(tokens) for name, column in self.columns.items()},
            {name: numbers[tokens] for name, numbers in self.numbers.items()},
            {name: column.take(sentences) for name, column in self.notes.items()},
        )

    def error_at(self, token: int, cause: str, **fields: Any) -> DataError:
        """Return an error that names the token's file and line, or else its sentence. `fields` go to DataError."""
        sentence = int(self.sentence_of[token])
        source, line = self.note("source")[sentence], int(self.number("line")[token])
        if source and line > 0:
            return DataError(cause, source, line, **fields)
        return DataError(cause, f"sentence {sentence + 1}", **fields)
