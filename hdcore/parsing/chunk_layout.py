# TRANSITIONAL
from hdcore.corpus.chunks import Chunks

ChunkLayout = Chunks
