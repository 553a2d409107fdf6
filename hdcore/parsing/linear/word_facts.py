"""What templates can ask about a word, worked out for a whole batch at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from hdcore.corpus import Column, Corpus
from hdcore.corpus.attributes import chunk_tag
from hdcore.corpus.column import Codes, Mask, Offsets
from hdcore.native import core
from hdcore.text.normalise import Normaliser

Value = TypeVar("Value")
TokenTable: TypeAlias = tuple[NDArray[np.uint32], Codes, Codes, Offsets]

_VERB_TAGS = frozenset({"VM", "V_VM", "VERB"})
_CONJUNCTION_TAGS = frozenset({"CC", "CC_CCD", "CC_CCS", "CCONJ", "SCONJ"})


class Words:
    """A batch, cut into the pieces that are parsed, with the results that several facts share."""

    def __init__(self, corpus: Corpus, offsets: Offsets, normaliser: Normaliser) -> None:
        self.column = cache(corpus.column)
        self.offsets, self._normaliser = offsets, normaliser
        self.rows = np.arange(corpus.token_count)
        self._firsts, self._ends = np.repeat(offsets[:-1], np.diff(offsets)), np.repeat(offsets[1:], np.diff(offsets))

    def normalised(self, name: str) -> Column:
        words = self.column(name)
        words = words.compact() if len(words.vocabulary) > len(words) // 2 else words
        return Column(words.codes, words.vocabulary.transform(lambda text: self._normaliser(text).lower()))

    def tagged(self, name: str, tags: frozenset[str]) -> Mask:
        return self.column(name).is_among(tags)

    @cached_property
    def is_verb(self) -> Mask:
        return self.tagged("xpos", _VERB_TAGS) | self.tagged("upos", _VERB_TAGS)

    def starts(self, name: str) -> Mask:
        """Where a run of equal values begins."""
        return np.asarray((np.diff(self.column(name).compact().codes, prepend=-1) != 0) | (self.rows == self._firsts))

    @cached_property
    def chunk_starts(self) -> Mask:
        return self.starts("ChunkId")

    @cached_property
    def chunk_ends(self) -> Offsets:
        """For each word, the row after its chunk."""
        return self.following(self.chunk_starts)

    @cached_property
    def chunk_firsts(self) -> Offsets:
        return np.maximum.accumulate(np.where(self.chunk_starts, self.rows, 0))

    @cached_property
    def chunk_heads(self) -> Offsets:
        """For each word, the row of its chunk's first word that is not marked `child`; failing that, its first word."""
        is_head = self.column("ChunkType").evaluate("child".__ne__)
        first_head = np.where(is_head, self.rows, self.following(is_head))[self.chunk_firsts]
        return np.where(first_head < self.chunk_ends, first_head, self.chunk_firsts)

    @cached_property
    def is_chunk_head(self) -> Mask:
        return np.asarray(self.chunk_heads == self.rows)

    def following(self, mask: Mask) -> Offsets:
        """For each word, the next row at which `mask` holds; past the last row if there is none."""
        marked = np.append(np.where(mask, self.rows, len(mask))[1:], len(mask))
        return np.minimum.accumulate(marked[::-1])[::-1]

    def preceding(self, mask: Mask) -> Offsets:
        return np.maximum.accumulate(np.append(-1, np.where(mask, self.rows, -1)[:-1]))

    def numbers(self, rows: Offsets) -> Offsets:
        """Rows as word numbers; 0 for those in another sentence."""
        return (rows - self._firsts + 1) * ((rows >= self._firsts) & (rows < self._ends))


@dataclass(frozen=True)
class Fact(Generic[Value]):
    column: str  # the input must have it
    compute: Callable[[Words], Value]


def _plain(name: str) -> Fact[Column]:
    return Fact(name, lambda words: words.column(name))


