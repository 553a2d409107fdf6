"""This module writes Parquet, a row group at a time."""

import io
from collections.abc import Iterable, Iterator

from hdcore.corpus import Corpus
from hdcore.errors import needs_extra

with needs_extra("tables", "Parquet"):
    import pyarrow as pa
    from pyarrow.parquet import ParquetWriter

from hdcore.corpus.tables import to_arrow

__all__ = ["parquet_pieces", "to_arrow"]

ROW_GROUP_TOKENS = 100_000  # enough to compress well, in a few megabytes


def parquet_pieces(tables: Iterable[pa.Table]) -> Iterator[bytes]:
    """Yield the bytes of one file. The footer follows the last table, so a failed stream never looks whole."""
    buffer = io.BytesIO()
    waiting: list[pa.Table] = []

    def drained() -> bytes:
        data = buffer.getvalue()
        buffer.seek(0)
        buffer.truncate()
        return data

    with ParquetWriter(buffer, to_arrow(Corpus.from_tokens([])).schema, compression="zstd") as writer:
        for table in tables:
            waiting.append(table)
            if sum(map(len, waiting)) >= ROW_GROUP_TOKENS:
                writer.write_table(pa.concat_tables(waiting).unify_dictionaries())
                waiting.clear()
                yield drained()
        if waiting:
            writer.write_table(pa.concat_tables(waiting).unify_dictionaries())
    yield drained()
