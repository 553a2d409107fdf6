"""Sentences and tokens: light views into a Corpus, made on demand."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING, overload

from hdcore.corpus.attributes import chunk_tag, has_space_after, parse_attributes

if TYPE_CHECKING:
    from hdcore.corpus.corpus import Corpus


class _Text:
    """A token's value in the column of the same name, or None."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, token: Token | None, owner: type) -> str | None:
        column = token and token._corpus.columns.get(self._name)
        return (column[token._row] or None) if token and column else None


@dataclass(frozen=True, slots=True, repr=False)
class Token:
    """One word. A value that is not known is None."""

    _corpus: Corpus
    _row: int

    lemma = _Text()
    upos = _Text()
    xpos = _Text()
    deprel = _Text()

    @property
    def form(self) -> str:
        return self._corpus.columns["form"][self._row]

    @property
    def id(self) -> int:
        """Its number in the sentence, from 1."""
        return int(self._corpus.ids[self._row])

    @property
    def head(self) -> int | None:
        """The `id` of its head, or 0 for the root."""
        return self._number("head")

    @property
    def feats(self) -> dict[str, str]:
        return self._attributes("feats")

    @property
    def misc(self) -> dict[str, str]:
        return self._attributes("misc")

    @property
    def chunk(self) -> str | None:
        """The name of its chunk, such as `NP2`."""
        return self.misc.get("ChunkId")

    @property
    def is_chunk_head(self) -> bool:
        return bool(self._corpus.is_chunk_head[self._row])

    @property
    def vibhakti(self) -> str | None:
        return self.misc.get("Vib")

    @property
    def tam(self) -> str | None:
        return self.misc.get("Tam")

    @property
    def start(self) -> int | None:
        """Where it starts in the text, in characters: `text[start:end]` is its form."""
        return self._number("start")

    @property
    def end(self) -> int | None:
        return None if self.start is None else self.start + len(self.form)

    @property
    def space_after(self) -> bool:
        return "misc" not in self._corpus.columns or has_space_after(self._corpus.columns["misc"][self._row])

    @property
    def sentence(self) -> Sentence:
        return Sentence(self._corpus, int(self._corpus.sentence_of[self._row]))

    @property
    def parent(self) -> Token | None:
        """Its head as a token; None for the root."""
        return self.sentence[self.head - 1] if self.head else None

    @property
    def children(self) -> list[Token]:
        own = self.id
        return [token for token in self.sentence if token.head == own]

    def __str__(self) -> str:
        return self.form

    def __repr__(self) -> str:
        return f"<Token {self.id} {self.form!r} {self.xpos} head={self.head} {self.deprel}>"

    def _number(self, name: str) -> int | None:
        numbers = self._corpus.numbers.get(name)
        return None if numbers is None or numbers[self._row] < 0 else int(numbers[self._row])

    def _attributes(self, name: str) -> dict[str, str]:
        column = self._corpus.columns.get(name)
        return dict(parse_attributes(column[self._row])) if column else {}


@dataclass(frozen=True)
class Chunk:
    name: str
    tokens: tuple[Token, ...]

    @property
    def tag(self) -> str:
        return chunk_tag(self.name)

    @property
    def head(self) -> Token | None:
        return next((token for token in self.tokens if token.is_chunk_head), None)


@dataclass(frozen=True, slots=True, repr=False)
class Sentence:
    """A sequence of tokens, indexed from 0."""

    _corpus: Corpus
    _index: int

    @property
    def text(self) -> str:
        return self._corpus.texts[self._index]

    @property
    def comments(self) -> list[str]:
        """Its CoNLL-U comment lines."""
        return self._corpus.note("comments")[self._index].split("\n")[:-1]

    @property
    def root(self) -> Token | None:
        return next((token for token in self if token.head == 0), None)

    @property
    def chunks(self) -> list[Chunk]:
        return [Chunk(name, tuple(tokens)) for name, tokens in groupby(self, lambda token: token.chunk) if name]

    def __len__(self) -> int:
        return len(self._rows())

    def __iter__(self) -> Iterator[Token]:
        return (Token(self._corpus, row) for row in self._rows())

    @overload
    def __getitem__(self, index: int) -> Token: ...
    @overload
    def __getitem__(self, index: slice) -> list[Token]: ...
    def __getitem__(self, index: int | slice) -> Token | list[Token]:
        if isinstance(index, slice):
            return [Token(self._corpus, row) for row in self._rows()[index]]
        return Token(self._corpus, self._rows()[index])

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<Sentence {self.text!r}>"

    def _repr_html_(self) -> str | None:
        return self._corpus[self._index : self._index + 1]._repr_html_()

    def _rows(self) -> range:
        return range(*self._corpus.offsets[self._index : self._index + 2].tolist())
