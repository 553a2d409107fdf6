"""Where the chunks of a batch are, and which word heads each."""

from functools import cached_property, lru_cache

import numpy as np

from hdcore.corpus import Corpus
from hdcore.corpus.column import Mask, Offsets
from hdcore.corpus.trees import parent_rows

END_MARK = "rsym__eos"  # this arc leaves its chunk from a word that is not the head

_NOUNS = "NN NNP PRP PR PRF PRL PRC PRI PRQ NNV"
_QUANTITIES = "QC QF QO QTC QTF QTO"

# For each kind of chunk: POS tags, best first. Among equals the last word wins, but the first verb or conjunction.
_PREFERENCES = {
    "NP": [_NOUNS, f"NST {_QUANTITIES} WQ JJ UNK", "NNC NNPC PRPC QCC DEM RB"],
    "VG": ["VM VF VNF VINF VNG", "VAUX"],
    "JJP": [f"JJ {_QUANTITIES}", _NOUNS],
    "RBP": ["RB", f"{_NOUNS} WQ", f"NST JJ {_QUANTITIES}"],
    "CCP": ["CC CCD CCS UT"],
    "NEGP": ["NEG"],
}
_FIRST_WINS = ("VG", "CCP")
_LAST_RESORTS = {"SYM": 0, "PUNC": 0, "RP": 2, "RPD": 2, "PSP": 4, "RDP": 4}


@lru_cache(maxsize=1 << 12)
def head_rank(chunk_tag: str, pos: str) -> int:
    """Higher is better. Of two words with the same rank, the last wins if it is odd, and the first if it is even."""
    kind = chunk_tag.removeprefix("NULL").lstrip("_")
    kind = "VG" if kind.startswith("VG") else kind
    tag = pos.rpartition("_")[2].partition(":")[0]  # the BIS tags, such as N_NN, end in the finest level
    for place, tags in enumerate(_PREFERENCES.get(kind, [])):
        if tag in tags.split():
            return 20 - 2 * place + (kind not in _FIRST_WINS)
    return _LAST_RESORTS.get(tag, 7)


def _depths(corpus: Corpus) -> Offsets:
    """Words that lead to a cycle all have the same, greatest depth."""
    above, depths = parent_rows(corpus), (corpus.heads > 0).astype(np.int64)
    for _ in range(int(corpus.lengths.max(initial=0)).bit_length()):
        depths, above = depths + depths[above], above[above]
    return depths


class ChunkRuns:
    """A chunk is a run of words with one ChunkId. A word with none is a chunk by itself."""

    def __init__(self, words: Corpus) -> None:
        self.words, self.names = words, words.column("ChunkId").compact()
        starts = (words.ids == 1) | (np.diff(self.names.codes, prepend=-1) != 0) | ~self.names.present()
        self.chunk_of: Offsets = np.cumsum(starts) - 1  # for each word
        self.bounds: Offsets = np.append(np.flatnonzero(starts), len(starts))  # chunk i is bounds[i] to bounds[i + 1]

    @cached_property
    def head_rows(self) -> Offsets:
        """For each chunk: its word nearest the root; of several, the one marked as head; then the best by POS tag."""
        words, firsts = self.words, self.bounds[:-1]
        if not len(firsts):
            return firsts
        depths = np.where(words.column("deprel").is_among([END_MARK]), 1 << 40, _depths(words))
        fitness = words.column("ChunkType").is_among(["head"]) - 2 * depths
        best = fitness == np.maximum.reduceat(fitness, firsts)[self.chunk_of]
        if best.sum() == len(firsts):
            return np.flatnonzero(best)
        ranks = words.column("Chunk").map_with(words.column("xpos"), lambda tag, pos: str(head_rank(tag, pos)))
        rank, rows = ranks.evaluate(int, np.int64), np.arange(len(best))
        fitness = np.where(best, rank * len(rows) + np.where(rank % 2, rows, len(rows) - 1 - rows), -1)
        return np.flatnonzero(fitness == np.maximum.reduceat(fitness, firsts)[self.chunk_of])

    @cached_property
    def head_of(self) -> Offsets:
        """For each word, the row of its chunk's head."""
        return self.head_rows[self.chunk_of]

    @cached_property
    def is_head(self) -> Mask:
        return np.asarray(self.head_of == np.arange(len(self.head_of)))
