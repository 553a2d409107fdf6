"""This module counts how often the strings of columns occur."""

from collections import Counter

import numpy as np

from hdcore.corpus.column import Column, Mask


def count_values(column: Column, rows: Mask | slice = slice(None)) -> Counter[str]:
    """Return how often each value occurs in `rows`."""
    counts: Counter[str] = Counter()
    codes, frequencies = np.unique(column.codes[rows], return_counts=True)
    for value, count in zip(Column(codes, column.vocabulary).tolist(), frequencies.tolist(), strict=True):
        counts[value] += count
    return counts


def count_pairs(first: Column, second: Column, rows: Mask) -> Counter[tuple[str, str]]:
    """Return how often each pair of values occurs in `rows`."""
    joined = Column.join([first.take(rows), b"\t", second.take(rows)], int(rows.sum()))
    return Counter({(pair.partition("\t")[0], pair.partition("\t")[2]): n for pair, n in count_values(joined).items()})
