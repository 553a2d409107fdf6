"""This module finds the chunks of a batch and their heads, and moves between trees over words and over chunks."""

import copy
import re
from functools import cached_property, lru_cache

import numpy as np

from hdcore.corpus.attributes import plain_chunk_tag, with_attribute
from hdcore.corpus.column import Column, Mask, Offsets
from hdcore.corpus.corpus import Corpus
from hdcore.corpus.trees import parent_rows, roots_and_depths
from hdcore.corpus.vibhakti import Markers

END_MARK = "rsym__eos"  # this arc leaves its chunk from a word that is not the head

_NOUNS = "NN NNP PRP PR PRF PRL PRC PRI PRQ NNV"
_QUANTITIES = "QC QF QO QTC QTF QTO"

# For each kind of chunk: POS tags, best first. Among equals the last word wins, but the first verb or conjunction.
_HEAD_TAGS = {
    "NP": [_NOUNS, f"NST {_QUANTITIES} WQ JJ UNK", "NNC NNPC PRPC QCC DEM RB"],
    "VG": ["VM VF VNF VINF VNG", "VAUX"],
    "JJP": [f"JJ {_QUANTITIES}", _NOUNS],
    "RBP": ["RB", f"{_NOUNS} WQ", f"NST JJ {_QUANTITIES}"],
    "CCP": ["CC CCD CCS UT"],
    "NEGP": ["NEG"],
}
_FIRST_WINS = ("VG", "CCP")
# Only the order and the parity of ranks matter: see `head_rank`.
_BEST_RANK = 20
_UNLISTED_RANK = 7
_FUNCTION_WORD_RANKS = {"SYM": 0, "PUNC": 0, "RP": 2, "RPD": 2, "PSP": 4, "RDP": 4}

_JOINED_IN_AF = re.compile(r"""af=['"]?(?:[^,\s]*,){6}([^,\s|]*_[^,\s|]*),""")


@lru_cache(maxsize=1 << 12)
def head_rank(chunk_tag: str, pos: str) -> int:
    """Return how well a POS tag suits the head of a chunk. Higher is better.

    Of two words with the same rank, the last wins if the rank is odd, and the first if it is even.
    """
    kind = plain_chunk_tag(chunk_tag)
    kind = "VG" if kind.startswith("VG") else kind
    tag = pos.rpartition("_")[2].partition(":")[0]  # the BIS tags, such as N_NN, end in the finest level
    for place, tags in enumerate(_HEAD_TAGS.get(kind, [])):
        if tag in tags.split():
            return _BEST_RANK - 2 * place + (kind not in _FIRST_WINS)
    return _FUNCTION_WORD_RANKS.get(tag, _UNLISTED_RANK)


def with_misc(corpus: Corpus, key: str, values: Column, where: Mask) -> Corpus:
    """Set one attribute of MISC on the tokens `where`. An empty value removes it."""
    if not where.any():
        return corpus
    return corpus.with_columns(misc=with_attribute(corpus.column("misc"), key, values, where))