ATTRIBUTES: dict[str, Fact[Column]] = {
    "form": Fact("form", lambda words: words.normalised("form")),
    "ending": Fact("form", lambda words: words.normalised("form").map(lambda form: form[-3:])),
    "lemma": Fact("lemma", lambda words: words.normalised("lemma")),
    "pos": _plain("xpos"),
    "upos": _plain("upos"),
    "feats": _plain("feats"),
    "cat": _plain("Cat"),
    "gender": _plain("Gender"),
    "number": _plain("Number"),
    "person": _plain("Person"),
    "case": _plain("Case"),
    "vib": _plain("Vib"),
    "suffix": Fact("Vib", lambda words: words.column("Vib").map(lambda vibhakti: vibhakti.partition("_")[0])),
    "tam": _plain("Tam"),
    "stype": _plain("Stype"),
    "voice": _plain("VoiceType"),
    "chunk": Fact("ChunkId", lambda words: words.column("ChunkId").map(chunk_tag)),
    "ishead": Fact("ChunkId", lambda words: Column(words.is_chunk_head, ["no", "yes"])),
    "boundary": Fact("ChunkId", lambda words: Column(words.chunk_starts, ["I", "B"])),
    "toend": Fact("ChunkId", lambda words: Column((words.chunk_ends - words.rows - 1).clip(max=9), "0123456789")),
    "inside": _plain("inside"),  # from the first stage of `--parser two-stage`
    "clause": _plain("clause"),  # these columns come from the first stage of `--parser clausal`
    "clausehead": _plain("clausehead"),
    "clausestart": Fact("clause", lambda words: Column(words.starts("clause"), ["I", "B"])),
}


LINKS: dict[str, Fact[Offsets]] = {
    "chunkhead": Fact("ChunkId", lambda words: words.chunk_heads),
    "chunkend": Fact("ChunkId", lambda words: words.chunk_ends - 1),
    "nextchunk": Fact("ChunkId", lambda words: words.following(words.is_chunk_head)[words.chunk_ends - 1]),
    "prevchunk": Fact("ChunkId", lambda words: words.preceding(words.is_chunk_head)[words.chunk_firsts]),
    "nextverb": Fact("xpos", lambda words: words.following(words.is_verb)),
    "prevverb": Fact("xpos", lambda words: words.preceding(words.is_verb)),
}

COUNTS: dict[str, Fact[Mask]] = {
    "verbs": Fact("xpos", lambda words: words.is_verb),
    "conjunctions": Fact(
        "xpos", lambda words: words.tagged("xpos", _CONJUNCTION_TAGS) | words.tagged("upos", _CONJUNCTION_TAGS)
    ),
    "commas": Fact("form", lambda words: words.tagged("form", frozenset(",;:"))),
    "chunks": Fact("ChunkId", lambda words: words.is_chunk_head),
    "clauses": Fact("clause", lambda words: words.starts("clause")),
    "clauseheads": Fact("clausehead", lambda words: words.column("clausehead").present()),
}


def attribute_fact(name: str) -> Fact[Column]:
    """A name with a capital is that attribute of FEATS or MISC."""
    return _plain(name) if name[:1].isupper() else ATTRIBUTES[name]


def token_table(words: Words, attributes: Sequence[str], links: Sequence[str], counts: Sequence[str]) -> TokenTable:
    """See TokenTable in csrc/linear/sentence.hpp."""

    def side_by_side(columns: list[NDArray[Any]], dtype: type[np.generic]) -> NDArray[Any]:
        table = np.empty((len(words.rows), len(columns)), dtype)
        for place, column in enumerate(columns):
            table[:, place] = column
        return table

    strings = [attribute_fact(name).compute(words) for name in attributes]
    return (
        side_by_side(
            [core.linear.hash_strings(column.vocabulary.data).take(column.codes) for column in strings], np.uint32
        ),
        side_by_side([words.numbers(LINKS[name].compute(words)) for name in links], np.int32),
        side_by_side([COUNTS[name].compute(words) for name in counts], np.int32),
        words.offsets,
    )
