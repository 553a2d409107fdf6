# TRANSITIONAL
from hdcore.corpus.intra_chunk import INTRA_CHUNK_UNIT

SMALL_TREE_UNIT = INTRA_CHUNK_UNIT
