"""Which word heads a chunk, where the brackets do not say."""

from functools import lru_cache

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
