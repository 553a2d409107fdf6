"""This module turns a Corpus into an Arrow table or a data frame, with a row for each token."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from hdcore.corpus.column import Column, Integers
from hdcore.errors import needs_extra

if TYPE_CHECKING:
    import pandas

    from hdcore.corpus.corpus import Corpus

with needs_extra("tables", "a table"):
    import pyarrow as pa


def _coded(column: Column) -> pa.DictionaryArray:
    column = column.compact()
    return pa.DictionaryArray.from_arrays(
        pa.array(column.codes, mask=~column.present()), pa.array(column.vocabulary.strings, pa.string())
    )


def _numbers(values: Integers) -> pa.Array:
    return pa.array(values.astype(np.int64), mask=values < 0)


def to_arrow(corpus: Corpus, first: int = 1) -> pa.Table:
    """Return the table. Its schema is fixed, so that batches can be joined. Sentences count from `first`."""

    def strings(name: str) -> pa.Array:
        return _coded(corpus.column(name)).dictionary_decode()

    return pa.table(
        {
            "sentence": _numbers(corpus.sentence_of + first),
            "id": _numbers(corpus.ids),
            **{name: strings(name) for name in ("form", "lemma", "upos", "xpos", "feats")},
            "head": _numbers(corpus.heads),
            "deprel": strings("deprel"),
            "misc": strings("misc"),
            "chunk": strings("ChunkId"),
            "vibhakti": strings("Vib"),
            "tam": strings("Tam"),
            "start": _numbers(corpus.number("start")),
            "end": _numbers(corpus.ends),
            "line": _numbers(corpus.number("line")),
            "fields": _coded(corpus.note("fields").take(corpus.sentence_of)),  # long, so each is stored once
        }
    )


def to_pandas(corpus: Corpus) -> pandas.DataFrame:
    """Return the table as a data frame."""
    with needs_extra("tables", "a data frame"):
        import pandas

    # Nullable integers, or one missing head would turn the whole column into floats.
    frame: pandas.DataFrame = to_arrow(corpus).to_pandas(types_mapper={pa.int64(): pandas.Int64Dtype()}.get)
    return frame
