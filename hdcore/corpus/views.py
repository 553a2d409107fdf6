"""This module defines sentences, tokens and chunks: light views into a Corpus, made on demand."""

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
    """One word of a Sentence. A value that is not known is None.

    Attributes:
        lemma: Its lemma.
        upos: Its universal POS tag.
        xpos: Its POS tag in the treebank's tag set.
        deprel: The label of the arc from its head.

    Example:
        >>> token = hdcore.load()("राम ने खाना खाया।")[0][0]
        >>> token.form, token.deprel, token.parent.form
        ('राम', 'k1', 'खाया')
    """

    _corpus: Corpus
    _row: int

    lemma = _Text()
    upos = _Text()
    xpos = _Text()
    deprel = _Text()

    @property
    def form(self) -> str:
        """The word as it was written."""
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
        """The attributes in its FEATS column."""
        return self._attributes("feats")

    @property
    def misc(self) -> dict[str, str]:
        """The attributes in its MISC column."""
        return self._attributes("misc")

    @property
    def chunk(self) -> str | None:
        """The name of its chunk, such as `NP2`."""
        return self.misc.get("ChunkId")

    @property
    def is_chunk_head(self) -> bool:
        """Whether it is the head of its chunk."""
        return bool(self._corpus.is_chunk_head[self._row])

    @property
    def vibhakti(self) -> str | None:
        """Its suffix; on a chunk's head, with the chunk's postpositions or auxiliaries, as in `0_ने`."""
        return self.misc.get("Vib")

    @property
    def tam(self) -> str | None:
        """The marker of its tense, aspect and modality."""
        return self.misc.get("Tam")

    @property
    def start(self) -> int | None:
        """Where it starts in the text, in characters: `text[start:end]` is its form."""
        return self._number("start")

    @property
    def end(self) -> int | None:
        """Where it ends in the text, in characters."""
        return None if self.start is None else self.start + max(len(self.form), self._number("width") or 0)

    @property
    def space_after(self) -> bool:
        """Whether white space follows it."""
        return "misc" not in self._corpus.columns or has_space_after(self._corpus.columns["misc"][self._row])

    @property
    def sentence(self) -> Sentence:
        """The sentence that it is in."""
        return Sentence(self._corpus, int(self._corpus.sentence_of[self._row]))

    @property
    def parent(self) -> Token | None:
        """Its head as a token; None for the root."""
        return self.sentence[self.head - 1] if self.head else None

    @property
    def children(self) -> list[Token]:
        """Its dependents, in order."""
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
    """A run of tokens that form one chunk.

    Attributes:
        name: Its name in the sentence, such as `NP2`.
        tokens: Its words.

    Example:
        >>> chunk = hdcore.load()("राम ने खाना खाया।")[0].chunks[0]
        >>> chunk.tag, chunk.head.form, len(chunk.tokens)
        ('NP', 'राम', 2)
    """

    name: str
    tokens: tuple[Token, ...]

    @property
    def tag(self) -> str:
        """Its kind, such as `NP`."""
        return chunk_tag(self.name)

    @property
    def head(self) -> Token | None:
        """Its word nearest the root; with no tree, the one marked as head, or else the best by POS tag."""
        return next((token for token in self.tokens if token.is_chunk_head), None)


@dataclass(frozen=True, slots=True, repr=False)
class Sentence:
    """One sentence of a Corpus: a sequence of tokens, indexed from 0.

    Example:
        >>> sentence = hdcore.loads("राम आया।")[0]
        >>> [token.form for token in sentence]
        ['राम', 'आया', '।']
    """

    _corpus: Corpus
    _index: int

    @property
    def text(self) -> str:
        """The sentence as it was written, without any NULL nodes that hdcore added."""
        return self._corpus.texts[self._index]

    @property
    def comments(self) -> list[str]:
        """Its CoNLL-U comment lines."""
        return self._corpus.note("comments")[self._index].split("\n")[:-1]

    @property
    def root(self) -> Token | None:
        """The root of its tree, or None if it has none."""
        return next((token for token in self if token.head == 0), None)

    @property
    def chunks(self) -> list[Chunk]:
        """Its chunks, in order."""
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
