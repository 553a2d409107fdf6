# TRANSITIONAL
from hdcore.corpus.chunks import Chunks
from hdcore.corpus.chunks import head_rank as head_rank

ChunkRuns = Chunks