class Chunks:
    """The chunks of a batch. A chunk is a run of words with one ChunkId; a word with none is a chunk by itself.

    Attributes:
        words: The batch.
        names: For each word, its ChunkId.
        starts: For each word, whether it is the first of its chunk.
        chunk_of: For each word, the index of its chunk.
        bounds: Chunk i is the words `bounds[i]` to `bounds[i + 1]`.
    """

    def __init__(self, words: Corpus) -> None:
        self.words = words
        self.names = words.column("ChunkId").compact()
        self.starts: Mask = (words.ids == 1) | (np.diff(self.names.codes, prepend=-1) != 0) | ~self.names.present()
        self.chunk_of: Offsets = np.cumsum(self.starts) - 1
        self.bounds: Offsets = np.append(np.flatnonzero(self.starts), words.token_count)

    @cached_property
    def tags(self) -> Column:
        """For each word, its chunk's tag: `VGF` for both `VGF2` and `NULL__VGF`."""
        return self.words.column("Chunk").map(plain_chunk_tag)

    @cached_property
    def head_rows(self) -> Offsets:
        """For each chunk: its word nearest the root; of several, the one marked as head; then the best by POS tag."""
        words, size = self.words, self.words.token_count
        if not size:
            return self.bounds[:-1]
        roots, depths = roots_and_depths(parent_rows(words))
        depths[words.heads[roots] > 0] = size  # these words lead to a cycle
        depths[words.column("deprel").is_among([END_MARK])] = size + 1
        best = self._best(words.column("ChunkType").is_among(["head"]) - 2 * depths)
        if best.sum() == len(self.bounds) - 1:
            return np.flatnonzero(best)
        by_tag = words.column("Chunk").map_with(words.column("xpos"), lambda tag, pos: str(head_rank(tag, pos)))
        ranks = by_tag.evaluate(int, np.int64)
        tie_break = np.where(ranks % 2, np.arange(size), np.arange(size)[::-1])
        return np.flatnonzero(self._best(np.where(best, ranks * size + tie_break, -1)))

    @cached_property
    def head_of(self) -> Offsets:
        """For each word, the row of its chunk's head."""
        return self.head_rows[self.chunk_of]

    @cached_property
    def is_head(self) -> Mask:
        """For each word, whether it heads its chunk."""
        return np.asarray(self.head_of == np.arange(len(self.head_of)))

    @cached_property
    def vibhakti(self) -> Column:
        """For each word, its Vib. A head's has its chunk's postpositions and auxiliaries."""
        joined = self._markers.vibhakti()
        lines = self.words.column("ssf_chunk_fs")
        if not _JOINED_IN_AF.search(lines.vocabulary.data.decode()):
            return joined
        # LTRC's shallow parser removes the markers, and leaves them in the `af` of the chunk's own line.
        stated = lines.map(lambda line: "".join(_JOINED_IN_AF.findall(line)[:1]))
        return stated.where(stated.present() & ~joined.evaluate(lambda value: "_" in value), joined)

    @cached_property
    def marked(self) -> Corpus:
        """All the words, with ChunkType, and with the whole chunk's Vib and agreement on each head."""
        words = self.words
        roles = Column(self.is_head, ["child", "head"])
        words = with_misc(words, "ChunkType", roles, self.names.present() & ~roles.equals(words.column("ChunkType")))
        words = words.with_columns(feats=self._markers.features())
        return with_misc(words, "Vib", self.vibhakti, ~self.vibhakti.equals(words.column("Vib")))

    @cached_property
    def corpus(self) -> Corpus:
        """The trees over chunks: a token for each head of `marked`."""
        return self.collapsed(self.marked)

    def any_word(self, mask: Mask) -> Mask:
        """Return, for each chunk, whether `mask` holds for any of its words."""
        return np.bincount(self.chunk_of[mask], minlength=len(self.bounds) - 1) > 0

    def with_words(self, words: Corpus) -> "Chunks":
        """Return the same chunks and heads over `words`, which is the batch with other columns or arcs."""
        other = copy.copy(self)
        other.__dict__ = {name: vars(self)[name] for name in ("names", "starts", "chunk_of", "bounds")}
        other.words, other.head_rows = words, self.head_rows
        return other

    def collapsed(self, words: Corpus | None = None) -> Corpus:
        """Return the heads alone, each under the head of its parent's chunk.

        Args:
            words: The batch with other columns, to use in place of `self.words`.
        """
        words = self.words if words is None else words
        offsets = np.append(self.chunk_of, len(self.head_rows))[words.offsets]
        parents = self.chunk_of[parent_rows(words)] - offsets[words.sentence_of] + 1
        heads = np.where(words.heads > 0, parents, words.heads)
        return words.with_columns(heads).rearrange(offsets, self.head_rows, slice(None))

    def put_back(self, parsed: Corpus, inner_label: str | None = None, words: Corpus | None = None) -> Corpus:
        """Return the words, with the arcs of `parsed` on the heads of their chunks. It undoes `collapsed`.

        Args:
            parsed: Trees with a token for each chunk.
            inner_label: The label by which the other words hang from their chunk's head. Without one they keep their
                arcs, which must stay inside their chunks.
            words: The batch with other columns, to use in place of `self.words`.
        """
        words = self.words if words is None else words
        rows = self.head_rows
        heads = words.heads.copy() if inner_label is None else words.ids[self.head_of]
        heads[rows] = np.where(parsed.heads > 0, words.ids[rows[parent_rows(parsed)]], parsed.heads)
        inner = words.column("deprel") if inner_label is None else Column.constant(inner_label, len(heads))
        return words.with_columns(heads, deprel=inner.updated(rows, parsed.column("deprel")))

    def _best(self, scores: Offsets) -> Mask:
        """For each word, whether no word of its chunk has a higher score."""
        return np.asarray(scores == np.maximum.reduceat(scores, self.bounds[:-1])[self.chunk_of])

    @cached_property
    def _markers(self) -> Markers:
        return Markers.in_chunks(self.words, self.head_of)
